import { readToken } from '../../base/json/pointer.js';

/** The way to a value: names of members, and null for any element of a list. */
export type Keys = readonly (string | null)[];

/** One thing that a pipe does to a value, before the handler gets it. */
export type PipeChange = { /** What does it, in words. */ readonly by: string } & (
  | {
      readonly kind: 'converts';
      readonly to: 'number' | 'string' | 'boolean' | 'date';
      /** It also converts null and lists, as `Number()` and `String()` do. */
      readonly takesAnything?: boolean;
    }
  /** A function of the host's. Its source text is all that is known of it. */
  | { readonly kind: 'transforms'; readonly source: string }
  /** `value` is undefined if it is not known. */
  | { readonly kind: 'defaults'; readonly value: unknown }
);

/** A function that gets a whole object is taken to change only the members that it names. */
export function transformOf(by: string, source: string, below: Keys): PipeChange[] {
  const name = below.findLast((key) => key !== null);
  const reaches = name === undefined || source.includes(name) || source.includes('JSON.parse');
  return reaches ? [{ kind: 'transforms', by, source }] : [];
}

/** The default of a value, as that of what stands below it. */
export function defaultOf(by: string, whole: unknown, below: Keys): PipeChange[] {
  const value = below.reduce((holder, key) => readToken(holder, key ?? '0'), whole);
  return value !== undefined || below.length === 0 ? [{ kind: 'defaults', by, value }] : [];
}
