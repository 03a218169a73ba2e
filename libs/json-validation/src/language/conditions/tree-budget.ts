import type { IssueCollector } from '../../base/issues/issue-collector.js';
import type { Limits } from '../../base/runtime/limits.js';

/** Counts the conditions of one rule set against its limits, whatever format they come in. */
export class TreeBudget {
  private count = 0;

  constructor(private readonly limits: Limits) {}

  /** Whether one more condition may stand at this depth, which is 1 at the top. */
  allows(depth: number, issues: IssueCollector): boolean {
    const { maxNesting, maxConditions } = this.limits;
    if (++this.count === maxConditions + 1)
      issues.add(`more than ${maxConditions} conditions (limits.maxConditions)`);
    if (this.count > maxConditions) return false;
    if (depth > maxNesting)
      issues.add(`conditions nested more than ${maxNesting} deep (limits.maxNesting)`);
    return depth <= maxNesting;
  }
}
