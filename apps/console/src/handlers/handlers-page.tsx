// Each decorated handler, with the rule sets that apply to it.
import { useState } from 'preact/hooks';
import type { Handler } from '../answers';
import { live } from '../live';
import { mayWrite } from '../rights';
import { changeQuery, links, route } from '../router';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { Empty } from '../ui/empty';
import { RuleSetLink } from '../ui/violations';

const AT_FIRST = 12;

export function NoHandlers() {
  return (
    <Empty title="No handler is checked">
      <p>
        Rule sets apply to the handlers that have <code>@ValidateJsonContent()</code>, and this
        application has none.
      </p>
    </Empty>
  );
}

export function HandlersPage() {
  const { handlers } = useStore(live);
  const { q = '' } = useStore(route).query;
  if (handlers.length === 0) return <NoHandlers />;
  const shown = handlers.filter((one) =>
    [one.route, one.name, ...one.scopes].join('\n').toLowerCase().includes(q.trim().toLowerCase()),
  );
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>Handlers</h1>
          <p class="hint">The routes that are checked, and the rule sets that apply to each.</p>
        </div>
        <input
          type="search"
          placeholder="Search routes"
          aria-label="Search handlers"
          value={q}
          onInput={(event) => changeQuery({ q: event.currentTarget.value })}
        />
      </div>
      {shown.map((handler) => (
        <HandlerCard key={handler.name} handler={handler} />
      ))}
      {shown.length === 0 && <Empty title="No handler matches" />}
    </div>
  );
}

function HandlerCard({ handler }: { handler: Handler }) {
  const { name, scopes, ruleSets, skipsBodyless } = handler;
  const [limit, setLimit] = useState(AT_FIRST);
  return (
    <section class="card handler" aria-label={handler.route}>
      <div class="stack">
        <div>
          <h2>{handler.route}</h2>
          <p class="hint">{name}</p>
          <p class="hint">{scopes.length > 0 ? `Scopes: ${scopes.join(', ')}` : 'No scope'}</p>
        </div>
        {skipsBodyless && (
          <p class="caution">
            Requests without a body are not checked here, by any rule set. To check them, a
            developer sets <code>bodyless: 'check'</code> on this handler.
          </p>
        )}
        <div class="bar">
          <a href={links.playground({ handler: name })}>Try a payload</a>
          <a href={links.activity({ handler: name })}>See activity</a>
          {mayWrite() && <a href={links.create(name)}>Add a rule set</a>}
        </div>
      </div>
      <ul>
        {ruleSets.slice(0, limit).map((one) => (
          <li key={one.name}>
            <span>
              <RuleSetLink name={one.name} />
              {one.fixed && <span class="hint"> fixed in code or a file</span>}
            </span>
            <Badge
              text={
                skipsBodyless && one.mode !== 'off' ? `${one.mode}, only with a body` : one.mode
              }
            />
          </li>
        ))}
        {ruleSets.length === 0 && <li class="hint">No rule set applies here.</li>}
        {ruleSets.length > limit && (
          <li>
            <button onClick={() => setLimit(limit + 200)}>
              Show more of {ruleSets.length.toLocaleString()}
            </button>
          </li>
        )}
      </ul>
    </section>
  );
}
