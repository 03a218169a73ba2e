// The right spelling for what the type checker finds.

import { ORDERS } from '../../../../base/json/json-value.js';
import { quote } from '../../../../base/json/quote.js';
import { levenshtein } from '../../../../base/libraries/libraries.js';
import type { CelFunction } from '../functions/define.js';
import { CEL_FUNCTIONS } from '../functions/index.js';
import type { CelNode, NodeOf } from '../syntax.js';
import { CelError } from '../values.js';
import { takes, tryCall } from './applying.js';
import { constant, isKnown, isNumeric, isOnly, mayBe, type Typed } from './typed.js';

export interface Operand {
  readonly node: CelNode;
  readonly typed: Typed;
}

export const textOf = ({ text, start, end }: CelNode) => text.slice(start, end);
const write = (text: string) => `Write ${quote(text)}`;

const EMPTY: Record<string, string> = {
  double: '0',
  int: '0',
  bool: 'false',
  list: '[]',
  map: '{}',
};

/** `wanted` is the type that the value is used as. */
export function unwrapping({ node, typed }: Operand, wanted?: string): string | undefined {
  if (!isOnly(typed, 'optional')) return undefined;
  if (wanted === 'null') return `Ask ${quote(`${textOf(node)}.hasValue()`)}`;
  return `${write(`${textOf(node)}.orValue(${EMPTY[wanted ?? ''] ?? "''"})`)}, with the value that a missing one should count as`;
}

/** Calls of the functions that make that type of the operand. For a literal, only those that can. */
function conversions({ node, typed }: Operand, wanted: string): string[] {
  const fits = (one: CelFunction) =>
    isKnown(typed)
      ? !((tryCall([one], [typed.value]) ?? NO) instanceof CelError)
      : takes(one, 0, typed);
  return CEL_FUNCTIONS.filter((one) => one.result === wanted && !one.isMethod && one.least === 1)
    .filter((one) => (one.name === wanted || !isNumeric(wanted)) && fits(one))
    .map(({ name }) => `${name}(${textOf(node)})`);
}

const NO = new CelError('does not fit');

function converting(operand: Operand, wanted: string | undefined): string | undefined {
  if (wanted === undefined) return undefined;
  const { node, typed } = operand;
  if (node.kind === 'list' && node.parts[0]?.kind === 'literal') {
    const advice = converting(
      { node: node.parts[0], typed: constant(node.parts[0].value) },
      wanted,
    );
    return advice && `${advice}, and likewise for the others`;
  }
  const calls = [...new Set(conversions(operand, wanted))];
  const isBare =
    wanted === 'type' || (calls.length > 0 && (isNumeric(wanted) || wanted === 'bool'));
  if (isBare && node.kind === 'literal' && typeof typed.value === 'string')
    return `Remove the quotes from ${quote(textOf(node))}`;
  return calls.length > 0 && wanted !== 'type'
    ? `Write ${calls.map((call) => quote(call)).join(' or ')}`
    : undefined;
}

const mainType = ({ names }: Typed) => {
  const types = names?.filter(
    (name) => name !== 'null' && (name !== 'int' || !names.includes('double')),
  );
  return names?.length === 1 ? names[0] : types?.length === 1 ? types[0] : undefined;
};

/** For operands that do not go together. With `in`, the right one has the type of its elements. */
export function forOperands(operator: string, left: Operand, right: Operand): string {
  const [leftType, rightType] = [mainType(left.typed), mainType(right.typed)];
  const unwrapped = unwrapping(left, rightType) ?? unwrapping(right, leftType);
  if (unwrapped) return unwrapped;
  const ordered = CEL_FUNCTIONS.find(
    ({ name, parameters }) =>
      name === 'compareTo' && [leftType, rightType].includes(parameters[0]![0]),
  );
  if (ordered && Object.hasOwn(ORDERS, operator)) {
    const [one, other] = [left, right].map(
      (side) => conversions(side, ordered.parameters[0]![0]!)[0] ?? textOf(side.node),
    );
    return write(`${one}.compareTo(${other}) ${operator} 0`);
  }
  const isSum = operator === '+' || operator === '-';
  const isTime = (type?: string) => type === 'timestamp' || type === 'duration';
  if ((isSum && leftType === 'timestamp') || leftType === 'duration') {
    const count = right.typed.value;
    if (typeof count === 'bigint')
      return `Give it a unit: ${quote(`duration('${count}s')`)} for seconds, or ${quote(`duration('${count * 24n}h')`)} for days`;
    if (rightType && isNumeric(rightType))
      return "Make it a duration, as in `duration(string(n) + 'h')`";
    const advice = converting(right, 'duration') ?? inHours(count);
    if (advice) return advice;
  }
  // Text is what most often stands for something else, except where it is being joined.
  const isJoined = operator === '+' && !isTime(leftType) && !isTime(rightType);
  const isLeftWrong = isJoined
    ? rightType === 'string'
    : leftType === undefined || leftType === 'string' || isTime(rightType);
  const wanted = isLeftWrong ? rightType : leftType;
  const general =
    wanted === 'int'
      ? 'double'
      : isSum && isLeftWrong && wanted === 'duration'
        ? 'timestamp'
        : wanted;
  return converting(isLeftWrong ? left : right, general) ?? 'Use values of one type';
}

export function forContainer(container: Operand, sought: CelNode): string {
  const call = `${textOf(container.node)}.contains(${textOf(sought)})`;
  return (
    unwrapping(container, 'list') ??
    (mayBe(container.typed, 'string')
      ? `For a part of a text, write ${quote(call)}`
      : 'Put a list or a map after `in`')
  );
}

/** For arguments whose types no overload takes. */
export function forArguments({ overloads }: NodeOf<'call'>, args: readonly Operand[]): string {
  const takesAll = `It is ${overloads.map(({ signature }) => quote(signature)).join(' or ')}`;
  for (const [i, arg] of args.entries()) {
    if (overloads.some((one) => takes(one, i, arg.typed))) continue;
    const [wanted] = overloads[0]!.parameters[i] ?? [];
    const advice = unwrapping(arg, wanted) ?? converting(arg, wanted);
    if (advice) return `${takesAll}. ${advice}`;
  }
  return takesAll;
}

function inHours(text: unknown): string | undefined {
  const [, count, unit] =
    /^(\d{1,5}) ?(d|w)(?:ays?|eeks?)?$/i.exec(typeof text === 'string' ? text : '') ?? [];
  return count && write(`duration('${Number(count) * (/d/i.test(unit!) ? 24 : 168)}h')`);
}

/** For a call that fails on its literals. Empty where the error itself says what is needed. */
export function forLiteral(
  { overloads }: NodeOf<'call'>,
  args: readonly Operand[],
  { reason }: CelError,
): string {
  const [{ result }, last] = [overloads[0]!, args.at(-1)];
  const text = last?.typed.value;
  if (typeof text !== 'string' || text.length > 100) return '';
  if (reason.includes('time zone')) {
    const { closest, distance } = levenshtein();
    const zone = closest(text, Intl.supportedValuesOf('timeZone'));
    return distance(text, zone) <= 2 ? write(`'${zone}'`) : '';
  }
  return (
    (result === 'duration' && inHours(text)) ||
    (args.length === 1 && !isNumeric(result) && converting(last!, result)) ||
    ''
  );
}
