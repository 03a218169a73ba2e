// The state of the instance that answers: its counters, and whatever is wrong with it.
import { hasToken, signOut } from './http';
import { live } from './live';
import { links } from './router';
import { useStore } from './store';
import { Badge } from './ui/badge';
import { count } from './words';

export function Health() {
  const { status, me } = useStore(live);
  const totals = status && [
    ...(['checked', 'refused', 'audited'] as const).map((word) =>
      count(status.counters[word], word, word),
    ),
    count(status.counters.errors, 'error'),
    `revision ${status.revision}`,
  ];
  return (
    <div class="health">
      {totals && <span class="hint">This instance: {totals.join(' · ')}</span>}
      {status && (
        <span class="me">
          {me.author && <span title={me.author}>{me.author}</span>} <Badge text={me.role} />
        </span>
      )}
      {hasToken() && (
        <button class="quiet" onClick={signOut}>
          Sign out
        </button>
      )}
    </div>
  );
}

export function Trouble() {
  const { status, failure } = useStore(live);
  const { stale, cause, broken, unusedScopes } = status!;
  return (
    <div class="trouble" role="status">
      {failure && <p class="bad">{failure}</p>}
      {stale && (
        <p class="bad">
          The repository cannot be read, so these are the last known rule sets.
          {cause && ` Cause: ${cause}`}
        </p>
      )}
      {broken.length > 0 && (
        <p class="bad">
          <a href={links.list('broken')}>{count(broken.length, 'stored rule set')}</a> cannot be
          loaded on this instance.
        </p>
      )}
      {unusedScopes.length > 0 && (
        <p class="audit">No handler has scope {unusedScopes.slice(0, 3).join(', ')}</p>
      )}
    </div>
  );
}
