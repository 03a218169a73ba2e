// Turns conditions into lines of JavaScript. compiler.ts explains the whole.

import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import {
  isGroup,
  partsOf,
  pathsOf,
  translationOf,
  weightOf,
  type Condition,
  type Elements,
  type Field,
  type Unique,
} from '../../language/conditions/condition.js';
import { Interpreter } from '../../language/interpreter/interpreter.js';
import { chainKey, type DirectStep, type Path, type Step } from '../../language/paths/path.js';
import { bodyPlace } from '../../language/paths/place.js';
import { js, type Code } from './code.js';
import { costOf } from './costs.js';
import { surelyDiffer, wildcardValues } from './finders.js';
import { isDirect, isWorthHoisting, looksUp } from './kinds.js';
import { isComputable, isSearchable, PathCode } from './path-code.js';
import { Block, type Program, type Variable } from './program.js';
import { ignoresDates, tunedCall } from './tuned-tests.js';

const RULE_BITS = 30;
export const NONE_CLEARED = 2 ** RULE_BITS - 1;

/** Rules beyond the thirtieth share bits with earlier ones. */
export function ruleBit(ruleIndex: number): number {
  return 1 << (ruleIndex % RULE_BITS);
}

export function interpret(
  condition: Condition,
  element: unknown,
  evaluation: EvaluationContext,
  inLoop = false,
): Truth {
  evaluation.charge(COST.enterInterpreter);
  return new Interpreter(evaluation, { inLoop }).evaluate(condition, bodyPlace(element));
}

/** A condition, part of the way along its path. */
interface Cursor {
  readonly condition: Field | Elements;
  readonly from: Variable;
  readonly steps: readonly Step[];
  /** A value that fails sets this bit of `uncleared`, and the code goes on. */
  readonly bit?: number | undefined;
}

/** Emits code that falls through if something holds, and otherwise breaks to `fail`. */
export type Part = (block: Block, fail: Code) => void;

/**
 * Generated code never holds a third truth value. It asks only "is this surely true?" or "is this
 * surely false?", and under Kleene's logic each question passes down the tree as one of the two.
 */
export class Emitter {
  /** Some code so far can fail to prove a result that the interpreter would find. */
  mayBeUnsure = false;
  private readonly paths: PathCode;

  /** `top` is the function's outermost block. */
  constructor(
    private readonly program: Program,
    top: Block,
  ) {
    this.paths = new PathCode(program, top, (condition, wanted, block, success) =>
      this.attempt(block, this.part(condition, wanted), success),
    );
  }

  /** Runs `success` if the part holds, and goes on below if not. */
  attempt(block: Block, part: Part, success: Code): void {
    const label = this.program.name().code;
    const inner = new Block(block);
    part(inner, label);
    block.add(js`${label}: { ${inner.lines} ${success} }`);
  }

  /** Marks in `uncleared` each rule that is not surely true. */
  rules(rules: readonly Condition[], block: Block, fail: Code): void {
    const cursors: Cursor[] = [];
    rules.forEach((rule, index) => {
      const bit = ruleBit(index);
      if (
        rule.kind === 'field' &&
        !rule.check.expression?.code &&
        isDirect(rule) &&
        (!rule.path.many || rule.quantifier === 'every')
      ) {
        cursors.push({ ...this.cursor(rule, block), bit });
      } else {
        const holds = (inner: Block, done: Code) =>
          this.attempt(inner, this.part(rule, true), js`break ${done};`);
        this.attempt(block, holds, js`uncleared |= ${bit};`);
      }
    });
    this.everyValue(cursors, true, block, fail);
  }

  /** Every one of the conditions must be `wanted`. */
  require(conditions: readonly Condition[], wanted: boolean, block: Block, fail: Code): void {
    const cursors: Cursor[] = [];
    for (const condition of conditions) {
      if (isGroup(condition)) {
        const ofChildren = condition.kind === 'none' ? !wanted : wanted;
        if (ofChildren === (condition.kind === 'all'))
          this.require(condition.children, ofChildren, block, fail);
        else
          this.either(
            condition.children.map((child) => this.part(child, ofChildren)),
            block,
            fail,
          );
      } else if (condition.kind === 'custom') block.add(js`break ${fail};`);
      else if (block.element && isWorthHoisting(condition))
        this.interpreted(condition, wanted, block, fail);
      else if (condition.kind === 'field' && condition.check.expression?.code) {
        this.mayBeUnsure = true;
        this.require([translationOf(condition, 'code')!], wanted, block, fail);
      } else if (condition.kind === 'unique') this.unique(condition, wanted, block, fail);
      else if (!isDirect(condition)) this.indirect(condition, wanted, block, fail);
      else {
        const cursor = this.cursor(condition, block);
        if (!condition.path.many || (condition.quantifier === 'every') === wanted)
          cursors.push(cursor);
        else this.find(block, fail, (inner, found) => this.someValue(cursor, wanted, inner, found));
      }
    }
    this.everyValue(cursors, wanted, block, fail);
  }

  interpreted(condition: Condition, wanted: boolean, block: Block, fail: Code): void {
    const { program } = this;
    const element = program.root(block, 'element').code;
    const call = js`${program.constant(interpret)}(${program.operand(condition)}, ${element}, w, ${literal(!!block.element)})`;
    block.add(js`if (${call} !== ${literal(wanted)}) break ${fail};`);
  }

  /** For code that is unsure of some ordinary payloads, such as the sum of an empty list. */
  private orInterpreted(condition: Condition, quick: Part, block: Block, fail: Code): void {
    this.either(
      [quick, (inner, failed) => this.interpreted(condition, true, inner, failed)],
      block,
      fail,
    );
  }

  private unique(condition: Unique, wanted: boolean, block: Block, fail: Code): void {
    const { path, ignoreCase, optional } = condition;
    if (!wanted || ignoreCase || !isSearchable(path))
      return this.interpreted(condition, wanted, block, fail);
    const quick: Part = (inner, failed) => {
      const values = this.paths.gathered(
        path,
        inner,
        failed,
        optional ? (value) => js`${value} !== undefined` : undefined,
      );
      const paid = path.many
        ? js`true`
        : js`Array.isArray(${values}) && w.spend(${values}.length, 0)`;
      inner.add(
        js`if (!(${paid} && ${this.program.constant(surelyDiffer)}(${values}, w))) break ${failed};`,
      );
    };
    this.orInterpreted(condition, quick, block, fail);
  }

  /** A condition with a filter, a descent or a function in one of its paths. */
  private indirect(condition: Field | Elements, wanted: boolean, block: Block, fail: Code): void {
    const { path } = condition;
    const computed = pathsOf(condition).filter((one) =>
      one === path ? !isSearchable(one) : !one.chain,
    );
    if (!computed.every(isComputable) || looksUp(condition))
      return this.interpreted(condition, wanted, block, fail);
    this.mayBeUnsure = true;
    const test = (inner: Block, value: Variable, failed: Code) =>
      this.value({ condition }, value, wanted, inner, failed);
    const quick: Part = (inner, failed) => {
      const [result] = computed.map((one) => this.paths.computed(one, inner, failed));
      const cost = costOf(condition);
      if (computed[0] === path) test(inner, result!, failed);
      else if (!path.many || (condition.quantifier === 'every') === wanted)
        this.paths.eachValue(path, cost, inner, failed, (loop, value) => test(loop, value, failed));
      else
        this.find(inner, failed, (search, found) =>
          this.paths.eachValue(path, cost, search, failed, (loop, value) =>
            this.attempt(loop, (one, missed) => test(one, value, missed), found),
          ),
        );
    };
    if (wanted && computed.length > 0) this.orInterpreted(condition, quick, block, fail);
    else quick(block, fail);
  }

  private cursor(condition: Field | Elements, block: Block): Cursor {
    return {
      condition,
      from: this.program.root(block, condition.path.root),
      steps: condition.path.steps,
    };
  }

  private part(condition: Condition, wanted: boolean): Part {
    return (block, fail) => this.require([condition], wanted, block, fail);
  }

  private either(parts: readonly Part[], block: Block, fail: Code): void {
    if (parts.length === 1) return parts[0]!(block, fail);
    this.find(block, fail, (inner, found) =>
      parts.forEach((part) => this.attempt(inner, part, found)),
    );
  }

  /** Fails unless the search runs `found`. */
  private find(block: Block, fail: Code, search: (block: Block, found: Code) => void): void {
    this.attempt(block, (inner, label) => search(inner, js`break ${label};`), js`break ${fail};`);
  }

  /** Conditions on the same list share one loop over it. */
  private everyValue(cursors: readonly Cursor[], wanted: boolean, block: Block, fail: Code): void {
    const loops = new Map<string, Cursor[]>();
    for (const cursor of cursors) {
      const { from, steps } = cursor;
      const wildcard = steps.findIndex(({ kind }) => kind === 'wildcard');
      if (wildcard < 0) {
        this.value(
          cursor,
          this.program.read(block, from, steps as DirectStep[]),
          wanted,
          block,
          fail,
        );
        continue;
      }
      const key = chainKey(String(from.id), steps.slice(0, wildcard));
      if (!loops.has(key)) loops.set(key, []);
      loops.get(key)!.push(cursor);
    }
    for (const sharing of loops.values()) {
      const { list, rest } = this.wildcard(sharing[0]!, block);
      block.add(
        js`if (${list} === undefined || !${spending(
          list,
          sharing.length,
          sharing.map(({ condition }) => condition),
        )}) break ${fail};`,
      );
      this.program.loop(list, block, false, (inner, from) => {
        this.everyValue(
          sharing.map((one) => ({ ...one, from, steps: one.steps.slice(rest) })),
          wanted,
          inner,
          fail,
        );
      });
    }
  }

  private someValue(cursor: Cursor, wanted: boolean, block: Block, found: Code): void {
    const { condition, steps } = cursor;
    if (!steps.some(({ kind }) => kind === 'wildcard')) {
      return this.attempt(
        block,
        (inner, fail) => this.everyValue([cursor], wanted, inner, fail),
        found,
      );
    }
    const { list, rest } = this.wildcard(cursor, block);
    block.add(js`if (${list} !== undefined && ${spending(list, 1, [condition])})`);
    this.program.loop(list, block, false, (inner, from) =>
      this.someValue({ condition, from, steps: steps.slice(rest) }, wanted, inner, found),
    );
  }

  /** Reads up to the first wildcard. `rest` is the index of the step after it. */
  private wildcard({ from, steps }: Cursor, block: Block): { list: Code; rest: number } {
    const { program } = this;
    const index = steps.findIndex(({ kind }) => kind === 'wildcard');
    const { id, code } = program.read(block, from, steps.slice(0, index) as DirectStep[]);
    const members = () =>
      js`Array.isArray(${code}) ? ${code} : w.exhausted ? undefined : ${program.constant(wildcardValues)}(${code}, w)`;
    return { list: program.define(block, `${id} members`, members).code, rest: index + 1 };
  }

  private value(
    { condition, bit }: Pick<Cursor, 'condition' | 'bit'>,
    found: Variable,
    wanted: boolean,
    block: Block,
    fail: Code,
  ): void {
    if (condition.kind !== 'field')
      return this.elements(condition, found.code, wanted, block, fail);
    const { program } = this;
    const value =
      ignoresDates(condition.check) && !condition.nullable
        ? found.code
        : program.withoutDate(block, found);
    const { operandPath, keyPaths } = condition.check;
    const { test, argument, operand: literalOperand } = tunedCall(condition.check);
    const read = (path: Path) =>
      program.withoutDate(
        block,
        path.chain
          ? program.read(block, program.root(block, path.root), path.steps as DirectStep[])
          : this.paths.computed(path, block, fail),
      );
    const operand = keyPaths
      ? js`[${keyPaths.map((path) => js`${read(path)},`)}]`
      : operandPath && read(operandPath);
    let result = js`${program.constant(test)}(${value}, ${program.operand(argument)}, w, ${operand ?? program.operand(literalOperand)})`;
    if (condition.optional) result = js`${value} === undefined || ${result}`;
    if (condition.nullable) result = js`${value} === null || ${result}`;
    // With no branch of its own, the first payload that fails does not undo the optimiser's work.
    if (bit) block.add(js`uncleared |= (${result}) === true ? 0 : ${bit};`);
    else block.add(js`if ((${result}) !== ${literal(wanted)}) break ${fail};`);
  }

  private elements(
    condition: Elements,
    list: Code,
    wanted: boolean,
    block: Block,
    fail: Code,
  ): void {
    const { pick, body } = condition;
    const affordable = js`Array.isArray(${list}) && ${spending(list, weightOf(condition), partsOf(condition))}`;
    const element: Part = (inner, failed) => {
      inner.add(js`if (w.exhausted) break ${failed};`);
      const parts = pick
        ? [this.part(pick, !wanted), this.part(body, wanted)]
        : [this.part(body, wanted)];
      if (wanted) this.either(parts, inner, failed);
      else parts.forEach((part) => part(inner, failed));
    };
    if ((condition.kind === 'each') === wanted) {
      block.add(js`if (${list} != null && !(${affordable})) break ${fail};`);
      block.add(js`if (${list} != null)`);
      this.program.loop(list, block, true, (inner) => element(inner, fail));
    } else {
      this.find(block, fail, (outer, found) => {
        outer.add(js`if (${affordable})`);
        this.program.loop(list, outer, true, (inner) => this.attempt(inner, element, found));
      });
    }
  }
}

/** Pays for a loop over the list: these visits and these conditions for each element. */
function spending(list: Code, visits: number, conditions: readonly Condition[]): Code {
  const sixteenths = conditions.reduce((sum, condition) => sum + costOf(condition), 0);
  return js`w.spend(${list}.length * ${visits}, ${list}.length * ${sixteenths} / 16)`;
}

function literal(value: boolean): Code {
  return value ? js`true` : js`false`;
}
