// A place is a value together with the way to it, from which a violation gets its path and pointer.

import { escapeToken } from '../../base/json/pointer.js';
import { cut } from '../../base/json/quote.js';

/** A value and the way to it. */
export interface Place {
  /** Undefined where the value is missing. */
  readonly value: unknown;
  readonly parent: Place | undefined;
  /** A name, an index, or the text of a root or of a step that has no JSON Pointer. */
  readonly key: string | number | { readonly text: string };
  /** For a value that was worked out, such as a sum: visits the places that it may reveal, until true. */
  readonly sources?: (visitor: (source: Place) => boolean) => boolean;
}

/** Stands for a value that a path could not read. Conditions on it are undecidable. */
export class Unreadable {
  constructor(
    readonly reason: string,
    /** `hidden`: a limit or an undecidable filter may have left values unseen. */
    readonly cause: 'hidden' | 'wrong-type' | 'empty',
  ) {}
}

/** Stands in the context for a fact, until it is loaded and if that fails. */
export const NOT_LOADED = new Unreadable('a fact that it needs is not loaded', 'hidden');

/** Where the values of an evaluation come from. Tell them apart by a `Record`, so that none is forgotten. */
export type Source = 'body' | 'context';

/** The key of the place at which each source starts. */
export const SOURCES: Record<Source, { readonly text: string; readonly source: Source }> = {
  body: { text: '$', source: 'body' },
  context: { text: '$context', source: 'context' },
};
const BODY = SOURCES.body;
/** The key of a place whose value is the name of its parent. */
export const KEY_NAME = { text: '~' };
/** The sender chooses the keys, and a hundred violations can repeat them. */
const LONGEST = 4096;

export function bodyPlace(value: unknown): Place {
  return { value, parent: undefined, key: BODY };
}

export function sourcePlace(source: Source, evaluation: Record<Source, unknown>): Place {
  return { value: evaluation[source], parent: undefined, key: SOURCES[source] };
}

export function withValue(place: Place, value: unknown): Place {
  return { value, parent: place.parent, key: place.key };
}

export function isKeyName(place: Place): boolean {
  return place.key === KEY_NAME;
}

export function topOf(place: Place): Place {
  let top = place;
  while (top.parent) top = top.parent;
  return top;
}

export function sourceAt(place: Place): Source {
  return (topOf(place).key as (typeof SOURCES)[Source]).source;
}

/** Only the body is the sender's own. A message shows nothing from elsewhere. */
export function isInBody(place: Place): boolean {
  return topOf(place).key === BODY;
}

/** The same place, seen from the real body in which the checked document stands at `document`. */
export function within(document: Place, place: Place): Place {
  const way: Place[] = [];
  for (let at = place; at.parent; at = at.parent) way.push(at);
  return !isInBody(place)
    ? place
    : way.reduceRight((parent, step) => ({ ...step, parent }), document);
}

/** The root's key comes last. */
function keysUpFrom(place: Place): Place['key'][] {
  const keys = [];
  for (let at: Place | undefined = place; at; at = at.parent) keys.push(at.key);
  return keys;
}

/** The names of the members on the way to a place. */
export function namesTo(place: Place): string[] {
  return keysUpFrom(place)
    .filter((key) => typeof key === 'string')
    .reverse();
}

/** Most names are, and this is quicker than a regular expression. */
function isAsciiName(name: string): boolean {
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    const isLetter = (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
    if (!isLetter && (i === 0 || code < 48 || code > 57)) return false;
  }
  return name.length > 0;
}

export function formatName(name: string): string {
  if (isAsciiName(name) || /^[\p{L}_][\p{L}\d_]*$/u.test(name)) return `.${name}`;
  const escaped = JSON.stringify(name)
    .slice(1, -1)
    .replace(/\\.|'/g, (text) => (text === '\\"' ? '"' : text === "'" ? "\\'" : text));
  return `['${escaped}']`;
}

/** The concrete path: `$.items[3].sku`. */
export function formatPath(place: Place): string {
  let path = '';
  const keys = keysUpFrom(place);
  for (let i = keys.length - 1; i >= 0; i--) {
    const key = keys[i]!;
    if (typeof key === 'string') path += formatName(key.slice(0, LONGEST));
    else path += typeof key === 'number' ? `[${key}]` : key.text;
    if (path.length > LONGEST) break;
  }
  return cut(path, LONGEST);
}

/** The JSON Pointer into the body, as far as one can lead. */
export function formatPointer(place: Place): string {
  const keys = keysUpFrom(place);
  if (keys.pop() !== BODY) return '';
  let pointer = '';
  for (let i = keys.length - 1; i >= 0; i--) {
    const key = keys[i]!;
    if (typeof key === 'object' || (typeof key === 'number' && key < 0)) break;
    if (pointer.length + String(key).length > LONGEST) break;
    pointer += `/${escapeToken(key)}`;
  }
  return pointer;
}
