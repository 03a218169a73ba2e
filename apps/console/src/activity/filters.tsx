// The activity page's filters, which live in the address.
import { useMemo } from 'preact/hooks';
import { live } from '../live';
import { changeQuery, route } from '../router';
import { useStore } from '../store';

type Options = readonly (readonly [value: string, label: string])[];

const OUTCOMES: Options = [
  ['refused', 'Refused'],
  ['audited', 'Audited'],
  ['error', 'Error'],
];
const MAX_NAMES = 500;

/** `seen` names the rule sets in the events on show, which are offered however many others there are. */
export function Filters({ seen }: { seen: readonly string[] }) {
  const { handlers, ruleSets } = useStore(live);
  const { id = '' } = useStore(route).query;
  const known = useMemo(() => {
    const fixed = handlers.flatMap((handler) => handler.ruleSets.filter((one) => one.fixed));
    return [...fixed, ...ruleSets].slice(0, MAX_NAMES).map(({ name }) => name);
  }, [handlers, ruleSets]);
  const names = [...new Set([...seen, ...known])].sort();
  return (
    <div class="filters" role="search">
      <label>
        Event id
        <input
          type="search"
          placeholder="From the Json-Validation-Id header"
          value={id}
          onInput={(event) => changeQuery({ id: event.currentTarget.value })}
        />
      </label>
      <Filter label="Outcome" name="outcome" options={OUTCOMES} />
      <Filter label="Rule set" name="ruleSet" options={names.map((name) => [name, name])} />
      <Filter
        label="Handler"
        name="handler"
        options={handlers.map((one) => [one.name, one.route])}
      />
    </div>
  );
}

export function Filter({
  label,
  name,
  options,
}: {
  label: string;
  name: string;
  options: Options;
}) {
  const chosen = useStore(route).query[name] ?? '';
  const isKnown = chosen === '' || options.some(([value]) => value === chosen);
  return (
    <label>
      {label}
      <select
        value={chosen}
        onChange={(event) => changeQuery({ [name]: event.currentTarget.value })}
      >
        <option value="">All</option>
        {!isKnown && <option value={chosen}>{chosen}</option>}
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
