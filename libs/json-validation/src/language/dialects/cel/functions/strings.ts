// CEL's functions on strings. Positions count code points.

import { codePointCount } from '../../../../base/json/json-value.js';
import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { compilePattern, matches, matchesPayloadPattern } from '../../../patterns/pattern.js';
import {
  affordsList,
  affordsText,
  CelError,
  elementOf,
  LIMIT,
  OUT_OF_RANGE,
  wrongTypes,
} from '../values.js';
import { define, type CelFunction } from './define.js';

/** Pays for reading the string, and for making one as long. */
function onText<Args extends unknown[]>(run: (text: string, ...args: Args) => unknown) {
  return (evaluation: EvaluationContext, text: string, ...args: Args) =>
    affordsText(text.length, evaluation) ? run(text, ...args) : LIMIT;
}

/** The offset in UTF-16 units of a position, or undefined if the string is too short for it. */
function offsetOf(text: string, position: bigint): number | undefined {
  let offset = 0;
  let left = Number(position);
  for (; left > 0 && offset < text.length; left--)
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  return left === 0 ? offset : undefined;
}

function finding(method: 'indexOf' | 'lastIndexOf') {
  return (evaluation: EvaluationContext, text: string, part: string, position?: bigint) => {
    const from = position === undefined ? undefined : offsetOf(text, position);
    if (position !== undefined && from === undefined) return OUT_OF_RANGE;
    if (!affordsText(text.length, evaluation) || !evaluation.search(text, part)) return LIMIT;
    const found = text[method](part, from);
    return BigInt(found < 0 ? -1 : codePointCount(text.slice(0, found)));
  };
}

function substring(text: string, start: bigint, end?: bigint): unknown {
  const [from, to] = [offsetOf(text, start), end === undefined ? text.length : offsetOf(text, end)];
  return from === undefined || to === undefined || from > to ? OUT_OF_RANGE : text.slice(from, to);
}

/** At most `most` pieces, of which the last holds the rest; any number if that is negative. */
function pieces(
  evaluation: EvaluationContext,
  text: string,
  separator: string,
  most: bigint,
  ends = false,
): string[] | CelError {
  if (
    !affordsList(text.length / Math.max(1, separator.length), evaluation) ||
    !evaluation.search(text, separator)
  )
    return LIMIT;
  const all =
    separator !== ''
      ? text.split(separator)
      : ends
        ? [''].concat(Array.from(text), '')
        : Array.from(text);
  const kept = Number(most) - 1;
  return most < 0n || all.length <= most
    ? all
    : all.slice(0, kept).concat(all.slice(kept).join(separator));
}

function join(evaluation: EvaluationContext, list: readonly unknown[], separator = ''): unknown {
  if (!evaluation.spend(list.length)) return LIMIT;
  const parts = list.map((_, i) => elementOf(list, i));
  if (!parts.every((part) => typeof part === 'string'))
    return wrongTypes(parts.find((part) => typeof part !== 'string'));
  const length = parts.reduce((all, part) => all + part.length + separator.length, 0);
  return affordsText(length, evaluation) ? parts.join(separator) : LIMIT;
}

function trim(text: string): string {
  const isBlank = (offset: number) => /\p{White_Space}/u.test(text[offset]!);
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

const FROM_PAYLOAD = { translate: (source: string) => source, invalid: undefined };

function matching(signature: string): CelFunction {
  return define(
    signature,
    'Whether the RE2 pattern is found. Anchor it with `^` and `$` to match the whole string.',
    (evaluation, text: string, source: string) => {
      evaluation.obstacle = undefined;
      const found = matchesPayloadPattern(source, text, FROM_PAYLOAD, evaluation);
      return (
        found ?? (evaluation.obstacle ? LIMIT : new CelError('has a pattern that is not valid'))
      );
    },
    ([, source]) => {
      if (typeof source !== 'string') return undefined;
      const pattern = compilePattern(source);
      return (evaluation, [text]) => matches(pattern, text as string, evaluation) ?? LIMIT;
    },
  );
}

const ASCII = /^\p{ASCII}*$/u;

/** Only text beyond ASCII needs the slow way, letter by letter. */
function casing(letters: RegExp, change: (text: string) => string) {
  return (evaluation: EvaluationContext, text: string) => {
    if (!affordsText(text.length, evaluation)) return LIMIT;
    if (ASCII.test(text)) return change(text);
    return affordsList(text.length, evaluation) ? text.replace(letters, change) : LIMIT;
  };
}

/** The same in every locale. */
function unicodeCasing(change: (text: string) => string) {
  return (evaluation: EvaluationContext, text: string) =>
    affordsText(text.length, evaluation) &&
    (ASCII.test(text) || evaluation.spend(text.length * CEL_COST.caseOfCharacter))
      ? change(text)
      : LIMIT;
}

export const STRINGS = [
  define(
    'string.contains(string) -> bool',
    'Whether it has that part.',
    (evaluation, text: string, part: string) =>
      evaluation.search(text, part) ? text.includes(part) : LIMIT,
  ),
  define(
    'string.startsWith(string) -> bool',
    'Whether it starts so.',
    (evaluation, text: string, part: string) =>
      evaluation.scan(part) ? text.startsWith(part) : LIMIT,
  ),
  define(
    'string.endsWith(string) -> bool',
    'Whether it ends so.',
    (evaluation, text: string, part: string) =>
      evaluation.scan(part) ? text.endsWith(part) : LIMIT,
  ),
  matching('string.matches(string) -> bool'),
  matching('matches(string, string) -> bool'),
  define(
    'string.charAt(int) -> string',
    'The character at that position.',
    onText((text, position: bigint) => {
      const offset = offsetOf(text, position);
      return offset === undefined
        ? OUT_OF_RANGE
        : (Array.from(text.slice(offset, offset + 2))[0] ?? '');
    }),
  ),
  define(
    'string.indexOf(string, int?) -> int',
    'Where the part first stands, from a position on, or -1.',
    finding('indexOf'),
  ),
  define(
    'string.lastIndexOf(string, int?) -> int',
    'Where the part last stands, up to a position, or -1.',
    finding('lastIndexOf'),
  ),
  define(
    'string.substring(int, int?) -> string',
    'The part from one position up to another, or to the end.',
    onText(substring),
  ),
  define(
    'string.lowerAscii() -> string',
    'With A to Z in lower case.',
    casing(/[A-Z]+/g, (text) => text.toLowerCase()),
  ),
  define(
    'string.upperAscii() -> string',
    'With a to z in upper case.',
    casing(/[a-z]+/g, (text) => text.toUpperCase()),
  ),
  define(
    'string.lower() -> string',
    'With the letters of every script in lower case.',
    unicodeCasing((text) => text.toLowerCase()),
  ),
  define(
    'string.upper() -> string',
    'The same in upper case, in which `ß` becomes `SS`.',
    unicodeCasing((text) => text.toUpperCase()),
  ),
  define('string.trim() -> string', 'Without white space at either end.', onText(trim)),
  define('string.reverse() -> string', 'Backwards.', (evaluation, text: string) =>
    affordsList(text.length, evaluation) ? Array.from(text).reverse().join('') : LIMIT,
  ),
  define(
    'string.replace(string, string, int?) -> string',
    'With one part replaced by another, everywhere or that many times.',
    (evaluation, text: string, old: string, replacement: string, times: bigint = -1n) => {
      const parts = pieces(evaluation, text, old, times < 0n ? times : times + 1n, true);
      return parts instanceof CelError ? parts : join(evaluation, parts, replacement);
    },
  ),
  define(
    'string.split(string, int?) -> list<string>',
    'The pieces between the separators, or at most that many.',
    (evaluation, text: string, separator: string, most: bigint = -1n) =>
      most === 0n ? [] : pieces(evaluation, text, separator, most),
  ),
  define('list.join(string?) -> string', 'The strings joined, with a separator.', join),
];
