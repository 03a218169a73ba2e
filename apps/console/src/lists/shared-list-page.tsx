// One shared list: who uses it, its entries, and its history.
import { useRef } from 'preact/hooks';
import type { ListSummary } from '../answers';
import { api } from '../api';
import { MissingList } from '../changes/deleted';
import { live } from '../live';
import { mayWrite, mayWriteList } from '../rights';
import { changeQuery, links, route } from '../router';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { download } from '../ui/download';
import { Tabs } from '../ui/tabs';
import { useAnswer } from '../ui/use-answer';
import { removeList } from './actions';
import { AddEntries } from './add-entries';
import { askForDescription } from './describe-list';
import { EntriesPanel } from './entries-panel';
import { ImportButton } from './import-entries';
import { ListHistory } from './list-history';
import { countEntries, sizeOf, TYPE_WORDS } from './list-words';
import { toCsv } from './spreadsheet';
import { useAction, type Run } from './use-action';
import { UsedBy } from './used-by';

const TABS = [
  ['entries', 'Entries'],
  ['history', 'History'],
] as const;

async function exportList(name: string): Promise<string> {
  const { entries } = await api.entries(name, {});
  download(`${name}.csv`, toCsv(entries), 'text/csv;charset=utf-8');
  return `Exported ${countEntries(entries.length)}.`;
}

export function SharedListPage({ name }: { name: string }) {
  const list = useStore(live).lists.find((one) => one.name === name);
  const { isBusy, done, failure, run } = useAction();
  // Somebody may delete the list while entries are being typed.
  const known = useRef(list);
  known.current = list ?? known.current;
  const typedInto = known.current;
  // Whether a fixed list's entries can be read is the application's choice.
  const probe = useAnswer(
    String(list?.fixed),
    async () => list?.fixed && api.entries(name, { limit: 1 }),
  );
  const isShown = !list?.fixed || Boolean(probe.value);
  return (
    <div class="page shared-list" aria-busy={isBusy}>
      <a href={links.lists()}>← All lists</a>
      {list ? (
        <Head list={list} isShown={isShown} run={run} />
      ) : (
        <div>
          <h1>{name}</h1>
          <MissingList name={name} />
        </div>
      )}
      <p class={failure ? 'outcome bad' : 'outcome pass'} role="status">
        {failure ?? done}
      </p>
      <div class="list-parts">
        {typedInto && typedInto.size !== null && mayWriteList(typedInto) && (
          <AddEntries list={typedInto} run={run} />
        )}
        {isShown ? (
          <Contents name={name} list={list} run={run} />
        ) : (
          <p class="hint">{probe.failure}</p>
        )}
      </div>
    </div>
  );
}

function Head({ list, isShown, run }: { list: ListSummary; isShown: boolean; run: Run }) {
  const { name, type, description, usedBy, fixed, size } = list;
  const mayChange = mayWriteList(list);
  const problem = live.state.status!.brokenLists?.find((one) => one.name === name)?.issues[0];
  return (
    <>
      <div class="page-head">
        <div>
          <h1>{name}</h1>
          {description && <p>{description}</p>}
          <p class="hint">
            {fixed && <Badge text="fixed" />} {TYPE_WORDS[type].title} · {sizeOf(list)}.{' '}
            {TYPE_WORDS[type].help}
          </p>
        </div>
        {mayChange && <ImportButton list={list} run={run} />}
        {size !== null && isShown && (
          <button onClick={() => run(() => exportList(name))}>Export to CSV</button>
        )}
        {mayChange && size !== null && (
          <button onClick={() => run(() => askForDescription(list))}>Edit description</button>
        )}
        {mayChange && <button onClick={() => run(() => removeList(list))}>Delete</button>}
      </div>
      <p>
        Used by <UsedBy names={usedBy} most={50} />.
        {usedBy.length === 0 &&
          ' To use it, open a rule set and choose a check such as “must not be in the list”.'}
        {fixed && ' It comes from the application, so only a deploy can change it.'}
        {!fixed &&
          !mayChange &&
          mayWrite() &&
          ' Since that is enforced, only an admin can change it.'}
      </p>
      {(size === null || problem) && (
        <p class="note bad">
          This list could not be loaded{problem && `: ${problem.message}`}. Roll it back, or import
          a file in its place.
        </p>
      )}
    </>
  );
}

function Contents({ name, list, run }: { name: string; list: ListSummary | undefined; run: Run }) {
  const { query } = useStore(route);

  const hasEntries = list !== undefined && list.size !== null;
  const tabs = TABS.filter(([id]) => (id === 'entries' ? hasEntries : !list?.fixed));
  const [tab] = tabs.find(([id]) => id === query.tab) ?? tabs[0]!;
  return (
    <div class="card flush">
      <Tabs label="View" tabs={tabs} selected={tab} onSelect={(id) => changeQuery({ tab: id })} />
      {tab === 'entries' ? (
        <EntriesPanel list={list!} run={run} />
      ) : (
        <ListHistory name={name} list={list} run={run} />
      )}
    </div>
  );
}
