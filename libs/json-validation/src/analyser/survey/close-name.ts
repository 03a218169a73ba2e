// Where a shape is open, any name may be right. So only a slip of the fingers counts as close here, and
// not a name that differs by a word or a number, as `createdBy` does from `createdAt`.

import { levenshtein } from '../../base/libraries/libraries.js';
import type { Shape } from '../shapes/shape.js';

const LONGEST_NAME = 100;

const folded = (name: string) => name.toLowerCase().replace(/[_-]/g, '');
const withoutDigits = (name: string) => name.replace(/\d/g, '');
const sorted = (name: string) => name.split('').sort().join('');

/** How many slips lead from one folded name to the other. Infinity if that is not how they differ. */
function slips(one: string, other: string): number {
  if (one === other) return 0;
  const length = Math.max(one.length, other.length);
  if (length < 4 || Math.abs(one.length - other.length) > 2) return Infinity;
  const distance = levenshtein().distance(one, other);
  if (distance > 2 || withoutDigits(one) === withoutDigits(other)) return Infinity;
  if (distance === 1 || sorted(one) === sorted(other)) return 1;
  const addsWord = one.includes(other) || other.includes(one);
  return length >= 8 && one.length !== other.length && !addsWord ? 2 : Infinity;
}

const answers = new WeakMap<Shape, Map<string, string | undefined>>();

/** The declared name that this one is close to. Undefined if it is itself declared. */
export function closeName(name: string, shape: Shape): string | undefined {
  const known = answers.get(shape) ?? answers.set(shape, new Map()).get(shape)!;
  if (!known.has(name)) {
    const names = name.length > LONGEST_NAME || shape.names().includes(name) ? [] : shape.names();
    const counts = names.map((other) => slips(folded(name), folded(other)));
    known.set(name, names[counts.indexOf(counts.reduce((one, other) => Math.min(one, other), 2))]);
  }
  return known.get(name);
}
