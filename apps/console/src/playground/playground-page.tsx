// Tries a payload against everything that is live on one handler.
import { useEffect, useState } from 'preact/hooks';
import { api, type Input } from '../api';
import { NoHandlers } from '../handlers/handlers-page';
import { live } from '../live';
import { changeQuery, route } from '../router';
import { useStore } from '../store';
import { requireSettled, useUnsettled } from '../ui/unsettled';
import { useAnswer, useTrial } from '../ui/use-answer';
import { useShortcut } from '../ui/use-shortcut';
import { Outcome } from './outcome';
import { HandlerSelect, inputOf, parseInput, PayloadFields } from './payload-fields';

export function PlaygroundPage() {
  const { handlers, ruleSets, status } = useStore(live);
  const { handler: chosen, event: id = '' } = useStore(route).query;
  const event = useAnswer(id, async () => (id ? api.event(id) : undefined));
  const [typed, setTyped] = useState<Input>();
  const input = typed ?? inputOf(event.value ?? {});
  const wanted = chosen ?? event.value?.handler;
  const handler = handlers.find(({ name }) => name === wanted) ?? handlers[0];
  const { value, failure, isOutdated, run } = useTrial(
    JSON.stringify([input, handler?.name, status!.revision, useUnsettled('body')]),
    async () => {
      requireSettled('Not tried.');
      parseInput(input);
      return api.check(input, { handler: handler!.name });
    },
  );
  useShortcut('Enter', run);
  // oxlint-disable-next-line react/exhaustive-deps
  useEffect(() => void (event.value && run()), [event.value]);

  if (!handler) return <NoHandlers />;
  const applying = new Set(handler.ruleSets.map(({ name }) => name));
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>Playground</h1>
          <p class="hint">
            See what the live rule sets would do with a request. The handler itself is not called.
          </p>
        </div>
      </div>
      <div class="halves">
        <div class="card stack">
          {wanted && wanted !== handler.name && (
            <p class="note audit">This instance has no handler “{wanted}”.</p>
          )}
          <HandlerSelect
            handlers={handlers}
            selected={handler}
            onSelect={(name) => changeQuery({ handler: name })}
          />
          {event.failure && <p class="bad">{event.failure}</p>}
          <PayloadFields
            input={input}
            onChange={setTyped}
            onTry={run}
            handlers={[handler]}
            ruleSets={ruleSets.filter(({ name }) => applying.has(name))}
          />
        </div>
        <section class="card stack" aria-label="Verdict" aria-live="polite">
          <h2 class="unseen">What the rule sets decide</h2>
          {value && <Outcome explanation={value} />}
          {failure && <p class="bad">{failure}</p>}
          {!value && !failure && (
            <p class="hint">
              {isOutdated
                ? 'The request or the rule sets have changed. Try it again.'
                : 'The verdict will show here.'}
            </p>
          )}
        </section>
      </div>
    </div>
  );
}
