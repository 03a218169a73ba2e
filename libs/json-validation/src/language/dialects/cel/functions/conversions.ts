// Conversions between CEL's types.

import { parseDecimal } from '../../../../base/json/decimal-text.js';
import { CEL_COST } from '../../../../base/runtime/costs.js';
import { formatTime, SECOND, wholeUnits } from '../time.js';
import {
  affordsText,
  CelError,
  CelType,
  LIMIT,
  numericOf,
  OUT_OF_RANGE,
  Parsed,
  Time,
  toInt,
  toUint,
  typeName,
  Uint,
  wrongTypes,
} from '../values.js';
import { define } from './define.js';

const TYPE_NAMES: Record<string, string> = {
  null: 'null_type',
  optional: 'optional_type',
  timestamp: 'google.protobuf.Timestamp',
  duration: 'google.protobuf.Duration',
  IP: 'net.IP',
  CIDR: 'net.CIDR',
  URL: 'kubernetes.URL',
  Semver: 'kubernetes.Semver',
};

/** The names by which an expression refers to types. */
export const TYPES = new Map(
  [
    'bool',
    'bytes',
    'double',
    'int',
    'list',
    'map',
    'string',
    'type',
    'uint',
    ...Object.values(TYPE_NAMES),
  ].map((name) => [name, new CelType(name)]),
);

const BOOLEANS = new Map([
  ...['1', 't', 'T', 'true', 'True', 'TRUE'].map((text) => [text, true] as const),
  ...['0', 'f', 'F', 'false', 'False', 'FALSE'].map((text) => [text, false] as const),
]);

const unreadable = (type: string) => new CelError(`needs text that spells ${type}`);

function toWhole(value: unknown, to: typeof toInt | typeof toUint): unknown {
  if (typeof value === 'string')
    return value.length < 100 && /^[+-]?\d+$/.test(value)
      ? to(BigInt(value))
      : unreadable('a whole number');
  if (typeof value !== 'number') return to(numericOf(value) as bigint);
  const fits = Number.isFinite(value) && (to === toInt ? value > -(2 ** 63) : value >= 0);
  return fits ? to(BigInt(Math.trunc(value))) : OUT_OF_RANGE;
}

function parseDouble(text: string): number | CelError {
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (/^nan$/i.test(text)) return NaN;
  const number = text === text.trim() ? parseDecimal(text) : undefined;
  if (number === undefined) return unreadable('a number');
  return Number.isFinite(number) ? number : OUT_OF_RANGE;
}

export const CONVERSIONS = [
  define(
    'int(number|string|timestamp) -> int',
    'Drops the fraction, reads digits, or gives the seconds since 1970.',
    (_, value: unknown) =>
      value instanceof Time ? wholeUnits(value.nanos, SECOND) : toWhole(value, toInt),
  ),
  define(
    'uint(number|string) -> uint',
    'The same for a number that is not negative.',
    (_, value: unknown) => toWhole(value, toUint),
  ),
  define(
    'double(number|string) -> double',
    'Converts a number, or reads decimal text.',
    (evaluation, value: unknown) => {
      if (typeof value !== 'string') return Number(numericOf(value));
      return affordsText(value.length, evaluation) ? parseDouble(value) : LIMIT;
    },
  ),
  define(
    'string(number|string|bool|timestamp|duration|IP|CIDR|URL|Semver) -> string',
    'Writes the value as text.',
    (evaluation, value: unknown) => {
      if (value instanceof Parsed) return value.text;
      if (!evaluation.spend(value instanceof Time ? CEL_COST.timeAsText : CEL_COST.numberAsText))
        return LIMIT;
      return value instanceof Time
        ? formatTime(value)
        : String(value instanceof Uint ? value.value : value);
    },
  ),
  define(
    'bool(bool|string) -> bool',
    'Reads `true`, `false`, `t`, `f`, `1` or `0`.',
    (_, value: boolean | string) =>
      typeof value === 'boolean' ? value : (BOOLEANS.get(value) ?? unreadable('true or false')),
  ),
  define(
    'type(any) -> type',
    'The type, as in `type(self) == string`.',
    (_, value: unknown) =>
      TYPES.get(TYPE_NAMES[typeName(value)] ?? typeName(value)) ?? wrongTypes(value),
  ),
  define('dyn(any) -> T', 'The value itself.', (_, value: unknown) => value),
];
