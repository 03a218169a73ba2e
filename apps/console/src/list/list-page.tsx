// The stored rule sets, with a search over all that they say.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo } from 'preact/hooks';
import { live } from '../live';
import { changeQuery, links, route } from '../router';
import { useStore } from '../store';
import { Empty } from '../ui/empty';
import { count } from '../words';
import { Rows } from './rows';
import { Transfer } from './transfer';

/** The conditions are searched as JSON, which finds a field in every syntax. */
function wordsOf({ name, description, mode = 'enforce', scopes, matchers, rules }: RuleSet) {
  return `${name}\n${description ?? ''}\n${JSON.stringify([mode, scopes ?? [], matchers ?? [], rules])}`.toLowerCase();
}

export function ListPage() {
  const { ruleSets, status } = useStore(live);
  const { q = '' } = useStore(route).query;
  const texts = useMemo(() => ruleSets.map(wordsOf), [ruleSets]);
  const broken = new Set(status!.broken.map(({ name }) => name));
  const words = q.toLowerCase().split(/\s+/);
  const shown = ruleSets.filter(({ name }, index) =>
    words.every((word) => texts[index]!.includes(word) || (word === 'broken' && broken.has(name))),
  );
  const total = count(ruleSets.length, 'rule set');

  return (
    <div class="page list-page">
      <div class="page-head">
        <div>
          <h1>Rule sets</h1>
          <p class="hint">
            Those from code and files apply too. They are listed under{' '}
            <a href={links.handlers()}>Handlers</a>.
          </p>
        </div>
        <Transfer />
        <a class="button primary" href={links.create()}>
          New rule set
        </a>
      </div>
      {ruleSets.length === 0 ? (
        <Empty title="No stored rule sets yet">
          <p>
            A rule set says: when a request looks like this, it must also meet that. Save it in
            audit mode to see what it would refuse, and then switch it to enforce.
          </p>
        </Empty>
      ) : (
        <Rows
          ruleSets={shown}
          broken={broken}
          search={q}
          onSearch={(text) => changeQuery({ q: text })}
          total={
            shown.length < ruleSets.length ? `${shown.length.toLocaleString()} of ${total}` : total
          }
        />
      )}
    </div>
  );
}
