import { CONVERSIONS } from './conversions.js';
import type { CelFunction } from './define.js';
import { LISTS } from './lists.js';
import { MATH } from './math.js';
import { NETWORK } from './network.js';
import { OPTIONALS } from './optionals.js';
import { SETS } from './sets.js';
import { IN_LIST } from './shared-lists.js';
import { STRINGS } from './strings.js';
import { TIMES } from './times.js';
import { URLS } from './urls.js';
import { VERSIONS } from './versions.js';

/** Every function, in the order of the reference. */
export const CEL_FUNCTIONS: readonly CelFunction[] = [
  ...LISTS,
  ...SETS,
  IN_LIST,
  ...STRINGS,
  ...TIMES,
  ...NETWORK,
  ...URLS,
  ...VERSIONS,
  ...MATH,
  ...CONVERSIONS,
  ...OPTIONALS,
];
