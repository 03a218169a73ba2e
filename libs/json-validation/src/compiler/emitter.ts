// Turns conditions into lines of JavaScript. compiler.ts explains the whole.

import {
  ignoresElement,
  isGroup,
  weightOf,
  type Condition,
  type Elements,
  type Field,
} from '../conditions/condition.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { isNothing, isObject, keysOf } from '../json/json-value.js';
import { chainKey, type DirectStep, type Step } from '../paths/path.js';
import { bodyPlace } from '../paths/place.js';
import { costOfKeys, type EvaluationContext } from '../runtime/evaluation-context.js';
import type { Truth } from '../runtime/truth.js';
import { js, type Code } from './code.js';
import { costOf } from './costs.js';
import { Block, type Program, type Variable } from './program.js';
import { isTuned, tunedCall } from './tuned-tests.js';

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
  evaluation.charge(2);
  return new Interpreter(evaluation, { inLoop }).evaluate(condition, bodyPlace(element));
}

/** What a wildcard finds in anything but an array; undefined where that is undecidable. */
function wildcardValues(
  value: unknown,
  evaluation: EvaluationContext,
): readonly unknown[] | undefined {
  if (!isObject(value) || value instanceof Date) return isNothing(value) ? [] : undefined;
  const keys = keysOf(value);
  return evaluation.charge(costOfKeys(keys.length)) ? keys.map((key) => value[key]) : undefined;
}

/** A condition, part of the way along its path. */
interface Reading {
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
  constructor(private readonly program: Program) {}

  /** Runs `success` if the part holds, and goes on below if not. */
  attempt(block: Block, part: Part, success: Code): void {
    const label = this.program.name().code;
    const inner = new Block(block);
    part(inner, label);
    block.add(js`${label}: { ${inner.lines} ${success} }`);
  }

  /** Marks in `uncleared` each rule that is not surely true. */
  rules(rules: readonly Condition[], block: Block, fail: Code): void {
    const readings: Reading[] = [];
    rules.forEach((rule, index) => {
      const bit = ruleBit(index);
      if (
        rule.kind === 'field' &&
        isDirect(rule) &&
        (!rule.path.many || rule.quantifier === 'every')
      ) {
        readings.push({ ...this.reading(rule, block), bit });
      } else {
        const holds = (inner: Block, done: Code) =>
          this.attempt(inner, this.part(rule, true), js`break ${done};`);
        this.attempt(block, holds, js`uncleared |= ${bit};`);
      }
    });
    this.everyValue(readings, true, block, fail);
  }

  /** Every one of the conditions must be `wanted`. */
  require(conditions: readonly Condition[], wanted: boolean, block: Block, fail: Code): void {
    const readings: Reading[] = [];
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
      else if (
        condition.kind === 'unique' ||
        !isDirect(condition) ||
        (block.element && isWorthHoisting(condition))
      ) {
        const { program } = this;
        const element = program.root(block, 'element').code;
        const call = js`${program.constant(interpret)}(${program.operand(condition)}, ${element}, w, ${literal(!!block.element)})`;
        block.add(js`if (${call} !== ${literal(wanted)}) break ${fail};`);
      } else {
        const reading = this.reading(condition, block);
        if (!condition.path.many || (condition.quantifier === 'every') === wanted)
          readings.push(reading);
        else
          this.find(block, fail, (inner, found) => this.someValue(reading, wanted, inner, found));
      }
    }
    this.everyValue(readings, wanted, block, fail);
  }

  private reading(condition: Field | Elements, block: Block): Reading {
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
  private everyValue(
    readings: readonly Reading[],
    wanted: boolean,
    block: Block,
    fail: Code,
  ): void {
    const loops = new Map<string, Reading[]>();
    for (const reading of readings) {
      const { from, steps } = reading;
      const wildcard = steps.findIndex(({ kind }) => kind === 'wildcard');
      if (wildcard < 0) {
        this.value(
          reading,
          this.program.read(block, from, steps as DirectStep[]),
          wanted,
          block,
          fail,
        );
        continue;
      }
      const key = chainKey(String(from.id), steps.slice(0, wildcard));
      if (!loops.has(key)) loops.set(key, []);
      loops.get(key)!.push(reading);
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
      this.loop(list, block, false, (inner, from) => {
        this.everyValue(
          sharing.map((one) => ({ ...one, from, steps: one.steps.slice(rest) })),
          wanted,
          inner,
          fail,
        );
      });
    }
  }

  private someValue(reading: Reading, wanted: boolean, block: Block, found: Code): void {
    const { condition, steps } = reading;
    if (!steps.some(({ kind }) => kind === 'wildcard')) {
      return this.attempt(
        block,
        (inner, fail) => this.everyValue([reading], wanted, inner, fail),
        found,
      );
    }
    const { list, rest } = this.wildcard(reading, block);
    block.add(js`if (${list} !== undefined && ${spending(list, 1, [condition])})`);
    this.loop(list, block, false, (inner, from) =>
      this.someValue({ condition, from, steps: steps.slice(rest) }, wanted, inner, found),
    );
  }

  /** Reads up to the first wildcard. `rest` is the index of the step after it. */
  private wildcard({ from, steps }: Reading, block: Block): { list: Code; rest: number } {
    const { program } = this;
    const index = steps.findIndex(({ kind }) => kind === 'wildcard');
    const { id, code } = program.read(block, from, steps.slice(0, index) as DirectStep[]);
    const members = () =>
      js`Array.isArray(${code}) ? ${code} : w.exhausted ? undefined : ${program.constant(wildcardValues)}(${code}, w)`;
    return { list: program.define(block, `${id} members`, members).code, rest: index + 1 };
  }

  private loop(
    list: Code,
    block: Block,
    setsElement: boolean,
    body: (block: Block, value: Variable) => void,
  ): void {
    this.program.hasLoop = true;
    const index = this.program.name().code;
    const value = this.program.name();
    const inner = new Block(block, setsElement ? value : block.element);
    body(inner, value);
    block.add(
      js`for (let ${index} = 0; ${index} < ${list}.length; ${index}++) { const ${value.code} = ${list}[${index}]; ${inner.lines} }`,
    );
  }

  private value(
    { condition, bit }: Reading,
    found: Variable,
    wanted: boolean,
    block: Block,
    fail: Code,
  ): void {
    if (condition.kind !== 'field')
      return this.elements(condition, found.code, wanted, block, fail);
    const { program } = this;
    const value = program.withoutDate(block, found);
    const { operandPath } = condition.check;
    const { test, argument, operand: literalOperand } = tunedCall(condition.check);
    const operand =
      operandPath &&
      program.read(block, program.root(block, operandPath.root), operandPath.steps as DirectStep[]);
    let result = js`${program.constant(test)}(${value}, ${program.operand(argument)}, w, ${operand ? program.withoutDate(block, operand) : program.operand(literalOperand)})`;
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
    const affordable = js`Array.isArray(${list}) && ${spending(list, weightOf(condition), pick ? [pick, body] : [body])}`;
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
      this.loop(list, block, true, (inner) => element(inner, fail));
    } else {
      this.find(block, fail, (outer, found) => {
        outer.add(js`if (${affordable})`);
        this.loop(list, outer, true, (inner) => this.attempt(inner, element, found));
      });
    }
  }
}

/** Pays for a loop over the list: these visits and these conditions for each element. */
function spending(list: Code, visits: number, conditions: readonly Condition[]): Code {
  const sixteenths = conditions.reduce((sum, condition) => sum + costOf(condition), 0);
  return js`w.spend(${list}.length * ${visits}, ${list}.length * ${sixteenths} / 16)`;
}

/** The interpreter works out once what does not depend on the element, which beats repeating it here. */
function isWorthHoisting(condition: Field | Elements): boolean {
  return (
    ignoresElement(condition) &&
    (condition.kind !== 'field' || condition.path.many || !isTuned(condition.check))
  );
}

/** Other paths are left to the interpreter, one condition at a time. */
function isDirect(condition: Field | Elements): boolean {
  const { chain, steps } = condition.path;
  // Each wildcard nests a loop, and the parser of generated code recurses.
  if (!chain || steps.filter(({ kind }) => kind === 'wildcard').length > 3) return false;
  return condition.kind === 'field'
    ? (condition.check.operandPath?.chain ?? true)
    : !looksUp(condition);
}

/** Compiled loops know an element's value, and not its place. */
function looksUp(condition: Condition): boolean {
  if (isGroup(condition)) return condition.children.some(looksUp);
  if (condition.kind === 'custom') return false;
  const paths = [
    condition.path,
    condition.kind === 'field' ? condition.check.operandPath : undefined,
  ];
  if (paths.some((path) => path?.root === 'element' && path.looksUp)) return true;
  return (
    'body' in condition &&
    (looksUp(condition.body) || (!!condition.pick && looksUp(condition.pick)))
  );
}

function literal(value: boolean): Code {
  return value ? js`true` : js`false`;
}
