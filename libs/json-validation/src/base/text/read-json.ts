// Reads JSON text. `JSON.parse` does the work; jsonc-parser is asked only for what it cannot tell:
// comments, positions, and the words for a syntax error.

import type { Node, ParseError, ParseOptions } from 'jsonc-parser';
import { isContainer, isList } from '../json/json-value.js';
import { pointerTokens } from '../json/pointer.js';
import { jsoncParser } from '../libraries/libraries.js';
import { scanJson } from './scan-json.js';
import { finish, type Steps } from './steps.js';
import { faultAt, positionsIn, type TextDocument, type TextFault } from './text-document.js';

const LENIENT = { allowTrailingComma: true };
/** Characters from a syntax error on that are enough to name it. */
const EXCERPT = 4096;

/** Reads JSON and refuses duplicate keys. `lenient` allows comments and trailing commas. */
export function readJson(text: string, lenient = false): TextDocument {
  let tree: Node | undefined;
  const positionAt = positionsIn(text);
  return {
    value: parseJson(lenient ? withoutExtras(text) : text),
    locate: (pointer) => positionAt(offsetOf((tree ??= treeOf(text, [], LENIENT)), pointer)),
  };
}

export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw finish(syntaxFault(text));
  }
  // Counting is many times cheaper than scanning, and nearly always settles the question.
  if (countKeys(value, 0) !== countKeyEnds(text)) finish(scanJson(text, true));
  return value;
}

/** Like `parseJson`. Only `JSON.parse` itself is one long step. */
export function* parseJsonInSteps(text: string): Steps<unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw yield* syntaxFault(text);
  }
  yield* scanJson(text, true);
  return value;
}

function countKeys(value: unknown, depth: number): number {
  if (!isContainer(value)) return 0;
  if (depth > 500) return NaN;
  let count = 0;
  if (isList(value)) {
    for (const element of value)
      if (typeof element === 'object') count += countKeys(element, depth + 1);
    return count;
  }
  for (const key in value) {
    const child = value[key];
    count += typeof child === 'object' ? 1 + countKeys(child, depth + 1) : 1;
  }
  return count;
}

/** No fewer than the keys in the text: each ends in a quote, maybe blanks, and a colon. */
function countKeyEnds(text: string): number {
  let count = 0;
  for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    let before = colon - 1;
    while (text.charCodeAt(before) <= 32) before--;
    if (text.charCodeAt(before) === 34) count++;
  }
  return count;
}

function* tokensOf(text: string): Generator<{ first: string; offset: number; end: number }> {
  const scanner = jsoncParser().createScanner(text);
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const offset = scanner.getTokenOffset();
    const first = text[offset]!;
    if (first > ' ') yield { first, offset, end: scanner.getPosition() };
  }
}

/** Blanks out comments and trailing commas, so that every position stays where it is. */
function withoutExtras(text: string): string {
  const extras: [number, number][] = [];
  let comma: number | undefined;
  let previous = '';
  for (const { first, offset, end } of tokensOf(text)) {
    if (first === '/') {
      if (/^\/(?:\/|\*[^]*\*\/$)/.test(text.slice(offset, end))) extras.push([offset, end]);
      continue;
    }
    if (comma !== undefined && ']}'.includes(first)) extras.push([comma, comma + 1]);
    comma = first === ',' && !'[{,'.includes(previous) ? offset : undefined;
    previous = first;
  }
  let result = '';
  for (const [start, end] of extras.sort((a, b) => a[0] - b[0])) {
    result += text.slice(result.length, start) + text.slice(start, end).replace(/[^\r\n]/g, ' ');
  }
  return result + text.slice(result.length);
}

function treeOf(text: string, errors: ParseError[], options: ParseOptions): Node | undefined {
  const { parseTree } = jsoncParser();
  try {
    return parseTree(text, errors, options);
  } catch {
    // Too deep for the recursive parser, which is only asked for a position.
    return undefined;
  }
}

function* syntaxFault(text: string): Steps<TextFault> {
  const { state, offset, soundUntil } = yield* scanJson(text, false);
  // The library gets a short text with the same fault. The quote ends a string that is cut off.
  const from = soundUntil ?? offset;
  const excerpt = text.slice(from, from + EXCERPT) + (from + EXCERPT < text.length ? ' "' : '');
  const errors: ParseError[] = [];
  treeOf(state + (soundUntil ? '"' : '') + excerpt, errors, { disallowComments: true });
  const [first] = errors;
  const cause =
    first &&
    jsoncParser()
      .printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
  return yield* faultAt(
    text,
    offset + (first ? first.offset - state.length : 0),
    cause ? `invalid JSON: ${cause}` : 'invalid JSON',
  );
}

function offsetOf(root: Node | undefined, pointer: string): number {
  let node = root;
  let offset = root?.offset ?? 0;
  for (const token of pointerTokens(pointer)) {
    const inObject = node?.type === 'object';
    const child: Node | undefined = inObject
      ? node?.children?.find((property) => property.children?.[0]?.value === token)
      : node?.children?.[Number(token)];
    if (!child) break;
    offset = child.offset;
    node = inObject ? child.children?.[1] : child;
  }
  return offset;
}
