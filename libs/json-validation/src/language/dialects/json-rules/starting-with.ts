// What `starts_with` means to the index. In json-rules, anything but text is simply false.

import { affordsFolding } from '../../../base/runtime/equality.js';
import type { Prefix } from '../../conditions/constraint.js';
import { UNKNOWN, type View } from '../../conditions/views.js';

const TEXT_IF_ANY: View<string> = (value) => (typeof value === 'string' ? value : undefined);

const LOWER_CASE: View<string> = (value, evaluation) => {
  if (typeof value !== 'string') return undefined;
  return affordsFolding(value, evaluation) ? value.toLowerCase() : UNKNOWN;
};

export function startingWith(start: string, ignoreCase: boolean): Prefix | undefined {
  // Here no text starts with the empty one.
  if (start === '') return undefined;
  const prefixes = [ignoreCase ? start.toLowerCase() : start];
  return {
    kind: 'prefix',
    view: ignoreCase ? LOWER_CASE : TEXT_IF_ANY,
    starts: () => ({ prefixes }),
  };
}
