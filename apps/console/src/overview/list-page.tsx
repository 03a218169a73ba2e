// The rule sets, with a search over all that they say.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo } from 'preact/hooks';
import { DeletedMatches } from '../changes/deleted';
import { live } from '../live';
import { mayWrite } from '../rights';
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

/** The lower, the better a name fits the search. */
function rankOf(name: string, search: string): number {
  const [lower, wanted] = [name.toLowerCase(), search.toLowerCase()];
  return [
    name === search,
    lower === wanted,
    lower.startsWith(wanted),
    lower.includes(wanted),
    wanted.split(/\s+/).every((word) => lower.includes(word)),
    true,
  ].indexOf(true);
}

export function ListPage() {
  const { ruleSets: stored, fixed, status } = useStore(live);
  const { q = '' } = useStore(route).query;
  const ruleSets = useMemo(() => {
    const names = new Set(stored.map(({ name }) => name));
    return [...stored, ...fixed.map((one) => one.ruleSet).filter(({ name }) => !names.has(name))];
  }, [stored, fixed]);
  const texts = useMemo(
    () => ruleSets.map((one, index) => wordsOf(one) + (index < stored.length ? '' : 'fixed')),
    [ruleSets, stored],
  );
  const broken = new Set(status!.broken.map(({ name }) => name));
  const words = q.toLowerCase().split(/\s+/);
  const shown = ruleSets
    .filter(({ name }, index) =>
      words.every(
        (word) => texts[index]!.includes(word) || (word === 'broken' && broken.has(name)),
      ),
    )
    .map((ruleSet) => ({ ruleSet, rank: rankOf(ruleSet.name, q.trim()) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ ruleSet }) => ruleSet);
  const total = count(ruleSets.length, 'rule set');

  return (
    <div class="page list-page">
      <div class="page-head">
        <div>
          <h1>Rule sets</h1>
          <p class="hint">
            {fixed.length > 0 ? (
              'Those marked “fixed” come from code and files, and change only with a deploy.'
            ) : (
              <>
                Those from code and files apply too. They are listed under{' '}
                <a href={links.handlers()}>Handlers</a>.
              </>
            )}{' '}
            <a href={links.changes({ what: 'deleted' })}>See what was deleted</a>.
          </p>
        </div>
        <Transfer />
        {mayWrite() && (
          <a class="button primary" href={links.create()}>
            New rule set
          </a>
        )}
      </div>
      <DeletedMatches search={q} />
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
