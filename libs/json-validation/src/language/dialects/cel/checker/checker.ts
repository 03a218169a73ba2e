// The type checker. It works out what is known of each part of an expression, from the leaves up, and
// speaks only where a part must go wrong whenever it is reached. An error passes upwards as it does at run
// time, so each is reported once, and the test that it ends in can be told to the analyser.

import { isList, ORDERS } from '../../../../base/json/json-value.js';
import type { Enclosure, TypeReport, TypeSite } from '../../../conditions/type-faults.js';
import { BINARY_OPERATORS, UNARY_OPERATORS } from '../operators.js';
import type { CelNode, NodeOf } from '../syntax.js';
import { CelError } from '../values.js';
import { listOf, visiting } from '../visitor.js';
import { applyFunction, applyOperator, mayBeListed, takes } from './applying.js';
import { collection, held, orValue, readFrom } from './containers.js';
import { asJson, longInteger, unequalTypes, unmetType, type Flaw } from './equality.js';
import { RequestTypes } from './request-types.js';
import {
  forArguments,
  forContainer,
  forLiteral,
  forOperands,
  textOf,
  unwrapping,
  type Operand,
} from './spelling.js';
import {
  ANY,
  constant,
  describeTyped,
  holding,
  inside,
  isKnown,
  isNever,
  isOnly,
  mayBe,
  mayHold,
  NEVER,
  ofType,
  union,
  type Typed,
} from './typed.js';

/** What stands around a part whose truth goes straight into the result. Undefined for other parts. */
type Within = readonly Enclosure[] | undefined;

const BOOL = ofType('bool');
const CONVERSIONS = ['int', 'uint', 'string'];
const deeper = (within: Within, ...more: Enclosure[]) => within && [...within, ...more];

/** `roots`: the rule's expressions by their fields, variables first. */
export function checkTypes(roots: ReadonlyMap<string, CelNode>, site: TypeSite): TypeReport {
  const request = new RequestTypes(site);
  const report = new Checker(request).run(roots);
  // What was found before the expression asked for a type may stand behind that guard.
  return request.hasDoubts ? new Checker(request).run(roots) : report;
}

class Checker {
  private readonly report: TypeReport = { faults: [], comparisons: [] };
  private field = '';

  private readonly visit: (node: CelNode, within: Within) => Typed = visiting<Typed, Within>({
    literal: ({ value }) => constant(value),
    type: ({ type }) => constant(type),
    global: ({ name }) => (name === 'now' ? ofType('timestamp') : this.request.root(name)),
    variable: held,
    select: (node) =>
      this.access(node, this.operand(node.parts[0]!), constant(node.field), node.optional),
    index: (node) =>
      this.access(node, this.operand(node.parts[0]!), this.value(node.parts[1]!), node.optional),
    list: (node) =>
      collection(
        node,
        node.parts.map((part) => this.value(part)),
      ),
    map: (node) =>
      collection(
        node,
        node.parts.map((part) => this.value(part)),
      ),
    unary: (node, within) => this.unary(node, within),
    binary: (node, within) => this.binary(node, within),
    conditional: ({ parts: [test, ...branches] }, within) => {
      const choice = this.test(test!, undefined);
      const results = branches.map((part) =>
        within ? this.test(part, deeper(within, 'guard')) : this.value(part),
      );
      return isNever(choice) ? choice : union(results);
    },
    call: (node) => this.call(node),
    macro: (node, within) => this.macro(node, within),
    other: ({ kind, parts }, within) => {
      const inner = deeper(within, [kind === '&&' ? 'all' : 'any', parts.length]);
      for (const part of parts) this.test(part, inner);
      return BOOL;
    },
  });

  constructor(private readonly request: RequestTypes) {}

  run(roots: ReadonlyMap<string, CelNode>): TypeReport {
    for (const [field, root] of roots) {
      this.field = field;
      if (field === 'cel') this.test(root, []);
      else if (field === 'messageExpression') this.expect(this.operand(root), 'string', 'text');
      else this.value(root);
    }
    return this.report;
  }

  private value(node: CelNode): Typed {
    return this.visit(node, undefined);
  }

  private operand(node: CelNode): Operand {
    return { node, typed: this.value(node) };
  }

  private test(node: CelNode, within: Within): Typed {
    const typed = this.expect({ node, typed: this.visit(node, within) }, 'bool', 'true or false');
    if (within && typed.cause)
      typed.cause.test ??= { truth: typed.value as boolean | undefined, within };
    return typed;
  }

  private expect(operand: Operand, name: string, words: string): Typed {
    const { node, typed } = operand;
    if (mayBe(typed, name) || isNever(typed)) return typed;
    const advice =
      name === 'bool' ? 'Compare it with a value' : name === 'string' ? 'Use `string()`' : '';
    return this.error(
      node,
      `must be ${words}, but is ${describeTyped(typed)}`,
      unwrapping(operand, name) ?? advice,
    );
  }

  private note(node: CelNode, flaw: Flaw) {
    const fault = { ...flaw, field: this.field, position: node.start, text: textOf(node) };
    this.report.faults.push(fault);
    return fault as TypeReport['faults'][number];
  }

  private error(node: CelNode, reason: string, advice: string): Typed {
    return {
      ...NEVER,
      cause: this.note(node, { code: 'cel-error', reason, advice, result: 'error' }),
    };
  }

  private wrongTypes(node: CelNode, operands: readonly Operand[], advice: string): Typed {
    const types = operands.slice(0, 4).map(({ typed }) => describeTyped(typed));
    return this.error(node, `cannot take ${types.join(' and ')}`, advice);
  }

  private access(node: CelNode, { typed: target }: Operand, key: Typed, optional: boolean): Typed {
    if (isNever(target) || isNever(key)) return isNever(target) ? target : key;
    const found = readFrom(target, key, optional);
    if (found) return found;
    const advice =
      key.value === 'length'
        ? 'Use `size()`'
        : 'Only a map has fields, and only a list has positions';
    return this.error(node, `cannot be read from ${describeTyped(target)}`, advice);
  }

  private unary(node: NodeOf<'unary'>, within: Within): Typed {
    const part = node.parts[0]!;
    if (node.operator === '!') {
      const typed = this.test(part, deeper(within, ['none', 1]));
      if (isNever(typed)) return typed;
      return isKnown(typed) ? { ...constant(!typed.value), cause: typed.cause } : BOOL;
    }
    const operand = this.operand(part);
    if (isNever(operand.typed)) return operand.typed;
    const result = applyOperator(UNARY_OPERATORS['-'], operand.typed, operand.typed);
    if (result instanceof CelError) return this.error(node, result.reason, '');
    return isNever(result)
      ? this.wrongTypes(node, [operand], unwrapping(operand, 'int') ?? '')
      : result;
  }

  private binary(node: NodeOf<'binary'>, within: Within): Typed {
    const { operator } = node;
    const [left, right] = [this.operand(node.parts[0]!), this.operand(node.parts[1]!)];
    if (isNever(left.typed) || isNever(right.typed))
      return isNever(left.typed) ? left.typed : right.typed;
    if (operator === '==' || operator === '!=') return this.equality(node, left, right, within);
    if (operator === 'in') {
      if (!mayHold(right.typed, 'element'))
        return this.wrongTypes(node, [left, right], forContainer(right, left.node));
      const { value } = right.typed;
      const element = { node: right.node, typed: inside(right.typed, 'element') };
      return this.equality(node, left, element, within, isList(value) ? value : undefined);
    }
    const result = applyOperator(BINARY_OPERATORS[operator]!, left.typed, right.typed);
    if (result instanceof CelError) return this.error(node, result.reason, '');
    if (isNever(result))
      return this.wrongTypes(node, [left, right], forOperands(operator, left, right));
    if (!Object.hasOwn(ORDERS, operator)) return result;
    const flaw =
      longInteger(operator, left, [right.typed.value]) ??
      longInteger(operator, right, [left.typed.value]);
    if (flaw) this.note(node, flaw);
    return BOOL;
  }

  /** For `in`, `right` stands for any element, and `listed` are all of them if they are known. */
  private equality(
    node: NodeOf<'binary'>,
    left: Operand,
    right: Operand,
    within: Within,
    listed?: readonly unknown[],
  ): Typed {
    const { operator, start: position } = node;
    const [subject, other] = isKnown(left.typed) && !listed ? [right, left] : [left, right];
    const values = listed ?? (isKnown(other.typed) ? [other.typed.value] : []);
    const negated = operator === '!=';
    const { route, fallback, typeOf } = subject.typed;

    const lost = longInteger(operator, subject, values);
    if (lost)
      this.note(node, lost).test =
        within && lost.result !== undefined ? { truth: negated, within } : undefined;

    // The analyser knows the values that a shape lists, and so can say more about these.
    const literals = route && values.map(asJson);
    if (literals?.length && !literals.includes(undefined) && !isOnly(subject.typed, 'optional')) {
      const mayFallBack =
        fallback &&
        (!isKnown(fallback) ||
          (asJson(fallback.value) !== undefined && literals.includes(asJson(fallback.value))));
      if (!mayFallBack && !this.request.isDoubted(route!))
        this.report.comparisons.push({
          field: this.field,
          position,
          text: textOf(node),
          route: route!,
          values: literals,
          negated,
          test: within && { truth: negated, within },
        });
      return BOOL;
    }
    const flaw =
      (typeOf && values.length === 1 && this.unmetType(node, typeOf, values[0])) ||
      unequalTypes(operator, left, right);
    if (!flaw) return BOOL;
    const cause = this.note(node, flaw);
    if (flaw.result === undefined) return BOOL;
    if (!flaw.onlyIfDemanded) return { ...constant(flaw.result), cause };
    cause.test = within && { truth: negated, within };
    return BOOL;
  }

  private unmetType(
    { operator, text }: NodeOf<'binary'>,
    subject: Typed,
    wanted: unknown,
  ): Flaw | undefined {
    const flaw = unmetType(operator, subject, wanted);
    // Whoever allows an int or a double has allowed every number.
    if (flaw) return subject.rounded && /[=\s,[]double\b(?!\s*\()/.test(text) ? undefined : flaw;
    const declared =
      subject.route &&
      !subject.fallback &&
      unmetType(operator, this.request.declaredAt(subject.route), wanted);
    return declared ? { ...declared, onlyIfDemanded: true } : undefined;
  }

  private call(node: NodeOf<'call'>): Typed {
    const args = node.parts.map((part) => this.operand(part));
    const types = args.map(({ typed }) => typed);
    const failed = types.find(isNever);
    if (failed) return failed;
    const list = listOf(node);
    if (list && !mayBeListed(types[0]!, list))
      return this.error(
        node,
        `cannot look ${describeTyped(types[0]!)} up in a list of the type \`${list.type}\``,
        'Convert the value, or use a list of another type',
      );
    const result = applyFunction(node.overloads, types);
    if (result instanceof CelError)
      return this.error(node, result.reason, forLiteral(node, args, result));
    if (!result.names || result.names.length > 0)
      return this.withOrigin(node.name, result, types[0]);
    const isTaken = node.overloads.some((one) => types.every((arg, i) => takes(one, i, arg)));
    return isTaken ? ANY : this.wrongTypes(node, args, forArguments(node, args));
  }

  private withOrigin(name: string, result: Typed, first = ANY): Typed {
    if (name === 'type') {
      if (first.route) this.request.doubt(first.route);
      return { ...result, typeOf: first };
    }
    if (!first.rounded) return result;
    if (name === 'double' || name === 'dyn')
      return { ...result, rounded: name === 'dyn' ? first.rounded : 'plain' };
    return CONVERSIONS.includes(name) ? { ...result, rounded: 'converted' } : result;
  }

  private macro(node: NodeOf<'macro'>, within: Within): Typed {
    const { name, macro } = node;
    const [first, ...rest] = node.parts as [CelNode, ...CelNode[]];
    if (name === 'has') {
      if (first.kind !== 'select') return BOOL;
      const found = this.access(first, this.operand(first.parts[0]!), constant(first.field), true);
      return isNever(found) ? found : BOOL;
    }
    const source = this.operand(first);
    if (name === 'cel.bind') return this.visit(rest[0]!, within);
    if (name === 'orValue') return orValue(source.typed, this.value(rest[0]!));

    const isLoop = macro.parameters[0]!.includes('list');
    const target = this.expect(
      source,
      isLoop ? (mayBe(source.typed, 'map') ? 'map' : 'list') : 'optional',
      isLoop ? 'a list or a map' : 'an optional',
    );
    const kind = name === 'all' ? 'all' : name === 'exists' ? 'any' : undefined;
    const roles = macro.parameters.slice(1 + macro.declares.length);
    const inner = rest.map((part, i) =>
      roles[i]?.[0] === 'test'
        ? this.test(part, kind && deeper(within, [kind, 2], 'guard'))
        : this.value(part),
    );
    if (isNever(target)) return target;
    if (!isLoop) return name === 'optMap' ? holding('optional', inner[0]!) : ofType('optional');
    if (name === 'filter') return holding('list', inside(target, 'element'));
    if (name === 'map' || name === 'transformList') return holding('list', union([inner.at(-1)!]));
    return name.startsWith('transformMap')
      ? ofType('map')
      : kind || name.startsWith('exists')
        ? BOOL
        : ANY;
  }
}
