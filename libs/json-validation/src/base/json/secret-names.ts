// Which members of a payload hold secrets, judged by their names.

import { isBytes, isContainer, isList, keysOf, withoutDate } from './json-value.js';

/** Stands in for a value that must not be shown. */
export const HIDDEN = '(hidden)';

/** Says whether a container's member or element is secret. */
export type Mask = (container: object, key: string | number) => boolean;

/** Found anywhere in a name, whatever its case and separators. */
const PARTS =
  /password|passphrase|secret|token|apikey|privatekey|accesskey|authorization|credential|cardnumber|creditcard|sessionid|cookie|^(?:cvv|cvc|pin)$/;
/** Too short for that: `shipping` holds `pin`. */
const WORDS = ['pwd', 'passwd', 'passcode', 'otp', 'jwt', 'ssn', 'cvv', 'cvc', 'pin'];
/** The sender chooses the names, so a longer one is not searched, and counts as secret. */
const LONGEST = 1000;

/** Payloads repeat their names, and looking one up is ten times quicker than searching it. */
const known = new Map<string, boolean>();
const MOST_KNOWN = 1000;

export function isSecretName(name: string): boolean {
  if (name.length > LONGEST) return true;
  let isSecret = known.get(name);
  if (isSecret === undefined) {
    if (known.size === MOST_KNOWN) known.clear();
    isSecret =
      PARTS.test(name.toLowerCase().replace(/[^\p{L}\d]+/gu, '')) ||
      wordsOf(name).some((word) => WORDS.includes(word));
    known.set(name, isSecret);
  }
  return isSecret;
}

/** `newPINCode_2` has `new`, `pin` and `code`. */
function wordsOf(name: string): string[] {
  const words = name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

/** Under a name such as `card` or `savedCards`, a member called `number` is secret. */
export function isCardName(name: string): boolean {
  return /card/i.test(name) && wordsOf(name.slice(-LONGEST)).some((word) => /^cards?$/.test(word));
}

export function isNumberName(name: string): boolean {
  return name.length === 6 && name.toLowerCase() === 'number';
}

export const maskByName: Mask = (_, key) => typeof key === 'string' && isSecretName(key);

const DEEPEST_COPY = 512;
const MOST_BYTES_COPIED = 32;

/** A copy with its secrets replaced, and all that is too deep or too long to look at. `copies` holds those already made. */
export function masked(
  given: unknown,
  mask: Mask,
  copies = new Map<object, unknown>(),
  depth = 0,
): unknown {
  const value = withoutDate(given);
  if (!isContainer(value)) return value;
  if (depth > DEEPEST_COPY || (isBytes(value) && value.length > MOST_BYTES_COPIED)) return HIDDEN;
  if (copies.has(value)) return copies.get(value);
  const part = (key: string | number, child: unknown) =>
    mask(value, key) ? HIDDEN : masked(child, mask, copies, depth + 1);
  const copy = isList(value)
    ? value.map((child, index) => part(index, child))
    : Object.fromEntries(keysOf(value).map((key) => [key, part(key, value[key])]));
  copies.set(value, copy);
  return copy;
}
