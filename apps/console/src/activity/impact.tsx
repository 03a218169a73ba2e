// What a change would have done to the sampled requests.
import type { Impact } from '../answers';
import { api, type Change } from '../api';
import { format } from '../json-text';
import { keepsPayloads, live } from '../live';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { Glimpse } from '../ui/glimpse';
import { useAnswer } from '../ui/use-answer';
import { Waiting } from '../ui/waiting';
import { count, timeOf } from '../words';
import { PayloadsOff } from './reach';

const CHANGES = {
  newlyRefused: ['would be refused', 'fail'],
  newlyPassed: ['would pass', 'pass'],
  unknown: ['not known', 'audit'],
} as const;

export function ImpactOf({ change, delay }: { change: Change; delay?: number }) {
  const { revision } = useStore(live).status!;
  const isOn = keepsPayloads();
  const ask = async () => (isOn ? api.impact(change) : undefined);
  const { value, failure } = useAnswer(JSON.stringify([change, revision]), ask, delay);
  return (
    <div aria-live="polite">
      {!isOn ? (
        <p class="hint">
          The impact on real requests cannot be shown. <PayloadsOff />
        </p>
      ) : value ? (
        <ImpactReport impact={value} />
      ) : (
        <Waiting failure={failure && `The impact is not known. ${failure}`} />
      )}
    </div>
  );
}

export function ImpactReport({ impact }: { impact: Impact }) {
  const { sampled, newlyRefused, newlyPassed, unknown, notKept, examples } = impact;
  if (sampled === 0)
    return <p class="hint">No request has been sampled yet, so the impact is not known.</p>;
  const sample = `of the last ${count(sampled, 'sampled request')}`;
  return (
    <section class="impact" aria-label="Impact">
      {newlyRefused > 0 && (
        <p class="note bad">
          This would have refused <b>{newlyRefused.toLocaleString()}</b> {sample}, which pass today.
        </p>
      )}
      {newlyPassed > 0 && (
        <p class="note audit">
          This would have let through <b>{newlyPassed.toLocaleString()}</b> {sample}, which are
          refused today.
        </p>
      )}
      {unknown > 0 && notKept && <NotKept names={notKept} unknown={unknown} sample={sample} />}
      {unknown > 0 && !notKept && (
        <p class="note audit">
          For <b>{unknown.toLocaleString()}</b> {sample}, the verdict hangs on a hidden value or a
          failed component.
        </p>
      )}
      {newlyRefused + newlyPassed + unknown === 0 && (
        <p class="note pass">This would have changed the verdict on none {sample}.</p>
      )}
      {examples.length > 0 && <h3>Examples</h3>}
      <div class="examples">
        {examples.map(({ change, at, route, payload, violations }, index) => (
          <details key={index}>
            <summary>
              <Badge text={CHANGES[change][0]} kind={CHANGES[change][1]} /> <code>{route}</code>
              {violations[0] && <span class="reason">{violations[0].message}</span>}
              <Glimpse payload={payload} />
            </summary>
            <p class="hint">Sent on {timeOf(at)}</p>
            <pre tabIndex={0}>{format(payload)}</pre>
          </details>
        ))}
      </div>
    </section>
  );
}

function NotKept({ names, unknown, sample }: { names: string[]; unknown: number; sample: string }) {
  return (
    <p class="note audit">
      For <b>{unknown.toLocaleString()}</b> {sample}, the verdict is not known. This reads more of{' '}
      <code>{names.join(', ')}</code> than was kept, since only what rules read is kept. Save it in
      audit mode first, and look again when new requests have come in.
    </p>
  );
}
