import type { Detector } from '../survey/warning.js';
import { bodyInEach } from './body-in-each.js';
import { caseGap } from './case-gap.js';
import { celError } from './cel-error.js';
import { changedByPipe } from './changed-by-pipe.js';
import { hiddenRow } from './hidden-row.js';
import { lengthOfEach } from './length-of-each.js';
import { lostDigits } from './lost-digits.js';
import { numberAsText } from './number-as-text.js';
import { oddValue } from './odd-value.js';
import { otherHandler } from './other-handler.js';
import { pathOnList } from './path-on-list.js';
import { patternSlashes } from './pattern-slashes.js';
import { skippedMethod } from './skipped-method.js';
import { testWithoutNow } from './test-without-now.js';
import { textOrder } from './text-order.js';
import { typeMismatch } from './type-mismatch.js';
import { unknownField } from './unknown-field.js';
import { unusedScope } from './unused-scope.js';

/** The warnings that need no proof, and no other rule set. */
export const DETECTORS: readonly Detector[] = [
  unknownField,
  celError,
  typeMismatch,
  lostDigits,
  numberAsText,
  pathOnList,
  lengthOfEach,
  bodyInEach,
  patternSlashes,
  caseGap,
  textOrder,
  oddValue,
  testWithoutNow,
  unusedScope,
  // These can use up a rule set's allowance of work on a host with many handlers, so they come last.
  skippedMethod,
  changedByPipe,
  otherHandler,
  // So can this, on a very long table.
  hiddenRow,
];
