// The writes to a list. Each gives what it did as a sentence, or nothing if the user backed out.
import type { ListEntry } from 'nestjs-json-validation';
import { ImpactOf } from '../activity/impact';
import type { ListRevision, ListSummary } from '../answers';
import { api, type ListDraft } from '../api';
import { live, refresh } from '../live';
import { enforcedUsers } from '../rights';
import { links } from '../router';
import { choose, confirm } from '../ui/dialogs';
import { count } from '../words';
import { countEntries, partsOf } from './list-words';

const named = (entries: readonly ListEntry[]) =>
  entries.length === 1
    ? `“${String(partsOf(entries[0]!).value).slice(0, 80)}”`
    : countEntries(entries.length);

const someOf = (names: readonly string[]) =>
  `“${names.slice(0, 10).join('”, “')}”${names.length > 10 ? ' and others' : ''}`;

function Effect({ list, draft }: { list: ListSummary; draft: ListDraft | undefined }) {
  const users = enforcedUsers(list);
  if (users.length === 0)
    return <p>No enforced rule set uses this list, so no request is refused because of it.</p>;
  return (
    <>
      <p>
        This takes effect at once in {count(users.length, 'enforced rule set')}: {someOf(users)}.
      </p>
      {draft ? (
        <ImpactOf change={{ ruleSets: [], lists: [draft] }} />
      ) : (
        <p class="note audit">
          The impact is not known, since the history does not show every entry that would change.
        </p>
      )}
    </>
  );
}

/** Asks first if the change can alter a response. A rule set may have been enforced a moment ago. */
async function mayChange(title: string, draft: ListDraft, action: string): Promise<boolean> {
  await refresh();
  // Otherwise the change could get through, unasked, just as the server comes back.
  if (live.state.failure) throw new Error(live.state.failure);
  const list = live.state.lists.find(({ name }) => name === draft.name);
  if (!list || enforcedUsers(list).length === 0) return true;
  return confirm(title, <Effect list={list} draft={draft} />, action);
}

export async function addEntries({ name, size }: ListSummary, add: readonly ListEntry[]) {
  if (!(await mayChange(`Add ${named(add)} to “${name}”?`, { name, add }, 'Add'))) return;
  const now = await api.changeList({ name, add });
  await refresh();
  const same = now.size === size ? ' It was there already, and now has this end and note.' : '';
  return `Added ${named(add)}.${add.length === 1 ? same : ''} The list has ${countEntries(now.size!)}.`;
}

export async function changeEntry({ name }: ListSummary, entry: ListEntry) {
  const add = [entry];
  if (!(await mayChange(`Change ${named(add)}?`, { name, add }, 'Change'))) return;
  await api.changeList({ name, add });
  await refresh();
  return `Changed ${named(add)}.`;
}

export async function removeEntry({ name }: ListSummary, entry: ListEntry) {
  const remove = [partsOf(entry).value];
  if (!(await mayChange(`Remove ${named(remove)}?`, { name, remove }, 'Remove'))) return;
  await api.changeList({ name, remove });
  await refresh();
  return `Removed ${named(remove)}. History can bring it back.`;
}

export async function replaceEntries(
  { name, type, description }: ListSummary,
  entries: readonly ListEntry[],
  revision: number | undefined,
) {
  const list = { name, type, description, entries };
  if (!(await mayChange(`Replace all entries of “${name}”?`, list, 'Replace'))) return;
  await api.saveList(list, revision);
  await refresh();
  return `Replaced the entries. The list has ${countEntries(entries.length)}.`;
}

/** What undoes these revisions, newest first, if the history tells it in full. */
function undoing(list: ListSummary, later: readonly ListRevision[], to: ListRevision) {
  const { name, type } = list;
  if (to.type !== type) return undefined;
  if (to.size === 0) return { name, type, entries: [] };
  const before = new Map<string | number, ListEntry | undefined>();
  for (const [index, revision] of later.entries()) {
    const { size, added = [], removed = [], addedCount, removedCount } = revision;
    // An entry that took another's place leaves no trace of that one's end.
    const isGrowth = size === (later[index + 1] ?? to).size! + added.length - removed.length;
    if (!isGrowth || added.length !== addedCount || removed.length !== removedCount) return;
    for (const entry of added) before.set(partsOf(entry).value, undefined);
    for (const entry of removed) before.set(partsOf(entry).value, entry);
  }
  const add = [...before.values()].filter((entry) => entry !== undefined);
  return { name, add, remove: [...before.keys()] };
}

/** `history` starts with the newest revision. A deleted list has no summary. */
export async function rollBack(
  name: string,
  list: ListSummary | undefined,
  history: readonly ListRevision[],
  to: ListRevision,
) {
  const later = history.slice(0, history.indexOf(to));
  const question = (
    <>
      <p>
        The list will have the {countEntries(to.size!)} that it had then. This undoes{' '}
        {count(later.length, 'later change')}, and is saved as a new revision.
      </p>
      {list && <Effect list={list} draft={undoing(list, later, to)} />}
    </>
  );
  if (!(await confirm(`Roll back to revision ${to.revision}?`, question, 'Roll back'))) return;
  await api.rollbackList(name, to.revision, list ? history[0]!.revision : 0);
  await refresh();
  return `Rolled back to revision ${to.revision}.`;
}

export async function removeList(list: ListSummary): Promise<void> {
  const { name, usedBy } = list;
  if (usedBy.length > 0) {
    const them = usedBy.length === 1 ? 'that rule set' : 'those rule sets';
    const why = `It is used by ${someOf(usedBy)}. Take it out of ${them} first.`;
    return choose<void>('This list cannot be deleted', why, [], 'Close');
  }
  const [newest] = await api.listRevisions(name, 1).catch(() => []);
  const text = `No rule set uses “${name}”. Its history is kept, and can bring it back.`;
  if (!(await confirm('Delete this list?', text, 'Delete', 'danger'))) return;
  await api.removeList(name, newest?.revision ?? 0);
  await refresh();
  location.hash = links.lists();
}
