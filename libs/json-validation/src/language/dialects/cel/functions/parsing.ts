// What the functions that read addresses, URLs and versions from text share.

import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { CelError, LIMIT } from '../values.js';

export type Reader<Value, More extends unknown[] = []> = (
  evaluation: EvaluationContext,
  text: string,
  ...more: More
) => Value | CelError;

/** For text that is not read, and so may or may not be valid. */
export class TooLong extends CelError {
  constructor(most: number, unit = 'characters') {
    super(`takes at most ${most} ${unit}`);
  }
}

export function andThen<Value>(read: Value | CelError, next: (value: Value) => unknown): unknown {
  return read instanceof CelError ? read : next(read);
}

/** Unread text stays an error: were it false, padding would get past `!isURL(x) || ...`. */
export function succeeds<More extends unknown[]>(
  read: Reader<unknown, More>,
): Reader<boolean, More> {
  return (...args) => {
    const value = read(...args);
    if (!(value instanceof CelError)) return true;
    return value === LIMIT || value instanceof TooLong ? value : false;
  };
}
