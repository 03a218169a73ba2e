// The half of `number-as-text` that only the text can show: YAML reads an unquoted `01067` as 1067.
// The condition tree has lost the spelling by then, so this reads the rule set as it was written.

import { isContainer, isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { escapeToken } from '../../base/json/pointer.js';
import { cut } from '../../base/json/quote.js';
import { spellingsIn } from '../../base/text/spellings.js';
import type { Finding } from '../survey/warning.js';

/** A long list has one mistake many times over. */
const MAX_FINDINGS = 100;

const NATIVE_EQUALITY = /^field-(?:(?:not-)?(?:equals|in)|contains)-(?:matcher|rule)$/;
const JSON_RULES_EQUALITY = /^(?:(?:not_)?(?:equals|in)|contains_(?:any|all))$/;
const JSON_FILTER_EQUALITY = /^(?:eq|ne|n?in|n?ct)$/;

/** Nobody writes a quantity like this, so it is a code even as a bound. */
const CODE = /^(?:0\d{2,}|\+\d{6,})$/;
/** JavaScript prints these otherwise, as `0.5` and `1e-7`, but they are plainly numbers. */
const FRACTION = /^-?\d*\.\d*[1-9]$/;

export function lostSpellings(written: unknown): Finding[] {
  const findings: Finding[] = [];
  const visit = (holder: unknown, name: string, pointer: string, inOperand: boolean): void => {
    if (!isContainer(holder)) return;
    const spellings = spellingsIn(holder);
    for (const [key, value] of Object.entries(holder)) {
      const text = spellings?.get(key);
      if (text === undefined && !isContainer(value)) continue;
      if (findings.length >= MAX_FINDINGS) return;
      const place = `${pointer}/${escapeToken(key)}`;
      const isOperand =
        inOperand || (/^values?$/.test(key) && isObject(holder) && isEquality(holder, name));
      if (text === undefined) visit(value, key, place, isOperand);
      else if (isOperand ? !FRACTION.test(text) || /^0\d/.test(text) : CODE.test(text))
        findings.push({ pointer: place, message: describe(cut(text, 60), Number(value)) });
    }
  };
  for (const half of ['matchers', 'rules']) visit(member(written, half), half, `/${half}`, false);
  return findings;
}

/** `name` is the member that holds the condition, which in JSON-Filter is its operator. */
function isEquality({ id, type, tolerance, preoperation }: JsonObject, name: string): boolean {
  // These work on numbers alone.
  if (tolerance !== undefined || preoperation !== undefined) return false;
  if (typeof id === 'string') return NATIVE_EQUALITY.test(id);
  return typeof type === 'string'
    ? JSON_RULES_EQUALITY.test(type)
    : JSON_FILTER_EQUALITY.test(name);
}

function describe(text: string, value: number): string {
  return `YAML reads \`${text}\` as the number ${value}, which never matches the text "${text}". Write \`'${text}'\` for the text, or \`${value}\` for the number`;
}
