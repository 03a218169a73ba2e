// The compiler makes a rule set's fast pass: one JavaScript function that clears most payloads.
//
// It only ever proves. It says PASSED if every rule is surely true, and SKIPPED if a matcher is
// surely false. For anything else it names the rules that it could not clear, and the interpreter
// evaluates those. So generated code builds no message and holds no third truth value.
//
//   compiler.ts     the outline of the function: matchers, then rules
//   emitter.ts      conditions into labelled blocks, which fall through or break
//   kinds.ts        which kind of code a condition gets
//   path-code.ts    filters, descents and functions in paths, with filters.ts and finders.ts
//   program.ts      variables, reads that conditions share, and code that rule sets share
//   tuned-tests.ts  faster forms of the commonest tests
//   code.ts         the only way to make source text
//
// Invariants:
// - No text from a rule becomes source. Keys, tests and operands are passed in as values.
// - A test's meaning is the function in its Check, which generated code calls. A tuned test must
//   agree with it on every value.
// - A condition that the emitter cannot write is handed to the interpreter, so every rule set compiles.
// - No custom component is called, so a fast pass can be run any number of times.
// - Visits are counted, and a pass that runs out of them clears nothing.

import { withoutDate } from '../../base/json/json-value.js';
import { SIXTEENTHS } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import {
  partsOf,
  pathsOf,
  type Condition,
  type Conditions,
} from '../../language/conditions/condition.js';
import { locate } from '../../language/paths/follow.js';
import type { DirectStep, Path } from '../../language/paths/path.js';
import { bodyPlace } from '../../language/paths/place.js';
import { CAN_GENERATE, js } from './code.js';
import { costOf } from './costs.js';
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

export function compile(conditions: Conditions, isAudited: boolean): FastPass {
  if (
    !CAN_GENERATE ||
    countSteps(conditions.matchers) + countSteps(conditions.rules) > LARGEST_PROGRAM
  )
    return interpretedPass(conditions, isAudited);
  const program = new Program();
  const block = new Block();
  const emitter = new Emitter(program, block);
  block.add(
    js`w.restart(${isAudited ? js`true` : js`false`}, ${SIXTEENTHS.ruleSet + costOf(conditions.matchers) + costOf(conditions.rules)} / 16);`,
  );
  program.root(block, 'body');
  const skipping: Part = (inner, fail) => {
    inner.add(js`if (matched) break ${fail};`);
    const { matchers } = conditions;
    const being =
      (wanted: boolean): Part =>
      (own, failed) =>
        emitter.require([matchers], wanted, own, failed);
    emitter.attempt(inner, being(false), js`return ${SKIPPED};`);
    if (!emitter.mayBeUnsure) return inner.add(js`break ${fail};`);
    // A rule set that does not apply must not count as passed.
    emitter.attempt(inner, being(true), js`break ${fail};`);
    emitter.interpreted(matchers, false, inner, fail);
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
  const code = condition.kind === 'field' && condition.check.expression?.code;
  if (code) return countSteps(code());
  const isList = 'body' in condition || condition.kind === 'unique';
  const own = pathsOf(condition).reduce((sum, path) => sum + sizeOf(path), isList ? 0 : 1);
  return partsOf(condition).reduce((sum, part) => sum + countSteps(part), own);
}

/** The code for a filter grows with its text. */
function sizeOf({ chain, steps, text }: Path): number {
  return chain ? steps.length : text.length;
}

function interpretedPass({ matchers, rules }: Conditions, isAudited: boolean): FastPass {
  return (evaluation) => {
    evaluation.restart(isAudited, 1);
    if (interpret(matchers, evaluation.body, evaluation) === false) return SKIPPED;
    return interpret(rules, evaluation.body, evaluation) === true && !evaluation.exhausted
      ? PASSED
      : NONE_CLEARED;
  };
}

/** Reads a single-valued chain for the index. */
export function compileReader(path: Path): (evaluation: EvaluationContext) => unknown {
  if (!CAN_GENERATE)
    return (evaluation) => withoutDate(locate(path, bodyPlace(evaluation.body), evaluation).value);
  const program = new Program();
  const block = new Block();
  const found = program.read(block, program.root(block, path.root), path.steps as DirectStep[]);
  block.add(js`return ${program.withoutDate(block, found)};`);
  return program.build(block) as (evaluation: EvaluationContext) => unknown;
}
