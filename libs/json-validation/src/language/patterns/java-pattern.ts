// Reads patterns in Java's syntax, as json-rules, JSON-Filter and Jayway's filters write them.

import { SyntaxFault } from '../../base/issues/issue.js';
import { compilePattern, type Pattern } from './pattern.js';

const ASCII_CLASSES = new Map(
  Object.entries({
    Alpha: 'alpha',
    Digit: 'digit',
    Alnum: 'alnum',
    Upper: 'upper',
    Lower: 'lower',
    Punct: 'punct',
    Space: 'space',
    XDigit: 'xdigit',
    ASCII: 'ascii',
    Blank: 'blank',
    Cntrl: 'cntrl',
    Graph: 'graph',
    Print: 'print',
  }),
);
const NOT_LINE_END = String.raw`[^\n\r\x{85}\x{2028}\x{2029}]`;
const VERTICAL_SPACE = String.raw`\n\x0B\f\r\x{85}\x{2028}\x{2029}`;
const TOKEN =
  /\\Q[^]*?(?:\\E|$)|\\[pP]\{\w+\}|\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\[^]|[^]/uy;

/** Java patterns always match the whole string. */
export function compileJavaPattern(source: string, ignoreCase = false): Pattern {
  return compilePattern(translateJavaPattern(source), { whole: true, ignoreCase });
}

/** Rewrites Java's syntax as RE2's, and refuses what RE2 would read with another meaning. */
export function translateJavaPattern(source: string): string {
  let result = '';
  /** Where the members of the open `[...]` begin, or -1. */
  let classStart = -1;
  const dotAll = [false];
  for (let offset = 0; offset < source.length;) {
    const refuse = (what: string) =>
      new SyntaxFault(`invalid pattern at position ${offset}: ${what} not supported`);
    TOKEN.lastIndex = offset;
    let token = TOKEN.exec(source)![0];
    let text = token;
    if (token.startsWith('\\')) text = translateEscape(token, classStart >= 0);
    else if (classStart >= 0) {
      if (token === '[' || source.startsWith('&&', offset))
        throw refuse('nested and intersected classes are');
      if (token === ']' && offset > classStart) classStart = -1;
    } else if (token === '[') classStart = offset + (source[offset + 1] === '^' ? 2 : 1);
    else if (token === '.' && !dotAll.at(-1)) text = NOT_LINE_END;
    else if (token === ')' && dotAll.length > 1) dotAll.pop();
    else if (token === '(') {
      const flags = /^\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/.exec(
        source.slice(offset, offset + 24),
      );
      const current = flags?.[2]?.includes('s')
        ? false
        : !!flags?.[1]!.includes('s') || dotAll.at(-1)!;
      if (flags?.[3] === ')') dotAll.pop();
      dotAll.push(current);
      if (flags) {
        token = flags[0];
        if (token.includes('U')) throw refuse('the flag `U` is');
        // Java's `u` asks for the Unicode case folding that RE2 always does.
        text = token === '(?u)' ? '' : token.replace('u', '');
      }
    }
    result += text;
    offset += token.length;
  }
  return result;
}

function translateEscape(token: string, inClass: boolean): string {
  const asClass = (members: string) => (inClass ? members : `[${members}]`);
  const letter = token[1];
  if (letter === 's') return asClass('[:space:]');
  if (letter === 'S') return asClass('[:^space:]');
  if (letter === 'v') return asClass(VERTICAL_SPACE);
  if (letter === 'u' && token.length > 2) {
    const units = token
      .split('\\u')
      .slice(1)
      .map((hex) => parseInt(hex, 16));
    return `\\x{${String.fromCharCode(...units)
      .codePointAt(0)!
      .toString(16)}}`;
  }
  const name = letter === 'p' || letter === 'P' ? ASCII_CLASSES.get(token.slice(3, -1)) : undefined;
  return name ? asClass(`[:${letter === 'P' ? '^' : ''}${name}:]`) : token;
}
