// Turns what somebody types into JSON text of the intended type, digit for digit.

import type { FieldHint } from './fields';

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

/** Text that is not of the kind stays text, for the control or the server to point out. */
export function toJson(typed: string, kind: Kind | undefined): string {
  const bare = typed.trim();
  if (kind === 'number') {
    const tidy = bare
      .replace(/^\+/, '')
      .replace(/^(-?)0+(?=\d)/, '$1')
      .replace(/^(-?)(?=\.\d)/, (sign) => `${sign}0`)
      .replace(/\.$/, '');
    if (NUMBER.test(tidy)) return tidy;
  }
  if (kind === undefined && NUMBER.test(bare)) return bare;
  if (kind !== 'string' && kind !== 'number' && /^(?:true|false)$/.test(bare)) return bare;
  return JSON.stringify(typed);
}

/** The values in pasted or typed text: one a line, or else between commas. Quotes make text. */
export function toJsonList(typed: string, kind: Kind | undefined): string[] {
  const parts = /[\n\t]/.test(typed.trim())
    ? typed.split(/[\n\t]/)
    : (typed.match(/\s*"(?:[^"\\]|\\.)*"\s*(?=,|$)|[^,]+/g) ?? []);
  return parts
    .map((part) => part.trim())
    .filter(Boolean)
    .map((part) => (part.startsWith('"') && isJson(part) ? part : toJson(part, kind)));
}

export function kindOf(type: string | undefined): Kind | undefined {
  return type === 'array' || type === 'object' ? 'json' : (type as Kind | undefined);
}

/** The kind that is typed for a field, if it has but one. */
export function kindFor(hint: Pick<FieldHint, 'types'> | undefined): Kind | undefined {
  return hint?.types.length === 1 ? kindOf(hint.types[0]) : undefined;
}
