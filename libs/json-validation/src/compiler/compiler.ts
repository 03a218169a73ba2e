import { isGroup, type Condition, type Conditions } from '../conditions/condition.js';
import { locate } from '../paths/follow.js';
import type { DirectStep, Path } from '../paths/path.js';
import { bodyPlace } from '../paths/place.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import { CAN_GENERATE, js } from './code.js';
import { Emitter, interpret, NONE_CLEARED, type Part } from './emitter.js';
import { Block, Program } from './program.js';

export const PASSED = 0;
export const SKIPPED = -1;

/**
 * A rule set's fast first look at a payload. It asks no component and explains nothing. Unless it
 * gives PASSED or SKIPPED, it gives a bit for each rule that only the interpreter can settle.
 * `matched` says that the index has already found the matchers true.
 */
export type FastPass = (evaluation: EvaluationContext, matched: boolean) => number;

/** In conditions and path steps. A larger function is slow to make, and may not fit on the stack. */
const LARGEST_PROGRAM = 10_000;

export function compile(conditions: Conditions): FastPass {
  if (
    !CAN_GENERATE ||
    countSteps(conditions.matchers) + countSteps(conditions.rules) > LARGEST_PROGRAM
  )
    return interpretedPass(conditions);
  const program = new Program();
  const emitter = new Emitter(program);
  const block = new Block();
  block.add(js`w.restart();`);
  program.root(block, 'body');
  const skipping: Part = (inner, fail) => {
    inner.add(js`if (matched) break ${fail};`);
    emitter.require([conditions.matchers], false, inner, fail);
  };
  emitter.attempt(block, skipping, js`return ${SKIPPED};`);
  block.add(js`let uncleared = ${PASSED};`);
  emitter.attempt(
    block,
    (inner, fail) => emitter.rules(conditions.rules.children, inner, fail),
    js`if (!w.exhausted) return uncleared;`,
  );
  block.add(js`return ${NONE_CLEARED};`);
  return program.build(block) as FastPass;
}

function countSteps(condition: Condition): number {
  if (isGroup(condition))
    return condition.children.reduce((sum, child) => sum + countSteps(child), 1);
  if (condition.kind === 'field')
    return 1 + condition.path.steps.length + (condition.check.operandPath?.steps.length ?? 0);
  return 'body' in condition
    ? condition.path.steps.length +
        countSteps(condition.body) +
        (condition.pick ? countSteps(condition.pick) : 0)
    : 1;
}

function interpretedPass({ matchers, rules }: Conditions): FastPass {
  return (evaluation) => {
    evaluation.restart();
    if (interpret(matchers, evaluation.body, evaluation) === false) return SKIPPED;
    return interpret(rules, evaluation.body, evaluation) === true && !evaluation.exhausted
      ? PASSED
      : NONE_CLEARED;
  };
}

/**
 * Reads a single-valued chain for the index. Where the value is missing it may give an inherited
 * one, which can only add rule sets to look at: before any of them refuses, the interpreter decides.
 */
export function compileReader(path: Path): (evaluation: EvaluationContext) => unknown {
  if (!CAN_GENERATE)
    return (evaluation) => locate(path, bodyPlace(evaluation.body), evaluation).value;
  const program = new Program(false);
  const block = new Block();
  block.add(
    js`return ${program.read(block, program.root(block, path.root), path.steps as DirectStep[]).code};`,
  );
  return program.build(block) as (evaluation: EvaluationContext) => unknown;
}
