// Splits a CEL expression into tokens, and reads its literals.

import { quote } from '../../../base/json/quote.js';
import { CelFault } from './syntax.js';
import { MAX_UINT, Uint } from './values.js';

export interface Token {
  /** A quoted field is one in backticks. An int has no sign yet, and so no checked range. */
  readonly kind: 'name' | 'quoted-field' | 'int' | 'literal' | 'symbol' | 'end';
  readonly text: string;
  readonly value?: unknown;
  readonly start: number;
  readonly end: number;
}

const BLANKS = /(?:[ \t\n\f\r]+|\/\/[^\n]*)?/y;
const NUMBER = /(\d*\.\d+(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+)|(0[xX][\da-fA-F]+|\d+)([uU])?/y;
const STRING_START = /([rR]?)("{3}|'{3}|"|')/y;
const BYTES_START = /(?:[bB][rR]?|[rR][bB])['"]/y;
const NAME = /[A-Za-z_]\w*/y;
const QUOTED_FIELD = /`[\w./ -]+`/y;
const SYMBOL = /&&|\|\||[=!<>]=|[-+*/%!<>?:.,()[\]{}]/y;
const ESCAPE =
  /\\(?:([abfnrtv\\?"'`])|[xX]([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([0-3][0-7]{2}))/y;
const ESCAPED: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
/** What people type who know another language. */
const HINTS: Record<string, string> = {
  '=': 'to compare, write `==`',
  '&': 'write `&&`',
  '|': 'write `||`',
  $: 'the body is called `body` here',
  '@': 'the element is called `self` here',
};

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length;) {
    const blank = matchAt(BLANKS, text, offset)![0].length;
    if (blank === 0) tokens.push(tokenAt(text, offset));
    offset = blank > 0 ? offset + blank : tokens.at(-1)!.end;
  }
  tokens.push({ kind: 'end', text: '', start: text.length, end: text.length });
  return tokens;
}

function tokenAt(text: string, start: number): Token {
  const token = (kind: Token['kind'], written: string, value?: unknown): Token => ({
    kind,
    text: written,
    value,
    start,
    end: start + written.length,
  });
  const number = matchAt(NUMBER, text, start);
  if (number) {
    const [written, double, digits, unsigned] = number;
    if (double && Number.isFinite(Number(double))) return token('literal', written, Number(double));
    if (double || digits!.length > 100 || BigInt(digits!) > MAX_UINT)
      throw new CelFault(start, 'the number is out of range');
    return unsigned
      ? token('literal', written, new Uint(BigInt(digits!)))
      : token('int', written, BigInt(digits!));
  }
  if (matchAt(BYTES_START, text, start)) throw new CelFault(start, 'bytes are not supported');
  const opening = matchAt(STRING_START, text, start);
  if (opening) {
    const { value, end } = readString(
      text,
      start + opening[0].length,
      opening[2]!,
      opening[1] !== '',
    );
    return token('literal', text.slice(start, end), value);
  }
  const name = matchAt(NAME, text, start)?.[0];
  if (name)
    return WORDS.has(name)
      ? token('literal', name, WORDS.get(name))
      : token(name === 'in' ? 'symbol' : 'name', name, name);
  const field = matchAt(QUOTED_FIELD, text, start)?.[0];
  if (field) return token('quoted-field', field, field.slice(1, -1));
  const symbol = matchAt(SYMBOL, text, start)?.[0];
  if (symbol) return token('symbol', symbol);
  const character = String.fromCodePoint(text.codePointAt(start)!);
  const hint = HINTS[character] ? `; ${HINTS[character]}` : '';
  throw new CelFault(start, `unexpected ${quote(character)}${hint}`);
}

function readString(
  text: string,
  start: number,
  mark: string,
  raw: boolean,
): { value: string; end: number } {
  let value = '';
  for (let offset = start; offset < text.length;) {
    if (text.startsWith(mark, offset)) return { value, end: offset + mark.length };
    const character = text[offset]!;
    if (mark.length === 1 && (character === '\n' || character === '\r')) break;
    if (raw || character !== '\\') {
      value += character;
      offset++;
      continue;
    }
    const escape = matchAt(ESCAPE, text, offset);
    if (!escape)
      throw new CelFault(
        offset,
        "unknown escape; in a pattern, double the backslash or write r'...'",
      );
    const [written, letter, byte, unit, point, octal] = escape;
    const code = octal ? parseInt(octal, 8) : parseInt(byte ?? unit ?? point ?? '0', 16);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
      throw new CelFault(offset, 'the escape names no character');
    value += letter ? (ESCAPED[letter] ?? letter) : String.fromCodePoint(code);
    offset += written.length;
  }
  throw new CelFault(start - mark.length, 'the string is not closed');
}
