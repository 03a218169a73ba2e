// The commonest tests again, tuned for V8's optimiser. Components say what they mean in a
// constraint, and need not know how to make it fast. The agreement tests compare the two.

import { interned } from '../../base/cache/interned.js';
import { RecentCache } from '../../base/cache/recent-cache.js';
import { isNothing, scalarKey } from '../../base/json/json-value.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { Check, Test } from '../../language/conditions/check.js';
import type { OneOf } from '../../language/conditions/constraint.js';

/** A test with its inputs. Each input becomes a variable of the generated function. */
interface TestCall {
  readonly test: Test<never>;
  readonly argument: unknown;
  /** Takes the place of an operand from the payload. A variable is cheaper to read than a field. */
  readonly operand?: unknown;
}

/** JSON.parse keeps one copy of each string up to this length. */
const SHORT = 10;
/** Up to here, comparing one by one is faster than hashing. */
const FEW = 8;
// Rule sets often repeat a list, and one copy of it stays in the processor's cache.
const shortLists = new RecentCache<string[]>(256);

/** The fastest call that gives the same answers as the check's own test. */
export function tunedCall(check: Check): TestCall {
  const { constraint } = check;
  if (constraint?.kind === 'range')
    return { test: isInRange, argument: constraint.min, operand: constraint.max };
  return (constraint && !constraint.view && !constraint.needsValue && oneOf(constraint)) || check;
}

function oneOf({ values, negated }: OneOf): TestCall | undefined {
  const [value] = values;
  if (values.length === 1 && typeof value === 'string') {
    const test = negated ? isNotText : value.length <= SHORT ? isShortText : isText;
    return { test, argument: interned(value) };
  }
  if (values.length === 1) return { test: negated ? isNotScalar : isScalar, argument: value };
  if (values.length > FEW || !values.every(isSmallText)) return undefined;
  const texts = shortLists.get(JSON.stringify(values), () => values.map(interned));
  return { test: negated ? isNotInTexts : isInTexts, argument: texts };
}

const isSmallText = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= 100;

// The optimiser learns types for each function, so these twins are not one function: the first sees
// only strings that it can compare by address.
const isShortText = (value: unknown, expected: string) =>
  typeof value === 'string' && value.length <= SHORT && value === expected;
const isText = (value: unknown, expected: string) =>
  typeof value === 'string' && value === expected;
const isScalar = (value: unknown, expected: unknown) =>
  (typeof value === 'bigint' ? scalarKey(value) : value) === expected;

function isInTexts(value: unknown, texts: readonly string[]): boolean {
  if (typeof value !== 'string') return false;
  for (let i = 0; i < texts.length; i++) if (texts[i] === value) return true;
  return false;
}

const isNotText = (value: unknown, expected: string) => !isText(value, expected);
const isNotScalar = (value: unknown, expected: unknown) => !isScalar(value, expected);
const isNotInTexts = (value: unknown, texts: readonly string[]) => !isInTexts(value, texts);

function isInRange(value: unknown, min: number, _: unknown, max: unknown): Truth {
  if (typeof value !== 'number' || Number.isNaN(value))
    return isOtherInRange(value, min, max as number);
  return value >= min && value <= (max as number);
}

// Apart from the usual case, which is then small enough to be inlined wherever it is used.
function isOtherInRange(value: unknown, min: number, max: number): Truth {
  if (typeof value === 'bigint') return value >= min && value <= max;
  return isNothing(value) ? false : undefined;
}

export function isTuned(check: Check): boolean {
  return tunedCall(check) !== check;
}

/** Whether a `Date` gets the same answer as its JSON text, or none, so that it need not be looked for. */
export function ignoresDates(check: Check): boolean {
  const { constraint } = check;
  if (!isTuned(check)) return false;
  // An invalid one becomes null.
  const mayBeDate = (value: unknown) =>
    value === null || (typeof value === 'string' && value.endsWith('Z'));
  return (
    constraint?.kind === 'range' ||
    (constraint?.kind === 'one-of' && !constraint.values.some(mayBeDate))
  );
}
