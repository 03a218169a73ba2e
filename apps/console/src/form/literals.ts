// Turns what somebody types into JSON text of the intended type, digit for digit.

import { trimCell } from '../../../../libs/json-validation/src/base/text/read-csv';
import type { FieldHint } from './fields';
import { losesDigits, readNumber, type Doubt } from './read-number';

/** Without a kind, whatever is spelt as a JSON number is one, so `01067` is text. */
export type Kind = 'string' | 'number' | 'boolean' | 'null' | 'json';

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Gives JSON text, or what must be asked first. */
export function readValue(typed: string, kind: Kind | undefined): string | Doubt {
  const bare = typed.trim();
  if (kind === 'string') return JSON.stringify(typed);
  if (kind === 'number') return readNumber(typed);
  if (/^(?:true|false)$/.test(bare)) return bare;
  if (kind === undefined) {
    const number = readNumber(typed);
    // Postcodes, telephone numbers and ordinals are text.
    const isCode = /^(?:0\d+|\+\d+|\d+\.)$/.test(bare);
    const isNumber = typeof number === 'string' || number.readings.length > 0 || NUMBER.test(bare);
    if (isNumber && !isCode) return number;
  }
  return JSON.stringify(typed);
}

/** The values in typed text, between commas. A comma that may be part of a number is left in. */
export function splitValues(typed: string, kind: Kind | undefined): string[] {
  const parts = typed.match(/\s*"(?:[^"\\]|\\.)*"\s*(?=,|$)|(?:[^,]|(?<=\d),(?=\d))+/g) ?? [];
  const staysWhole = (part: string) => {
    const value = readValue(part, kind);
    const isNumber = typeof value !== 'string' && value.readings.length > 0;
    return isQuoted(part) || isNumber || (kind === 'number' && /\d,\d{3}(?!\d)/.test(part));
  };
  return parts
    .map(trimCell)
    .flatMap((part) => (staysWhole(part) ? part : part.split(',').map(trimCell)))
    .filter(Boolean);
}

const isQuoted = (part: string) => part.startsWith('"') && isJson(part);

/** One value of a list, in which quotes make text. */
export function readEntry(part: string, kind: Kind | undefined): string | Doubt {
  if (isQuoted(part)) return part;
  // No reading would mend it, so it goes in with all its digits, where it is marked as a fault.
  if (NUMBER.test(part) && losesDigits(part)) return kind === 'number' ? part : `"${part}"`;
  return readValue(part, kind);
}

export function kindOf(type: string | undefined): Kind | undefined {
  return type === 'array' || type === 'object' ? 'json' : (type as Kind | undefined);
}

/** The kind that is typed for a field, if it has but one. */
export function kindFor(hint: Pick<FieldHint, 'types'> | undefined): Kind | undefined {
  return hint?.types.length === 1 ? kindOf(hint.types[0]) : undefined;
}
