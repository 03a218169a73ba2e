// Finds what was deleted, and brings it back.
import { ImpactOf } from '../activity/impact';
import type { LoggedChange, Mode } from '../answers';
import { api } from '../api';
import { summary } from '../form/sentences';
import { ApiError } from '../http';
import { format } from '../json-text';
import { hasPage, live, refresh } from '../live';
import { mayEnforce, mayWrite } from '../rights';
import { links } from '../router';
import { enforcedWarnings } from '../rule-set/enforced-warnings';
import { useStore } from '../store';
import { choose, confirm } from '../ui/dialogs';
import { report } from '../ui/report';
import { useAnswer } from '../ui/use-answer';
import { count, timeOf } from '../words';
import { nameMatches, readChanges } from './read-changes';

export type Deletion = Pick<LoggedChange, 'kind' | 'name' | 'revision' | 'at' | 'author'>;

export const NOUNS = { 'rule-set': 'rule set', list: 'list' };
const SHOWN = 3;

export function addressOf({ kind, name }: Pick<LoggedChange, 'kind' | 'name'>): string {
  return kind === 'list' ? links.sharedList(name) : links.ruleSet(name);
}

function isGone({ kind, name }: Deletion): boolean {
  const { lists, handlers } = live.state;
  const isNamed = (one: { name: string }) => one.name === name;
  if (kind === 'list') return !lists.some(isNamed);
  return !hasPage(name) && !handlers.some(({ ruleSets }) => ruleSets.some(isNamed));
}

/** The newest deletion of each name, unless the name is in use again. */
function stillGone(newestFirst: readonly Deletion[]): Deletion[] {
  const newest = new Map(newestFirst.toReversed().map((one) => [addressOf(one), one]));
  return [...newest.values()].filter(isGone);
}

/** The server is asked, since a list may also be named in a formula. */
async function deletedListsOf(text: string): Promise<Deletion[]> {
  const issues = await api.lint(text).then(
    () => [],
    (error: unknown) => (error instanceof ApiError ? error.issues : []),
  );
  if (issues.length === 0) return [];
  const matches = ({ kind, change, name }: LoggedChange) =>
    kind === 'list' &&
    change === 'deleted' &&
    issues.some(({ message }) => message.includes(`unknown list \`${name}\``));
  return stillGone(await readChanges({ matches, most: Infinity }));
}

async function bringBackRuleSet({ name, revision }: Deletion): Promise<boolean> {
  const [last] = await api.revisions(name, 1, revision);
  if (!last?.ruleSet) throw new Error(`The history no longer has what “${name}” said.`);
  const { ruleSet } = last;
  const need = `“${name}” uses this list, which was deleted too, and must come back first.`;
  for (const list of await deletedListsOf(format(ruleSet))) {
    if (!(await bringBackList(list, need))) return false;
    await refresh();
  }
  const was = ruleSet.mode ?? 'enforce';
  const choices: [string, Mode, 'primary'?][] =
    was !== 'enforce'
      ? [['Bring back', was, 'primary']]
      : mayEnforce()
        ? [
            ['Bring back in audit mode', 'audit'],
            ['Bring back and enforce', was, 'primary'],
          ]
        : [['Bring back in audit mode', 'audit', 'primary']];
  const content = (
    <>
      <p>{summary(ruleSet, live.state.schema)}</p>
      <p>
        It was in <b>{was}</b> mode when it was deleted.{' '}
        {was !== 'enforce' && 'It comes back so, and refuses nothing.'}
        {was === 'enforce' &&
          !mayEnforce() &&
          'In audit mode it refuses nothing, and an admin can enforce it again.'}
      </p>
      {mayEnforce() && (await enforcedWarnings([format(ruleSet)]))}
      <h3>If it were enforced</h3>
      <ImpactOf change={{ ruleSets: [format({ ...ruleSet, mode: 'enforce' })] }} />
    </>
  );
  const mode = await choose(`Bring back “${name}”?`, content, choices);
  if (mode === was) await api.rollback(name, last.revision, 0);
  else if (mode) await api.save(name, format({ ...ruleSet, mode }), 0);
  return mode !== undefined;
}

async function bringBackList(
  { name, revision }: Deletion,
  why = 'No rule set uses this list, so no request is affected.',
): Promise<boolean> {
  const [last] = await api.listRevisions(name, 1, revision);
  if (!last || 'damaged' in last) throw new Error(`The history no longer has what “${name}” held.`);
  const text = `It comes back with its ${count(last.size, 'entry', 'entries')}.`;
  if (!(await confirm(`Bring back “${name}”?`, `${why} ${text}`, 'Bring back'))) return false;
  await api.rollbackList(name, last.revision, 0);
  return true;
}

export function BringBack({ deletion }: { deletion: Deletion }) {
  if (!mayWrite() || !isGone(deletion)) return null;
  const bringBack = async () => {
    if (!(await (deletion.kind === 'list' ? bringBackList : bringBackRuleSet)(deletion))) return;
    await refresh();
    location.hash = addressOf(deletion);
  };
  return (
    <button onClick={() => bringBack().catch(report('It was not brought back'))}>Bring back</button>
  );
}

export function DeletedNote({ deletion }: { deletion: Deletion }) {
  const { kind, name, at, author } = deletion;
  return (
    <div class="bar deleted">
      <p>
        The {NOUNS[kind]} <a href={links.changes({ q: name })}>{name}</a> was deleted on{' '}
        {timeOf(at)}
        {author && ` by ${author}`}.
      </p>
      <BringBack deletion={deletion} />
    </div>
  );
}

export function MissingList({ name }: { name: string }) {
  const last = useAnswer(name, () => api.listRevisions(name, 1)).value?.[0];
  return (
    <>
      <p>No list has this name.</p>
      {last?.change === 'deleted' && <DeletedNote deletion={{ ...last, kind: 'list', name }} />}
    </>
  );
}

/** The deleted rule sets and lists whose names fit a search. */
export function DeletedMatches({ search }: { search: string }) {
  const { revision } = useStore(live).status!;
  const wanted = search.trim();
  const { value = [], failure } = useAnswer(`${revision} ${wanted !== ''}`, async () =>
    wanted ? readChanges({ matches: ({ change }) => change === 'deleted', most: Infinity }) : [],
  );
  const fitting = value.filter(({ name }) => nameMatches(name, wanted));
  const found = stillGone(fitting).sort((a, b) => a.name.length - b.name.length);
  if (failure) return <p class="bad">What was deleted could not be searched. {failure}</p>;
  if (found.length === 0) return null;
  return (
    <section class="card stack" aria-label="Deleted">
      {found.slice(0, SHOWN).map((one) => (
        <DeletedNote key={one.revision} deletion={one} />
      ))}
      {found.length > SHOWN && (
        <a href={links.changes({ what: 'deleted', q: wanted })}>
          See all {found.length.toLocaleString()} that were deleted
        </a>
      )}
    </section>
  );
}
