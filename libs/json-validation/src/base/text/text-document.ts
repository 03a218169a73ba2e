import { lazy } from '../libraries/lazy.js';
import { finish, STRIDE, type Steps } from './steps.js';

/** Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A value read from text, which remembers where its parts stood. */
export interface TextDocument {
  readonly value: unknown;
  /** Where the pointer leads, or the nearest enclosing value if it leads nowhere. */
  locate(pointer: string): Position;
}

/** Text that cannot be read, or that could be read in more than one way. */
export class TextFault extends Error {
  constructor(
    readonly reason: string,
    readonly position: Position,
  ) {
    super(`line ${position.line}, column ${position.column}: ${reason}`);
  }
}

export function positionAt(text: string, offset: number): Position {
  return finish(countLines(text, offset));
}

/** Like `positionAt`, for many offsets in one text. Its lines are counted once, when first needed. */
export function positionsIn(text: string): (offset: number) => Position {
  const lineStarts = lazy(() => [
    0,
    ...Array.from(text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length),
  ]);
  return (offset) => {
    const starts = lineStarts();
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  };
}

export function* faultAt(text: string, offset: number, reason: string): Steps<TextFault> {
  return new TextFault(reason, yield* countLines(text, offset));
}

function* countLines(text: string, offset: number): Steps<Position> {
  const before = text.slice(0, offset);
  const breaks = /\r\n?|\n/g;
  let line = 1;
  let start = 0;
  for (; breaks.test(before); line++) {
    start = breaks.lastIndex;
    if (line % STRIDE === 0) yield;
  }
  return { line, column: before.length - start + 1 };
}
