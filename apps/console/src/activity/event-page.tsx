// One event: why the request was refused or reported, and what it held.
import type { ActivityEvent } from '../answers';
import { api } from '../api';
import { format } from '../json-text';
import { keepsPayloads, live } from '../live';
import { MaskNote } from '../playground/payload-fields';
import { mayWriteRuleSet } from '../rights';
import { links } from '../router';
import { useStore } from '../store';
import { choose } from '../ui/dialogs';
import { useAnswer } from '../ui/use-answer';
import { Violations } from '../ui/violations';
import { Waiting } from '../ui/waiting';
import { timeOf } from '../words';
import { PayloadsOff, Reach } from './reach';

const TITLES = {
  refused: 'This request was refused',
  audited: 'This request was reported, and let through',
  error: 'This request could not be fully checked',
};

export function EventPage({ id }: { id: string }) {
  useStore(live);
  const { value, failure } = useAnswer(id, () => api.event(id));
  return (
    <div class="page">
      <a href={links.activity()}>← All activity</a>
      {value ? <Details event={value} /> : <Waiting failure={failure} />}
      {failure && <Reach />}
    </div>
  );
}

async function keepAsTest(id: string, names: string[]): Promise<void> {
  const choices = names.slice(0, 20).map((one) => [one, one] as const);
  const name =
    names.length === 1
      ? names[0]
      : await choose('Keep as a test', 'Which rule set should get the test?', choices);
  if (name !== undefined) location.hash = links.ruleSet(name, { event: id, keep: 1 });
}

function Details({ event }: { event: ActivityEvent }) {
  const { id, at, outcome, handler, route, scopes, revision, violations, audited } = event;
  const { payload, context, message } = event;
  const isKept = payload !== undefined;
  const names = [...new Set([...violations, ...audited].map((one) => one.ruleSet))].filter((name) =>
    live.state.ruleSets.some((one) => one.name === name && mayWriteRuleSet(one.mode)),
  );
  const query = isKept ? { event: id } : {};
  const facts = {
    Id: <code>{id}</code>,
    Time: timeOf(at),
    Route: <code>{route}</code>,
    Handler: <a href={links.activity({ handler })}>{handler}</a>,
    Scopes: scopes.join(', ') || 'none',
    Revision: revision,
  };
  return (
    <>
      <div class="page-head">
        <h1>{TITLES[outcome]}</h1>
        {isKept && names.length > 0 && (
          <button onClick={() => keepAsTest(id, names)}>Keep as a test</button>
        )}
        {isKept && (
          <a class="button primary" href={links.playground({ handler, event: id })}>
            Try it
          </a>
        )}
      </div>
      <div class="halves">
        <div class="stack">
          <section class="card stack" aria-label="Why">
            <h2>Why</h2>
            {message && violations.length === 0 && <p>{message}</p>}
            {violations.length > 0 && <Violations list={violations} query={query} />}
            {audited.length > 0 && (
              <div>
                <h3>Only reported, in audit mode</h3>
                <Violations list={audited} query={query} />
              </div>
            )}
          </section>
          <dl class="card facts">
            {Object.entries(facts).map(([term, fact]) => (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{fact}</dd>
              </div>
            ))}
          </dl>
        </div>
        <section class="card stack" aria-label="Request">
          <h2>Payload</h2>
          {isKept ? (
            <pre tabIndex={0}>{format(payload)}</pre>
          ) : (
            <p class="hint">
              {keepsPayloads() ? (
                'This payload was not kept. One that is over 64 KB, or cannot be read, is left out.'
              ) : (
                <PayloadsOff />
              )}
            </p>
          )}
          {context !== undefined && context !== null && (
            <>
              <h2>Context</h2>
              <pre tabIndex={0}>{format(context)}</pre>
            </>
          )}
          <MaskNote text={JSON.stringify([payload, context])} />
        </section>
      </div>
    </>
  );
}
