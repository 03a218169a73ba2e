import { isObject } from '../json/json-value.js';
import { quote } from '../json/quote.js';

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses this way, with no message.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  if (isObject(error) && typeof error.message === 'string') return error.message;
  return typeof error === 'string' ? error : quote(error);
}
