// A list's entries, one page at a time. The server searches and pages, so a long list costs no more.
import type { ListEntry } from 'nestjs-json-validation';
import { useRef, useState } from 'preact/hooks';
import { endOf } from '../../../../libs/json-validation/src/language/lists/list-entries';
import type { ListSummary } from '../answers';
import { api } from '../api';
import { live } from '../live';
import { mayWriteList } from '../rights';
import { changeQuery, route } from '../router';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { showDialog } from '../ui/dialogs';
import { useAnswer } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { changeEntry, removeEntry } from './actions';
import { DialogForm } from './dialog-form';
import { Lifetime, termsOf, untilOf } from './lifetime';
import { endInWords, entryOf, partsOf } from './list-words';
import type { Run } from './use-action';

const PAGE = 50;
const PAUSE_MS = 200;

export function EntriesPanel({ list, run }: { list: ListSummary; run: Run }) {
  const { status, failure: outage } = useStore(live);
  const { q = '' } = useStore(route).query;
  /** The last value of each earlier page. */
  const [ends, setEnds] = useState<string[]>([]);
  const query = { q: q.trim(), after: ends.at(-1), limit: PAGE + 1 };
  const { value, failure } = useAnswer(
    JSON.stringify([query, status!.revision, outage]),
    () => api.entries(list.name, query),
    q ? PAUSE_MS : 0,
  );
  // The rows stay while the next ones are on their way, and with them the keyboard's place.
  const last = useRef<ListEntry[] | undefined>(undefined);
  const found = (last.current = value?.entries ?? last.current);
  const shown = found?.slice(0, PAGE) ?? [];
  const hasMore = found?.length === PAGE + 1;
  const panel = useRef<HTMLDivElement>(null);
  const turn = (next: string[]) => {
    if (!value) return;
    setEnds(next);
    panel.current!.focus();
  };
  const remove = async (entry: ListEntry) => {
    const done = await removeEntry(list, entry);
    if (done) panel.current?.focus({ preventScroll: true });
    return done;
  };
  const mayChange = mayWriteList(list);
  const first = ends.length * PAGE;

  return (
    <div class="panel" role="tabpanel" aria-label="Entries" tabIndex={-1} ref={panel}>
      <input
        type="search"
        aria-label="Search entries"
        placeholder="Search entries and notes"
        value={q}
        onInput={(event) => {
          setEnds([]);
          changeQuery({ q: event.currentTarget.value });
        }}
      />
      {(failure || !found) && <Waiting failure={failure} />}
      {shown.length > 0 && !failure && (
        <ul class="entries" aria-label="Entries" aria-busy={!value}>
          {shown.map((entry) => (
            <Entry
              key={partsOf(entry).value}
              entry={entry}
              onEdit={mayChange && (() => run(() => edit(list, entry)))}
              onRemove={mayChange && (() => run(() => remove(entry)))}
            />
          ))}
        </ul>
      )}
      <div class="bar">
        <p class="hint" role="status">
          {value &&
            (shown.length > 0
              ? `${q ? 'Matches' : 'Entries'} ${(first + 1).toLocaleString()} to ${(first + shown.length).toLocaleString()}`
              : `There are no ${first > 0 ? 'more ' : ''}entries${q ? ' that match' : ''}.`)}
        </p>
        {first > 0 && <button onClick={() => turn(ends.slice(0, -1))}>Previous</button>}
        {hasMore && (
          <button onClick={() => turn([...ends, String(partsOf(shown.at(-1)!).value)])}>
            Next
          </button>
        )}
      </div>
    </div>
  );
}

type Act = false | (() => unknown);

function Entry({ entry, onEdit, onRemove }: { entry: ListEntry; onEdit: Act; onRemove: Act }) {
  const { value, note } = partsOf(entry);
  const end = endInWords(entry);
  const isOver = endOf(entry) <= Date.now();
  return (
    <li>
      <div>
        <code class={isOver ? 'off' : undefined}>{value}</code> {isOver && <Badge text="expired" />}
        <p class="hint">
          {[end && `${isOver ? 'Ended' : 'Ends'} ${end}`, note].filter(Boolean).join(' · ')}
        </p>
      </div>
      {onEdit && (
        <button class="quiet" aria-label={`Edit ${value}`} onClick={onEdit}>
          Edit
        </button>
      )}
      {onRemove && (
        <button class="quiet" aria-label={`Remove ${value}`} onClick={onRemove}>
          Remove
        </button>
      )}
    </li>
  );
}

function edit(list: ListSummary, entry: ListEntry): Promise<string | undefined> {
  const title = `The end and note of “${String(partsOf(entry).value).slice(0, 80)}”`;
  return showDialog<string>(title, (close) => <Edit {...{ list, entry, close }} />);
}

function Edit(props: { list: ListSummary; entry: ListEntry; close: (done?: string) => void }) {
  const { list, entry, close } = props;
  const { value, until, note } = partsOf(entry);
  const [terms, setTerms] = useState(termsOf(until ? 'kept' : 'always', note));
  const save = async () => {
    const done = await changeEntry(list, entryOf(value, untilOf(terms, until), terms.note.trim()));
    if (done) close(done);
  };
  return (
    <DialogForm action="Save" onSubmit={save} onCancel={close}>
      <Lifetime terms={terms} onChange={setTerms} kept={until} />
    </DialogForm>
  );
}
