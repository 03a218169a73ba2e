// Who changed what and when, by day. The list moves only when asked to, so that it can be read.
import { useState } from 'preact/hooks';
import { Filter } from '../activity/filters';
import type { LoggedChange } from '../answers';
import { api } from '../api';
import { live } from '../live';
import { changeQuery, links, route } from '../router';
import { useStore } from '../store';
import { Empty } from '../ui/empty';
import { useAnswer, usePages } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { ChangeRow } from './change-row';
import { nameMatches, readChanges } from './read-changes';

const PAGE = 50;
/** People are offered from this many of the newest changes. */
const RECENT = 5000;
const DAYS = [
  ['0', 'Today'],
  ['1', 'Since yesterday'],
  ['7', 'Since a week ago'],
  ['30', 'Since 30 days ago'],
] as const;
const WHAT = [
  ['rule-set', 'Rule sets'],
  ['list', 'Lists'],
  ['deleted', 'Deleted'],
] as const;

function startOfDay(daysAgo: number): Date {
  const now = new Date();
  return new Date(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo);
}

function dayOf(at: string): string {
  const day = new Date(at);
  const ago = [0, 1].findIndex((days) => startOfDay(days).toDateString() === day.toDateString());
  return ['Today', 'Yesterday'][ago] ?? day.toLocaleDateString(undefined, { dateStyle: 'full' });
}

function byDay(changes: LoggedChange[]): [day: string, changes: LoggedChange[]][] {
  const days = new Map<string, LoggedChange[]>();
  for (const change of changes) {
    const day = dayOf(change.at);
    days.set(day, [...(days.get(day) ?? []), change]);
  }
  return [...days];
}

export function ChangesPage() {
  const { revision } = useStore(live).status!;
  const { q = '', days, person, what } = useStore(route).query;
  const [shownRevision, setShownRevision] = useState(revision);
  const since = days && /^\d+$/.test(days) ? startOfDay(Number(days)).getTime() : 0;
  const matches = ({ name, author, kind, change }: LoggedChange) =>
    nameMatches(name, q) &&
    (!person || author === person) &&
    (!what || what === kind || what === change);
  const { items, failure, hasMore, more } = usePages<LoggedChange>(
    JSON.stringify([q, days, person, what, shownRevision]),
    PAGE,
    (last) => readChanges({ matches, since, most: PAGE, before: last?.revision }),
  );
  const recent = useAnswer(String(shownRevision), () => api.changes(RECENT)).value ?? [];
  const people = new Set([...recent, ...(items ?? [])].flatMap(({ author }) => author ?? []));
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>Changes</h1>
          <p class="hint">Who changed which rule set or list. Open a change to read what it did.</p>
        </div>
        {revision !== shownRevision && (
          <button onClick={() => setShownRevision(revision)}>Show newer changes</button>
        )}
      </div>
      <div class="filters" role="search">
        <label>
          Name
          <input
            type="search"
            placeholder="Of a rule set or list"
            value={q}
            onInput={(event) => changeQuery({ q: event.currentTarget.value })}
          />
        </label>
        <Filter label="When" name="days" options={DAYS} />
        <Filter
          label="Person"
          name="person"
          options={[...people].sort().map((one) => [one, one])}
        />
        <Filter label="What" name="what" options={WHAT} />
      </div>
      {items?.length === 0 &&
        (q || days || person || what ? (
          <Empty title="No change matches">
            <a href={links.changes()}>Clear the filters</a>
          </Empty>
        ) : (
          <Empty title="Nothing has been changed yet" />
        ))}
      {byDay(items ?? []).map(([day, changes]) => (
        <section key={day} class="day" aria-label={day}>
          <h2>{day}</h2>
          <ul class="card flush changes">
            {changes.map((logged) => (
              <ChangeRow key={logged.revision} logged={logged} />
            ))}
          </ul>
        </section>
      ))}
      {(!items || failure) && <Waiting failure={failure} />}
      {hasMore && (
        <div class="bar">
          <button onClick={more}>Show older</button>
        </div>
      )}
    </div>
  );
}
