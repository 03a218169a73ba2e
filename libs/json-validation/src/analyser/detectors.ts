import { unusedScope } from './unused-scope.js';
import type { Detector } from './warning.js';

/** The warnings that need no proof, and no other rule set. */
export const DETECTORS: readonly Detector[] = [unusedScope];
