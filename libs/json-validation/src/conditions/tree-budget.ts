import type { Spot } from '../issues/issue-collector.js';
import type { Limits } from '../runtime/limits.js';

/** Counts the conditions of one rule set against its limits, whatever format they come in. */
export class TreeBudget {
  private count = 0;

  constructor(private readonly limits: Limits) {}

  /** Whether one more condition may stand at this depth, which is 1 at the top. */
  admits(depth: number, spot: Spot): boolean {
    const { maxNesting, maxConditions } = this.limits;
    if (++this.count === maxConditions + 1)
      spot.fault(`more than ${maxConditions} conditions (limits.maxConditions)`);
    if (this.count > maxConditions) return false;
    if (depth > maxNesting)
      spot.fault(`conditions nested more than ${maxNesting} deep (limits.maxNesting)`);
    return depth <= maxNesting;
  }
}
