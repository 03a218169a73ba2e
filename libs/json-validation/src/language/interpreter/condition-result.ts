import type { Truth } from '../../base/runtime/truth.js';
import type { ComponentAnswer, Condition } from '../conditions/condition.js';
import type { Place } from '../paths/place.js';

/** What one condition came to at one place. Violations and explanations are views of this. */
export interface ConditionResult {
  readonly condition: Condition;
  readonly truth: Truth;
  readonly place: Place;
  /** The parts of a group, the values of a many-valued path, or the elements of a list. */
  readonly children?: readonly ConditionResult[];
  /** Children that were evaluated and not kept. */
  readonly omitted?: number;
  /** It needed only one child to hold, or none, so no one child is at fault. */
  readonly collective?: boolean;
  /** It stands for all the values of a many-valued path, which starts at `place`. */
  readonly many?: boolean;
  /** For `many`: the deepest place that holds all its values. */
  readonly branchesAt?: Place | undefined;
  readonly operand?: Place | undefined;
  /** The values by which it found its row in a table. */
  readonly keys?: readonly Place[];
  /** Why the value could not be tested. */
  readonly obstacle?: string | undefined;
  readonly answer?: ComponentAnswer | undefined;
  /** For `unique`: where the value was seen before. */
  readonly firstSeen?: Place;
}
