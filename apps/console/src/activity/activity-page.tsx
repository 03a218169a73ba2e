// Recent refusals, audit findings and errors. The list moves only when asked to, so that it can be read.
import { useState } from 'preact/hooks';
import type { ActivityEvent } from '../answers';
import { api } from '../api';
import { live } from '../live';
import { links, route } from '../router';
import { useStore } from '../store';
import { Empty } from '../ui/empty';
import { usePages } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { count } from '../words';
import { Chart } from './chart';
import { EventList } from './event-list';
import { Filters } from './filters';
import { ActivityOff, Reach } from './reach';

/** The chart needs more events than anybody reads at once. */
const FETCHED = 1000;
const SHOWN = 50;

export function ActivityPage() {
  if (useStore(live).status!.activity) return <Activity />;
  return (
    <Empty title="No activity is kept">
      <ActivityOff />
    </Empty>
  );
}

function Activity() {
  const { id: typed, outcome, ruleSet, handler } = useStore(route).query;
  const id = typed?.trim();
  // An id names one event, which another filter could only hide.
  const filter = id ? { id } : { outcome, ruleSet, handler };
  const [refreshes, setRefreshes] = useState(0);
  const key = JSON.stringify([filter, refreshes]);
  const { items, failure, hasMore, more } = usePages<ActivityEvent>(key, FETCHED, (last) =>
    api.activity({ ...filter, limit: FETCHED, before: last?.id }),
  );
  const [asked, setAsked] = useState({ key, limit: SHOWN });
  const limit = asked.key === key ? asked.limit : SHOWN;
  const showOlder = async () => {
    if (hasMore && limit + SHOWN > items!.length) await more();
    setAsked({ key, limit: limit + SHOWN });
  };
  const seen = items?.flatMap((one) => [...one.violations, ...one.audited]) ?? [];

  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>Activity</h1>
          <Reach />
        </div>
        <button onClick={() => setRefreshes(refreshes + 1)}>Refresh</button>
      </div>
      <Filters seen={seen.map((violation) => violation.ruleSet)} />
      {items?.length === 0 &&
        (Object.values(filter).some(Boolean) ? (
          <Empty title={id ? 'No event has this id' : 'No event matches'}>
            <a href={links.activity()}>Clear the filters</a>
          </Empty>
        ) : (
          <Empty title="Nothing has been refused or reported yet" />
        ))}
      {items && items.length > 0 && (
        <>
          {!id && <Chart events={items} />}
          <div class="card flush">
            <EventList events={items.slice(0, limit)} about={ruleSet} />
          </div>
          <div class="bar">
            {(hasMore || items.length > limit) && <button onClick={showOlder}>Show older</button>}
            <span class="hint" role="status">
              {Math.min(limit, items.length).toLocaleString()} of {hasMore && 'at least '}
              {count(items.length, 'event')}
            </span>
          </div>
        </>
      )}
      {(!items || failure) && <Waiting failure={failure} />}
    </div>
  );
}
