// Shows values inside messages. The sender chooses them, so every result is short, and the
// secrets inside an object are masked.

import {
  firstKeys,
  isBytes,
  isContainer,
  isList,
  isObject,
  typeOf,
  withoutDate,
} from './json-value.js';
import { HIDDEN, maskByName, type Mask } from './secret-names.js';

const QUOTED_LENGTH = 100;

/** Cuts text to `length` code points. */
export function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  const kept = Array.from(text.slice(0, length * 2))
    .slice(0, length)
    .join('');
  return kept.length === text.length ? text : `${kept}…`;
}

/** A value's JSON text, written no further than `length`, however large or deep the value is. */
export function jsonPrefix(value: unknown, length: number, mask = maskByName): string {
  let text = '';
  const write = (given: unknown): void => {
    const part = withoutDate(given);
    if (typeof part === 'string') text += JSON.stringify(part.slice(0, length + 1));
    else if (isList(part)) {
      text += '[';
      for (let i = 0; i < part.length && text.length <= length; i++) {
        if (i > 0) text += ',';
        write(mask(part, i) ? HIDDEN : (part[i] ?? null));
      }
      text += ']';
    } else if (isObject(part)) {
      let separator = '';
      text += '{';
      for (const key of isBytes(part) ? firstKeys(part, length) : Object.keys(part)) {
        if (text.length > length) break;
        if (part[key] === undefined) continue;
        text += `${separator}${JSON.stringify(key.slice(0, length + 1))}:`;
        separator = ',';
        write(mask(part, key) ? HIDDEN : part[key]);
      }
      text += '}';
    } else text += String(part);
  };
  write(value);
  return text;
}

/** A value as messages show it: a string as it is, anything else as JSON, both cut short. */
export function show(given: unknown, mask?: Mask): string {
  const value = withoutDate(given);
  const text = isContainer(value) ? jsonPrefix(value, QUOTED_LENGTH * 2, mask) : String(value);
  return cut(text, QUOTED_LENGTH);
}

export function quote(value: unknown, mask?: Mask): string {
  return `\`${show(value, mask)}\``;
}

/** "a string", "an array", "null". */
export function describeType(value: unknown): string {
  const type = typeOf(value);
  if (value === null || value === undefined) return type;
  return isObject(value) || isList(value) ? `an ${type}` : `a ${type}`;
}

/** Writes control characters as escapes, so that text cannot steer a terminal or forge a log line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
