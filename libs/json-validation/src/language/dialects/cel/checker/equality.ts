// Finds comparisons that cannot do what they say: between types that are never equal, and between a long
// integer and a number that JSON has rounded.

import { quote } from '../../../../base/json/quote.js';
import type { TypeFault } from '../../../conditions/type-faults.js';
import { CEL_FUNCTIONS } from '../functions/index.js';
import { CelType, numericOf } from '../values.js';
import { SAMPLES, tryCall } from './applying.js';
import { forOperands, textOf, type Operand } from './spelling.js';
import { describeTyped, isNever, isNumeric, isOnly, type Typed } from './typed.js';

export type Flaw = Pick<TypeFault, 'code' | 'reason' | 'advice' | 'result' | 'onlyIfDemanded'>;

const never = (what: string, operator: string) => `${what}, so it is never ${operator !== '!='}`;

/** With `in`, the right operand has the type of its elements. */
export function unequalTypes(operator: string, left: Operand, right: Operand): Flaw | undefined {
  const [one, other] = [left.typed.names, right.typed.names];
  if (!one || !other || isNever(right.typed)) return undefined;
  const shared = one.filter((name) =>
    isNumeric(name) ? other.some(isNumeric) : other.includes(name),
  );
  const areNullable =
    shared.length === 1 && shared[0] === 'null' && one.length > 1 && other.length > 1;
  if (shared.length > 0 && !areNullable) return undefined;
  const compares = `compares ${describeTyped(left.typed)} with ${describeTyped(right.typed)}`;
  const hasNull = isOnly(left.typed, 'null') || isOnly(right.typed, 'null');
  return {
    code: 'type-mismatch',
    reason: areNullable
      ? `${compares}, which are equal only if both are null`
      : never(compares, operator),
    advice: forOperands(operator, left, right),
    result: areNullable ? undefined : operator === '!=',
    onlyIfDemanded: hasNull && !!(left.typed.route ?? right.typed.route),
  };
}

const TYPE = CEL_FUNCTIONS.filter(({ name }) => name === 'type');

/** For `type(x) == int`, where `x` never has that type. */
export function unmetType(operator: string, subject: Typed, wanted: unknown): Flaw | undefined {
  const isOther = (name: string) => {
    const type = SAMPLES.has(name) && tryCall(TYPE, [SAMPLES.get(name)]);
    return type instanceof CelType && type.name !== (wanted as CelType).name;
  };
  if (!(wanted instanceof CelType) || !subject.names?.every(isOther)) return undefined;
  const isWhole = isNumeric(wanted.name) && subject.rounded === 'plain';
  return {
    code: 'type-mismatch',
    reason: never(
      isWhole
        ? `looks for ${quote(wanted.name)}, but every number in JSON is a double`
        : `looks for ${quote(wanted.name)} in ${describeTyped(subject)}`,
      operator,
    ),
    advice: isWhole
      ? 'Write `double`, and test for a whole number with `% 1 == 0`'
      : 'Check the path and the type',
    result: operator === '!=',
  };
}

/** `values` are the literals that the subject is compared with. */
export function longInteger(
  operator: string,
  { node, typed }: Operand,
  values: readonly unknown[],
): Flaw | undefined {
  if (!typed.rounded) return undefined;
  const isText = isOnly(typed, 'string');
  const long = values
    .map((value) =>
      isText && typeof value === 'string' && /^-?[1-9]\d{15,19}$/.test(value)
        ? BigInt(value)
        : numericOf(value),
    )
    .find((value) => typeof value === 'bigint' && !Number.isSafeInteger(Number(value)));
  if (long === undefined) return undefined;
  const arrives = isText ? String(Number(long)) : String(BigInt(Number(long)));
  const isEquality = operator === '==' || operator === '!=' || operator === 'in';
  const isMissed = isEquality && typed.rounded === 'converted' && arrives !== String(long);
  return {
    code: 'lost-digits',
    reason: isMissed
      ? `misses ${long} when that is sent as a number, since JSON rounds it and ${quote(textOf(node))} is then ${arrives}`
      : `cannot tell ${long} from the numbers around it, since JSON rounds integers from 2^53 on`,
    advice: isEquality
      ? `Have it sent as text, require that, and compare it with ${quote(`'${long}'`)}`
      : 'Have it sent as text, require that, and read it with `int()`',
    result: isMissed ? operator === '!=' : undefined,
  };
}

/** Undefined for what is no scalar of JSON. */
export function asJson(value: unknown): unknown {
  const number = numericOf(value);
  if (number !== undefined) return Number(number);
  return value === null || typeof value !== 'object' ? value : undefined;
}
