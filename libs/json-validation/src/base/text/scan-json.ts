// Walks JSON text in steps and builds no values, to find what `JSON.parse` does not tell: a duplicate
// key, and the place where the text stops being JSON.

import { quote } from '../json/quote.js';
import { STRIDE, type Steps } from './steps.js';
import { faultAt } from './text-document.js';

/** Each state is named by a short text that would put any JSON parser in it. */
type State = '' | '0 ' | '[' | '[0 ' | '[0,' | '{' | '{""' | '{"":' | '{"":0 ' | '{"":0,';

interface Stop {
  readonly state: State;
  /** The start of the first token that does not fit, or the end of the text. */
  readonly offset: number;
  /** If that token is a string, where its sound part ends. */
  readonly soundUntil?: number;
}

const LITERAL =
  /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![^ \t\r\n,\]}])/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

export function* scanJson(text: string, refuseDuplicates: boolean): Steps<Stop> {
  const open = new OpenContainers();
  let state: State = '';
  let pauseAt = STRIDE;
  for (let offset = 0, end = 0; ; offset = end) {
    if (offset > pauseAt) {
      yield;
      pauseAt = offset + STRIDE;
    }
    const first = text[end++];
    if (first === ' ' || first === '\n' || first === '\r' || first === '\t') continue;
    const wantsValue = state === '' || state === '[' || state === '[0,' || state === '{"":';

    if (first === '"') {
      for (let code; (code = text.charCodeAt(end)) >= 32 && code !== 34;) {
        const next = code === 92 ? endOf(ESCAPE, text, end) : end + 1;
        if (next === 0) break;
        if ((end = next) > pauseAt) {
          yield;
          pauseAt = end + STRIDE;
        }
      }
      const wantsKey: boolean = state === '{' || state === '{"":0,';
      if (text[end] !== '"' || !(wantsKey || wantsValue)) return { state, offset, soundUntil: end };
      end++;
      if (wantsKey && refuseDuplicates) {
        const key = JSON.parse(text.slice(offset, end)) as string;
        if (!open.addKey(key)) throw yield* faultAt(text, offset, `duplicate key ${quote(key)}`);
      }
      state = wantsKey ? '{""' : open.afterValue();
    } else if (first === ':' && state === '{""') state = '{"":';
    else if (first === ',' && state === '[0 ') state = '[0,';
    else if (first === ',' && state === '{"":0 ') state = '{"":0,';
    else if (first === ']' && (state === '[' || state === '[0 ')) state = open.leave();
    else if (first === '}' && (state === '{' || state === '{"":0 ')) state = open.leave();
    else if (wantsValue && (first === '[' || first === '{')) state = open.enter(first);
    else if (wantsValue && (end = endOf(LITERAL, text, offset)) > 0) state = open.afterValue();
    else return { state, offset };
  }
}

/** Where a match at this offset ends, or 0. */
function endOf(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** The lists and objects around a place. A text may open millions, so lists are only counted. */
class OpenContainers {
  /** The keys of each open object. It gets a set when it has two. */
  private readonly keys: (Set<string> | string | undefined)[] = [];
  private readonly outerLists: number[] = [];
  /** Lists that are open inside the innermost object. */
  private lists = 0;

  enter(bracket: '[' | '{'): State {
    if (bracket === '[') this.lists++;
    else {
      this.keys.push(undefined);
      this.outerLists.push(this.lists);
      this.lists = 0;
    }
    return bracket;
  }

  leave(): State {
    if (this.lists > 0) this.lists--;
    else {
      this.keys.pop();
      this.lists = this.outerLists.pop()!;
    }
    return this.afterValue();
  }

  afterValue(): State {
    return this.lists > 0 ? '[0 ' : this.keys.length > 0 ? '{"":0 ' : '0 ';
  }

  /** False if the innermost object has the key already. */
  addKey(key: string): boolean {
    const last = this.keys.length - 1;
    const known = this.keys[last];
    if (typeof known === 'object') return known.size < known.add(key).size;
    this.keys[last] = known === undefined ? key : new Set([known, key]);
    return known !== key;
  }
}
