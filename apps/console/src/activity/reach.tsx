// Says how much of the traffic the activity log can show, and which option would show more.
import { live } from '../live';
import { useStore } from '../store';
import { count } from '../words';

export function ActivityOff() {
  return (
    <p class="hint">
      The activity log is off. To turn it on, a developer removes <code>activity: false</code> from
      the module’s options.
    </p>
  );
}

export function PayloadsOff() {
  return (
    <>
      Payloads are not kept. To keep them, with secrets masked, a developer sets{' '}
      <code>{'activity: { payloads: true }'}</code> in the module’s options.
    </>
  );
}

export function Reach() {
  const { activity } = useStore(live).status!;
  if (!activity) return <ActivityOff />;
  const { shared, keep, payloads, dropped } = activity;
  return (
    <div class="hint">
      <p>
        {shared ? (
          `This shows all instances, up to the newest ${count(keep, 'event')}.`
        ) : (
          <>
            This shows only the instance that answered, up to its newest {count(keep, 'event')}{' '}
            since it started. <code>{'activity: { shared: true }'}</code> shows all instances.
          </>
        )}
      </p>
      {!payloads && (
        <p>
          <PayloadsOff />
        </p>
      )}
      {dropped > 0 && (
        <p class="audit">This instance could not store {count(dropped, 'entry', 'entries')}.</p>
      )}
    </div>
  );
}
