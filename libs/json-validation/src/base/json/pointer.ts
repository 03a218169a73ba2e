// JSON Pointers (RFC 6901).

import { elementAt, isList, member } from './json-value.js';

export function escapeToken(key: string | number): string {
  if (typeof key === 'number') return String(key);
  if (!key.includes('~') && !key.includes('/')) return key;
  return key.replaceAll('~', '~0').replaceAll('/', '~1');
}

/** The offset of the first character that RFC 6901 forbids, or -1. */
export function pointerFault(pointer: string): number {
  return pointer === '' || pointer.startsWith('/') ? pointer.search(/~(?![01])/) : 0;
}

export function pointerTokens(pointer: string): string[] {
  const tokens = pointer.split('/').slice(1);
  return tokens.map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function isIndexToken(token: string): boolean {
  return /^(?:0|[1-9]\d{0,14})$/.test(token);
}

/** A token of digits is an index in an array and a name in an object. */
export function readToken(value: unknown, token: string): unknown {
  if (!isList(value)) return member(value, token);
  return isIndexToken(token) ? elementAt(value, Number(token)) : undefined;
}
