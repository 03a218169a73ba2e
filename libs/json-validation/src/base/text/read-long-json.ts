// One `JSON.parse` of a million entries would stall requests, and so would making one string of them.
// So the lists that are members of the outermost object are cut at commas, and read a piece at a time.

import type { JsonObject } from '../json/json-value.js';
import { decode, decodeInSteps, detectEncoding } from './decode.js';
import { parseJson, parseJsonInSteps } from './read-json.js';
import { STRIDE, type Steps } from './steps.js';
import { TextFault } from './text-document.js';

/** Opening brackets and commas for each item that is allowed: enough for an object of three members. */
const MARKS_PER_ITEM = 4;
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\,[]{}');

/** A list, as the offsets of its brackets and of the commas between its pieces. */
type Cuts = number[];

/** `tooMany` is thrown, before anything is built, at more than `maxItems` in a list. */
export function* parseLongJson(
  bytes: Uint8Array,
  maxItems: number,
  tooMany: () => Error,
): Steps<unknown> {
  if (detectEncoding(bytes) === 'utf-8') {
    const lists = yield* findLists(bytes, maxItems);
    if (!lists) throw tooMany();
    try {
      if (lists.length > 0) return yield* parsePieces(bytes, lists);
    } catch (error) {
      // Only the whole text can tell the line of a fault.
      if (!(error instanceof TextFault)) throw error;
    }
  }
  return yield* parseJsonInSteps(yield* decodeInSteps(bytes));
}

/** It checks no syntax. In UTF-8, no byte of a longer character looks like ASCII. */
function* findLists(bytes: Uint8Array, maxItems: number): Steps<Cuts[] | undefined> {
  const lists: Cuts[] = [];
  let cuts: Cuts | undefined;
  let [depth, items, marks] = [0, 0, 0];
  let [inObject, inString] = [false, false];
  for (let at = 0, pauseAt = 0; at < bytes.length; at++) {
    if (at >= pauseAt) {
      yield;
      pauseAt = at + STRIDE;
    }
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += Number(byte === BACKSLASH);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      marks++;
      if (++depth === 1) inObject = byte === OPEN_OBJECT;
      else if (depth === 2 && inObject && byte === OPEN_LIST) [cuts, items] = [[at], 1];
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth-- !== 2 || !cuts) continue;
      lists.push([...cuts, at]);
      cuts = undefined;
    } else if (byte === COMMA) {
      marks++;
      if (depth === 2 && cuts) {
        items++;
        if (at - cuts.at(-1)! >= STRIDE) cuts.push(at);
      }
    }
    if (items > maxItems || marks > MARKS_PER_ITEM * maxItems + STRIDE) return undefined;
  }
  return lists;
}

function* parsePieces(bytes: Uint8Array, lists: readonly Cuts[]): Steps<unknown> {
  const textOf = (from: number, to?: number) => decode(bytes.subarray(from, to), 'utf-8');
  // Each list leaves only its number behind, as `[0]`.
  let outline = '';
  let from = 0;
  for (const [number, cuts] of lists.entries()) {
    outline += textOf(from, cuts[0]! + 1) + number;
    from = cuts.at(-1)!;
    yield;
  }
  const value = (yield* parseJsonInSteps(outline + textOf(from))) as JsonObject;
  for (const list of Object.values(value)) {
    if (!Array.isArray(list)) continue;
    const cuts = lists[list.pop() as number]!;
    for (let i = 1; i < cuts.length; i++) {
      yield;
      const piece = parseJson(`[${textOf(cuts[i - 1]!, cuts[i]).slice(1)}]`) as unknown[];
      if (piece.length === 0 && cuts.length > 2)
        throw new TextFault('a comma too many', { line: 1, column: 1 });
      for (const item of piece) list.push(item);
    }
  }
  return value;
}
