// Says when a rule set that is switched on does nothing, because it is outside its active window.

import type { RuleSet } from 'nestjs-json-validation';
import { parseDateTime } from '../../../../libs/json-validation/src/base/json/instant';
import { Badge } from '../ui/badge';
import { timeOf } from '../words';
import { OWN_ZONE } from './zones';

export const CLOSED = { activeFrom: 'not active yet', activeUntil: 'no longer active' };

type Props = { ruleSet: Partial<RuleSet> | undefined };

function closedEnd({ ruleSet }: Props): { key: keyof typeof CLOSED; at: number } | undefined {
  if (!ruleSet || ruleSet.mode === 'off') return undefined;
  const [from, until] = [ruleSet.activeFrom, ruleSet.activeUntil].map(
    (end) => (parseDateTime(String(end))?.seconds ?? NaN) * 1000,
  ) as [number, number];
  if (Date.now() < from) return { key: 'activeFrom', at: from };
  return Date.now() >= until ? { key: 'activeUntil', at: until } : undefined;
}

export function WindowBadge(props: Props) {
  const end = closedEnd(props);
  return end ? <Badge text={CLOSED[end.key]} /> : null;
}

export function WindowNote(props: Props) {
  const end = closedEnd(props);
  if (!end) return null;
  return (
    <p class="note audit window-note">
      The saved rule set is {CLOSED[end.key]}, so it checks no request. It{' '}
      {end.key === 'activeFrom' ? 'starts' : 'ended'} on {timeOf(end.at)} ({OWN_ZONE}).
    </p>
  );
}
