// One `JSON.parse` of a million entries would stall requests for up to a second. So the lists that are
// members of the outermost object are cut at commas, and parsed a piece at a time.

import { isObject } from '../json/json-value.js';
import { syntaxFault } from './read-json.js';
import { scanJson } from './scan-json.js';
import { STRIDE, type Steps } from './steps.js';

/** Brackets, braces and commas for each item that is allowed: enough for an object of three members. */
const MARKS_PER_ITEM = 5;

/** Like `parseJsonInSteps`. `tooMany` is thrown, before anything is built, at more than `maxItems` in a list. */
export function* parseLongJson(text: string, maxItems: number, tooMany: () => Error): Steps<unknown> {
  /** For each list, the offsets of its brackets and of the commas between its pieces. */
  const lists: number[][] = [];
  const isInObject = /^\s*\{/.test(text);
  let cuts: number[] | undefined;
  let depth = 0;
  let items = 0;
  let marks = 0;
  const { state, offset: end } = yield* scanJson(text, true, (mark, offset) => {
    if (mark === '[' || mark === '{') {
      if (++depth === 2 && mark === '[' && isInObject) lists.push((cuts = [offset]));
      if (depth === 2) items = 1;
    } else if (mark !== ',') {
      if (depth-- === 2) cuts = void cuts?.push(offset);
    } else if (depth === 2 && cuts) {
      items++;
      if (offset - cuts.at(-1)! >= STRIDE) cuts.push(offset);
    }
    if (items > maxItems || ++marks > MARKS_PER_ITEM * maxItems + STRIDE) throw tooMany();
  });
  if (state !== '0 ' || end < text.length) throw yield* syntaxFault(text);

  // Each list leaves only its number behind, as `[0]`.
  let outline = '';
  let from = 0;
  for (const [number, list] of lists.entries()) {
    outline += text.slice(from, list[0]! + 1) + number;
    from = list.at(-1)!;
  }
  const value: unknown = JSON.parse(outline + text.slice(from));
  for (const list of isObject(value) ? Object.values(value) : []) {
    if (!Array.isArray(list)) continue;
    const own = lists[list.pop() as number]!;
    for (let i = 1; i < own.length; i++) {
      yield;
      for (const item of JSON.parse(`[${text.slice(own[i - 1]! + 1, own[i])}]`) as unknown[])
        list.push(item);
    }
  }
  return value;
}
