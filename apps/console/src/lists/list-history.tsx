// Who added and removed what, with the way back to each revision.
import type { ListEntry } from 'nestjs-json-validation';
import type { ListRevision, ListSummary } from '../answers';
import { api } from '../api';
import { live } from '../live';
import { mayWrite, mayWriteList } from '../rights';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { usePages } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { timeOf } from '../words';
import { rollBack } from './actions';
import { countEntries, endInWords, partsOf } from './list-words';
import type { Run } from './use-action';

const PAGE = 20;
const NAMED = 10;

interface Props {
  name: string;
  /** Undefined once the list is deleted. */
  list: ListSummary | undefined;
  run: Run;
}

export function ListHistory({ name, list, run }: Props) {
  const { status, failure: outage } = useStore(live);
  const { items, failure, hasMore, more } = usePages<ListRevision>(
    `${status!.revision} ${outage}`,
    PAGE,
    (last) => api.listRevisions(name, PAGE, last?.revision),
  );
  const mayChange = list ? mayWriteList(list) : mayWrite();
  return (
    <div class="panel" role="tabpanel" aria-label="History">
      {items?.map((one, index) => (
        <section key={one.revision} class="list-revision" aria-label={`Revision ${one.revision}`}>
          <p>
            <strong>Revision {one.revision}</strong>{' '}
            {one.damaged && <Badge text="damaged" kind="fail" />}
            {one.change === 'deleted' && <Badge text="deleted" kind="fail" />}
            {one.change === 'created' && <Badge text="created" />}{' '}
            {list && index === 0 && <Badge text="current" kind="pass" />}{' '}
            <span class="hint">
              {timeOf(one.at)}
              {one.author && ` by ${one.author}`}
            </span>
          </p>
          <Named verb="Added" entries={one.added} total={one.addedCount} />
          <Named verb="Removed" entries={one.removed} total={one.removedCount} />
          {mayChange && index > 0 && one.change !== 'deleted' && !one.damaged && (
            <button onClick={() => run(() => rollBack(name, list, items, one))}>
              Roll back to revision {one.revision}
            </button>
          )}
        </section>
      ))}
      {(failure || !items) && <Waiting failure={failure} />}
      {hasMore && <button onClick={more}>Show older</button>}
    </div>
  );
}

function inWords(entry: ListEntry): string {
  const { value, note } = partsOf(entry);
  const end = endInWords(entry);
  const more = [end && `until ${end}`, note].filter(Boolean).join('; ');
  return more ? `${value} (${more})` : String(value);
}

function Named(props: { verb: string; entries?: readonly ListEntry[]; total?: number }) {
  const { verb, entries = [], total = 0 } = props;
  if (total === 0) return null;
  const said = `${verb} ${countEntries(total)}`;
  const rest = total - entries.length;
  const names =
    entries.map(inWords).join(', ') + (rest ? ` and ${rest.toLocaleString()} more` : '');
  if (total <= NAMED) return <p>{`${said}: ${names}`}</p>;
  return (
    <details>
      <summary>{said}</summary>
      <p>{names}</p>
    </details>
  );
}
