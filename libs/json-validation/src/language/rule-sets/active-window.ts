// The time in which a rule set is active: from its `activeFrom`, and before its `activeUntil`.

import type { IssueCollector } from '../../base/issues/issue-collector.js';
import { parseNow } from '../../base/json/instant.js';
import { member } from '../../base/json/json-value.js';
import { soundField } from './rule-set-fields.js';

/** In milliseconds since 1970. An open end is infinite. */
export interface ActiveWindow {
  readonly from: number;
  readonly until: number;
}

/** A window with any fault is no window, so that a fault can never switch a rule set off. */
export function readWindow(ruleSet: unknown, issues: IssueCollector): ActiveWindow | undefined {
  const end = (key: 'activeFrom' | 'activeUntil', open: number) =>
    member(ruleSet, key) === undefined ? open : parseNow(soundField(ruleSet, key));
  const [from, until] = [end('activeFrom', -Infinity), end('activeUntil', Infinity)];
  if (from === undefined || until === undefined) return undefined;
  if (from >= until) return issues.at('activeUntil').add('must be later than `activeFrom`');
  return Number.isFinite(from) || Number.isFinite(until) ? { from, until } : undefined;
}

/** The field by which a rule set is skipped now, if any. Without a window, the clock is not read. */
export function closedBy(
  window: ActiveWindow | undefined,
  clock: { readonly now: number },
): 'activeFrom' | 'activeUntil' | undefined {
  if (!window) return undefined;
  if (clock.now < window.from) return 'activeFrom';
  return clock.now >= window.until ? 'activeUntil' : undefined;
}

export function overlap(one: ActiveWindow | undefined, other: ActiveWindow | undefined): boolean {
  return !one || !other || (one.from < other.until && other.from < one.until);
}
