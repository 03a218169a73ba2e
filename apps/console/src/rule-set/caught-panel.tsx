// The newest requests that broke one rule set, whichever revision it had then.
import { EventList } from '../activity/event-list';
import { ActivityOff, Reach } from '../activity/reach';
import { api } from '../api';
import { live } from '../live';
import { links } from '../router';
import { useStore } from '../store';
import { useAnswer } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';

export function CaughtPanel({ name }: { name: string }) {
  return useStore(live).status!.activity ? <Caught name={name} /> : <ActivityOff />;
}

function Caught({ name }: { name: string }) {
  const { value, failure } = useAnswer(name, () => api.activity({ ruleSet: name, limit: 20 }));
  if (!value) return <Waiting failure={failure} />;
  return (
    <>
      {value.length === 0 ? (
        <p>No recent request has broken this rule set.</p>
      ) : (
        <>
          <p>
            These requests broke this rule set.{' '}
            <a href={links.activity({ ruleSet: name })}>See all in Activity</a>
          </p>
          <EventList events={value} about={name} />
        </>
      )}
      <Reach />
    </>
  );
}
