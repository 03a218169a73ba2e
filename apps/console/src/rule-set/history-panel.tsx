// The revisions of a rule set, each with what it changed.
import { useState } from 'preact/hooks';
import type { HistoryEntry } from '../answers';
import { api } from '../api';
import { RuleSetDifferences } from '../changes/difference-list';
import { format } from '../json-text';
import { mayWriteRuleSet } from '../rights';
import { Badge } from '../ui/badge';
import { usePages } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { timeOf } from '../words';
import { mayChange } from './access';
import type { Base } from './draft';

const PAGE = 30;

type OnRollback = (entry: HistoryEntry) => unknown;

export function describeRevision({ at, author }: HistoryEntry): string {
  return `${timeOf(at)}${author ? ` by ${author}` : ''}`;
}

export function textOf(entry: HistoryEntry): string {
  return entry.ruleSet ? format(entry.ruleSet) : '';
}

export function HistoryPanel({ base, onRollback }: { base: Base; onRollback: OnRollback }) {
  const { items, failure, hasMore, more } = usePages<HistoryEntry>(
    `${base.revision} ${base.mode} ${base.name}`,
    PAGE,
    (last) => api.revisions(base.name, PAGE, last?.revision),
  );
  if (!items) return <Waiting failure={failure} />;
  // The last one waits for the next page, which has the revision that it changed.
  const shown = hasMore ? items.slice(0, -1) : items;
  return (
    <>
      {shown.map((entry, index) => (
        <Item
          key={entry.revision}
          entry={entry}
          previous={items[index + 1]}
          isNewest={index === 0}
          mayRollBack={mayChange(base) && mayWriteRuleSet(entry.ruleSet?.mode)}
          onRollback={onRollback}
        />
      ))}
      {failure && <Waiting failure={failure} />}
      {hasMore && <button onClick={more}>Show older</button>}
    </>
  );
}

interface ItemProps {
  entry: HistoryEntry;
  previous: HistoryEntry | undefined;
  isNewest: boolean;
  mayRollBack: boolean;
  onRollback: OnRollback;
}

function Item({ entry, previous, isNewest, mayRollBack, onRollback }: ItemProps) {
  const [isOpen, setOpen] = useState(isNewest);
  const { revision, ruleSet } = entry;
  return (
    <details class="revision" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <strong>Revision {revision}</strong> {!ruleSet && <Badge text="deleted" kind="fail" />}
        {ruleSet && isNewest && <Badge text="current" kind="pass" />}{' '}
        <span class="hint">{describeRevision(entry)}</span>
      </summary>
      {isOpen && ruleSet && !isNewest && mayRollBack && (
        <button onClick={() => onRollback(entry)}>Roll back to revision {revision}</button>
      )}
      {isOpen && <RuleSetDifferences before={previous?.ruleSet} after={ruleSet} />}
    </details>
  );
}
