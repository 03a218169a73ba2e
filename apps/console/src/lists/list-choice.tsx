// In a condition: the choice of a shared list, and the offer to make one from its own values.
import type { ListEntry, ListType } from 'nestjs-json-validation';
import { LIST_TYPES } from '../../../../libs/json-validation/src/language/lists/list-types';
import { useMark } from '../form/notes';
import type { Place } from '../form/place';
import { live } from '../live';
import { mayWrite, mayWriteList } from '../rights';
import { links } from '../router';
import { useStore } from '../store';
import { isSettled } from '../ui/unsettled';
import { ImportButton } from './import-entries';
import { sizeOf, TYPE_WORDS } from './list-words';
import { askForNewList } from './new-list';
import { checked } from './read-entries';
import { useAction } from './use-action';

/** From this many values on, a shared list is easier to keep. */
const MANY = 20;
const DOMAIN = /^[^\s@]+\.\p{L}{2,}$/u;

export function ListChoice({ place }: { place: Place }) {
  const { lists } = useStore(live);
  const { failure, run } = useAction();
  const list = lists.find(({ name }) => name === place.scalar);
  const choose = (name: string | undefined) => name && place.set(JSON.stringify(name));
  return (
    <>
      <select
        {...useMark(place)}
        aria-label="List"
        value={list?.name ?? ''}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {!list && <option value="">{place.text || 'choose a list'}</option>}
        {Object.entries(TYPE_WORDS).map(([type, { title }]) => {
          const ofType = lists.filter((one) => one.type === type);
          return (
            ofType.length > 0 && (
              <optgroup key={type} label={title}>
                {ofType.map(({ name }) => (
                  <option key={name} value={name}>
                    {name}
                  </option>
                ))}
              </optgroup>
            )
          );
        })}
      </select>
      {list && (
        <a class="hint list-link" href={links.sharedList(list.name)}>
          Open the list ({TYPE_WORDS[list.type].title} · {sizeOf(list)})
        </a>
      )}
      {list?.size === 0 && mayWriteList(list) && (
        <ImportButton list={list} run={run} class="rf-add" />
      )}
      {mayWrite() && (
        <button type="button" class="rf-add" onClick={async () => choose(await askForNewList())}>
          New list
        </button>
      )}
      {failure && (
        <span class="rf-slip" role="alert">
          {failure}
        </span>
      )}
    </>
  );
}

/** `place` is a condition with `values`. */
export function MoveToList({ place }: { place: Place }) {
  const values = place.at('values').items.map(({ scalar }) => scalar);
  const holds = typeof values[0];
  const isUniform =
    ['string', 'number'].includes(holds) && values.every((one) => typeof one === holds);
  if (!isUniform || !mayWrite()) return null;
  const entries = values as ListEntry[];
  const areDomains = entries.every((one) => DOMAIN.test(one as string));
  if (entries.length < MANY && !areDomains) return null;

  const move = async () => {
    if (!isSettled('.draft')) return;
    const lined = entries.map((entry) => [entry, 0] as const);
    const types = (Object.keys(TYPE_WORDS) as ListType[])
      .filter((type) => LIST_TYPES[type].holds === holds && (type !== 'domain' || areDomains))
      .filter((type) => checked(type, () => lined).faults.length === 0);
    const name = await askForNewList({ entries, types });
    if (!name) return;
    place.at('list').set(JSON.stringify(name));
    for (const key of ['values', 'ignoreCase']) place.at(key).remove();
  };
  return (
    <button type="button" class="rf-add" onClick={move}>
      Move to a shared list
    </button>
  );
}
