import type { BuiltIn } from './built-in.js';
import { cel } from './cel.js';
import { allOf, anyOf, each, noneOf, some } from './combinators.js';
import { expression, filter } from './dialects.js';
import { fieldCompare } from './field-compare.js';
import { fieldContains } from './field-contains.js';
import { fieldDate } from './field-date.js';
import { fieldEquals, fieldNotEquals } from './field-equals.js';
import { fieldAbsent, fieldExists } from './field-exists.js';
import { fieldFormat } from './field-format.js';
import { fieldIn, fieldNotIn } from './field-in.js';
import { fieldLength } from './field-length.js';
import { fieldMatches } from './field-matches.js';
import { fieldNotEmpty } from './field-not-empty.js';
import { fieldRange } from './field-range.js';
import { fieldType } from './field-type.js';
import { fieldUnique } from './field-unique.js';
import { table } from './table-rule.js';

export const BUILT_INS: readonly BuiltIn[] = [
  fieldEquals,
  fieldNotEquals,
  fieldNotEmpty,
  fieldExists,
  fieldAbsent,
  fieldType,
  fieldIn,
  fieldNotIn,
  fieldCompare,
  fieldDate,
  fieldRange,
  fieldLength,
  fieldMatches,
  fieldFormat,
  fieldContains,
  fieldUnique,
  allOf,
  anyOf,
  noneOf,
  each,
  some,
  table,
  cel,
  expression,
  filter,
].flat();
