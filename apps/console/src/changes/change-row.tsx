// One line of the change log, which opens to say what changed.
import type { ListEntry } from 'nestjs-json-validation';
import { useState } from 'preact/hooks';
import type { ListRevision, LoggedChange } from '../answers';
import { api } from '../api';
import { exactly, momentInWords } from '../form/value-words';
import { labelOf } from '../form/wording';
import { useAnswer } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { count } from '../words';
import { addressOf, BringBack, NOUNS } from './deleted';
import { DifferenceList, RuleSetDifferences } from './difference-list';
import type { Difference } from './differences';

export function ChangeRow({ logged }: { logged: LoggedChange }) {
  const [isOpen, setOpen] = useState(false);
  const { at, author, change, kind, name } = logged;
  return (
    <li>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <time class="hint" dateTime={at}>
            {new Date(at).toLocaleTimeString(undefined, { timeStyle: 'short' })}
          </time>{' '}
          {author ?? 'Somebody'}{' '}
          <span class={change === 'deleted' ? 'bad' : undefined}>{change}</span> the {NOUNS[kind]}{' '}
          <strong>{name}</strong>
        </summary>
        {isOpen && (kind === 'list' ? <OfList {...logged} /> : <OfRuleSet {...logged} />)}
        <a href={addressOf(logged)}>Open the {NOUNS[kind]}</a>
      </details>
      {change === 'deleted' && <BringBack deletion={logged} />}
    </li>
  );
}

function OfRuleSet({ name, revision }: LoggedChange) {
  const { value, failure } = useAnswer(name, () => api.revisions(name, 2, revision + 1));
  if (!value) return <Waiting failure={failure} />;
  const [after, before] = value;
  if (after?.revision !== revision || !(after.ruleSet ?? before?.ruleSet)) return <NotKept />;
  return <RuleSetDifferences before={before?.ruleSet} after={after.ruleSet} />;
}

function OfList({ name, revision }: LoggedChange) {
  const { value, failure } = useAnswer(name, () => api.listRevisions(name, 2, revision + 1));
  if (!value) return <Waiting failure={failure} />;
  const [after, before] = value;
  if (after?.revision !== revision || 'damaged' in after) return <NotKept />;
  const known = before && !('damaged' in before) ? before : undefined;
  return <DifferenceList found={listDifferences(known, after)} />;
}

function NotKept() {
  return <p class="bad">The history cannot say what this change was.</p>;
}

function entryInWords(entry: ListEntry): string {
  if (typeof entry !== 'object') return exactly(entry);
  const { value, until, note } = entry;
  const more = [until && `until ${momentInWords(until)}`, note && `note ${exactly(note)}`];
  return [exactly(value), ...more].filter(Boolean).join(' ');
}

type Sound = Exclude<ListRevision, { damaged: true }>;

function listDifferences(before: Sound | undefined, after: Sound): Difference[] {
  const { change, size = 0, addedCount = 0, removedCount = 0 } = after;
  const entries = (total: number) => count(total, 'entry', 'entries');
  if (change === 'deleted')
    return [{ label: 'It held', was: entries(before?.size ?? removedCount) }];
  const old = change === 'changed' ? before : undefined;
  const found: Difference[] = (['type', 'description'] as const)
    .filter((key) => old?.[key] !== after[key])
    .map((key) => ({
      label: labelOf(key),
      was: old && exactly(old[key]),
      now: exactly(after[key]),
    }));
  const some = (total: number, sample: readonly ListEntry[] = []) =>
    sample.map(entryInWords).join('; ') +
    (total > sample.length ? ` and ${(total - sample.length).toLocaleString()} more` : '');
  // An entry that only gets another note or end counts as added.
  const verb = (old?.size ?? 0) + addedCount - removedCount === size ? 'Added' : 'Added or changed';
  if (removedCount > 0)
    found.push({
      label: `Removed ${entries(removedCount)}`,
      was: some(removedCount, after.removed),
    });
  if (addedCount > 0)
    found.push({ label: `${verb} ${entries(addedCount)}`, now: some(addedCount, after.added) });
  return found;
}
