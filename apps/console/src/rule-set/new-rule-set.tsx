// The two questions before a new rule set: what it is called, and where it applies.
import type { RuleSet } from 'nestjs-json-validation';
import { useState } from 'preact/hooks';
import type { Handler } from '../answers';
import { handlersIn, knownScopes, live } from '../live';
import { links, route } from '../router';
import { useStore } from '../store';

function routesOf(handlers: readonly Handler[]): string {
  const more = handlers.length > 4 ? ` and ${handlers.length - 4} more` : '';
  return (
    handlers
      .slice(0, 4)
      .map((one) => one.route)
      .join(', ') + more
  );
}

function freeName(taken: ReadonlySet<string>): string {
  let name = 'New rule set';
  for (let number = 2; taken.has(name); number++) name = `New rule set ${number}`;
  return name;
}

export function NewRuleSet({ onStart }: { onStart: (ruleSet: RuleSet) => void }) {
  const { ruleSets, handlers } = useStore(live);
  const all = [...ruleSets, ...handlers.flatMap((handler) => handler.ruleSets)];
  const taken = new Set(all.map((one) => one.name));
  const from = handlers.find((handler) => handler.name === route.state.query.handler);
  const [name, setName] = useState(() => freeName(taken));
  // No scope means everywhere, which is never assumed where there is a choice.
  const [scope, setScope] = useState(
    from?.scopes[0] ?? (knownScopes().length > 0 ? undefined : ''),
  );
  const isTaken = taken.has(name.trim());

  const onSubmit = (event: Event) => {
    event.preventDefault();
    if (isTaken) return;
    const scopes = scope ? { scopes: [scope] } : {};
    onStart({ name: name.trim(), mode: 'audit', ...scopes, matchers: [], rules: [] });
  };
  return (
    <form class="page narrow" onSubmit={onSubmit}>
      <div class="page-head">
        <div>
          <h1>New rule set</h1>
          <p class="hint">It starts in audit mode, which reports requests and refuses none.</p>
        </div>
      </div>
      <div class="card stack">
        <label>
          Name
          <input
            required
            pattern=".*\S.*"
            value={name}
            aria-invalid={isTaken}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        {isTaken && (
          <p class="bad" role="alert">
            Another rule set has this name.
          </p>
        )}
        <fieldset class="places">
          <legend>Where does it apply?</legend>
          {[...knownScopes(), ''].map((one) => (
            <label key={one}>
              <input
                type="radio"
                name="scope"
                required
                checked={scope === one}
                onChange={() => setScope(one)}
              />
              <span>{one || 'Everywhere'}</span>
              <span class="hint">
                {one ? routesOf(handlersIn([one])) : 'Every handler, including those added later'}
              </span>
            </label>
          ))}
        </fieldset>
        <div class="actions">
          <a class="button" href={links.list()}>
            Cancel
          </a>
          <button class="primary">Continue</button>
        </div>
      </div>
    </form>
  );
}
