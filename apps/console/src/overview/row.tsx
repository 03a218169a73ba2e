// One rule set in the list: what it says, where it applies, and what it has done.
import type { RuleSet } from 'nestjs-json-validation';
import { WindowBadge } from '../dates/window-state';
import { summary } from '../form/sentences';
import { live, scopesOf } from '../live';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { count } from '../words';

export function Row({ ruleSet, isBroken }: { ruleSet: RuleSet; isBroken: boolean }) {
  const { status, warnings, schema, fixed } = useStore(live);
  const { name, mode = 'enforce' } = ruleSet;
  const tallies = status!.counters.ruleSets;
  const counts = Object.entries<number>(Object.hasOwn(tallies, name) ? { ...tallies[name] } : {})
    .filter(([, value]) => value > 0)
    .map(([word, value]) => count(value, word === 'errors' ? 'error' : word, word));
  const own = warnings.filter((warning) => warning.ruleSet === name);
  const says = isBroken ? 'This instance cannot load it.' : summary(ruleSet, schema);
  return (
    <>
      <div>
        <strong title={name}>{name}</strong>
        {own.length > 0 && <Badge text={count(own.length, 'warning')} kind="audit" />}
        {fixed.some((one) => one.ruleSet === ruleSet) && <Badge text="fixed" />}
        {isBroken && <Badge text="broken" kind="fail" />}
        <WindowBadge ruleSet={ruleSet} />
        <Badge text={String(mode)} />
      </div>
      <div>
        <span title={says}>{says}</span>
      </div>
      <div class="hint">
        <span>
          {scopesOf(ruleSet).join(', ') || 'everywhere'}
          {own[0] && <span class="audit"> · {own[0].message}</span>}
        </span>
        <span>{counts.join(' · ')}</span>
      </div>
    </>
  );
}
