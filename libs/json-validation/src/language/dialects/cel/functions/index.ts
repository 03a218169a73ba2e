import { CONVERSIONS } from './conversions.js';
import type { CelFunction } from './define.js';
import { LISTS } from './lists.js';
import { MATH } from './math.js';
import { OPTIONALS } from './optionals.js';
import { STRINGS } from './strings.js';
import { TIMES } from './times.js';

/** Every function, in the order of the reference. */
export const CEL_FUNCTIONS: readonly CelFunction[] = [
  ...LISTS,
  ...STRINGS,
  ...TIMES,
  ...MATH,
  ...CONVERSIONS,
  ...OPTIONALS,
];
