// All shared lists.
import { live } from '../live';
import { mayWrite } from '../rights';
import { changeQuery, links, route } from '../router';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { Empty } from '../ui/empty';
import { sizeOf, TYPE_WORDS } from './list-words';
import { askForNewList } from './new-list';
import { UsedBy } from './used-by';
import './lists.css';

async function create(): Promise<void> {
  const name = await askForNewList();
  if (name) location.hash = links.sharedList(name);
}

export function ListsPage() {
  const { lists } = useStore(live);
  const { q = '' } = useStore(route).query;
  const shown = lists.filter(({ name, description = '', usedBy }) =>
    [name, description, ...usedBy].join('\n').toLowerCase().includes(q.toLowerCase()),
  );
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>Lists</h1>
          <p class="hint">Change a list once, and every rule set that uses it follows.</p>
        </div>
        {(lists.length > 10 || q) && (
          <input
            type="search"
            aria-label="Search lists"
            placeholder="Search lists"
            value={q}
            onInput={(event) => changeQuery({ q: event.currentTarget.value })}
          />
        )}
        {mayWrite() && (
          <button class="primary" onClick={create}>
            New list
          </button>
        )}
      </div>
      {shown.length === 0 ? (
        <Empty title={q ? 'No list is found' : 'No lists yet'}>
          <p>
            A list holds values such as blocked mail domains. A rule uses it with the check “must
            not be in the list” or “must be in the list”.
          </p>
        </Empty>
      ) : (
        <ul class="card flush shared-lists" aria-label="Lists">
          {shown.map((list) => (
            <li key={list.name}>
              <div class="bar">
                <a href={links.sharedList(list.name)}>{list.name}</a>
                {list.fixed && <Badge text="fixed" />}
                {list.size === null && <Badge text="broken" kind="fail" />}
                <span>
                  {TYPE_WORDS[list.type].title} · {sizeOf(list)}
                </span>
              </div>
              {list.description && <p>{list.description}</p>}
              <p class="hint">
                Used by <UsedBy names={list.usedBy} most={5} />
              </p>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
