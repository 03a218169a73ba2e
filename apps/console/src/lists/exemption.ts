// An exemption is an entry in a list of the rule set's own, which a condition "is not in the list"
// looks at. The list compares exactly, so it covers nobody else. A missing value is in no list and
// one of another type is undecidable, so the rule set still applies to both.
import type { ListEntry, RuleSet, SharedList } from 'nestjs-json-validation';
import { api, type Change } from '../api';
import { nameOfPath } from '../form/paths';
import { format } from '../json-text';
import { live, refresh } from '../live';
import { baseOf, type Draft } from '../rule-set/draft';
import { partsOf } from './list-words';

export interface Exemption {
  path: string;
  entry: ListEntry;
}

type Matcher = NonNullable<RuleSet['matchers']>[number];

const MATCHER = 'field-not-in-matcher';
const PREFIX = 'Exempt from ';

const conditionsOf = ({ matchers }: RuleSet) =>
  (Array.isArray(matchers) ? matchers : []) as Partial<Record<string, unknown>>[];

/** The fields by which the rule set has exemptions, each with its list. One that another rule set uses too is not its own. */
export function exemptionsOf(ruleSet: RuleSet) {
  return conditionsOf(ruleSet).flatMap((one) => {
    const list = live.state.lists.find(({ name }) => one?.id === MATCHER && name === one.list);
    const isOwn = list?.name.startsWith(PREFIX) && !list.fixed && list.usedBy.length === 1;
    return list && isOwn ? { path: String(one.jsonPath), list } : [];
  });
}

/** The list to add to. `matcher` is what the rule set lacks, and `isNew` says that the list is yet to be made. */
export function planOf(ruleSet: RuleSet, { path, entry }: Exemption) {
  const type = typeof partsOf(entry).value === 'number' ? 'number' : 'exact-text';
  const own = exemptionsOf(ruleSet).find((one) => one.path === path && one.list.type === type);
  if (own) return { list: { name: own.list.name, type } satisfies SharedList };

  const stem = Array.from(`${PREFIX}${ruleSet.name} by ${nameOfPath(path, '$')}`)
    .slice(0, 95)
    .join('');
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem} ${number}`;
    const old = live.state.lists.find((one) => one.name === name);
    // An empty one is left from an attempt that failed. Any other would bring its entries along.
    if (old && (old.size !== 0 || old.usedBy.length > 0 || old.type !== type || old.fixed))
      continue;
    const matcher = { id: MATCHER, jsonPath: path, list: name } as Matcher;
    return { list: { name, type } satisfies SharedList, matcher, isNew: !old };
  }
}

const withMatcher = (ruleSet: RuleSet, matcher: Matcher) =>
  [ruleSet.matchers ?? [], matcher].flat();

export function changeOf(ruleSet: RuleSet, exemption: Exemption): Change {
  const { list, matcher } = planOf(ruleSet, exemption);
  const add = [exemption.entry];
  if (!matcher) return { ruleSets: [], lists: [{ name: list.name, add }] };
  const changed = { ...ruleSet, matchers: withMatcher(ruleSet, matcher) };
  return { ruleSets: [JSON.stringify(changed)], lists: [{ ...list, entries: add }] };
}

/** Changes the stored rule set, whatever the draft holds. The entry comes last, so a failure exempts nobody. */
export async function exempt(draft: Draft, exemption: Exemption): Promise<void> {
  const base = draft.state.base!;
  await refresh();
  const { ruleSet, revision } = await api.get(base.name);
  const { list, matcher, isNew } = planOf(ruleSet, exemption);
  if (isNew) await api.saveList({ ...list, entries: [] }, 0);
  if (matcher) {
    const text = format({ ...ruleSet, matchers: withMatcher(ruleSet, matcher) });
    const stored = await api.save(base.name, text, revision);
    const { isDirty } = draft;
    // Otherwise saving the draft would end the exemption.
    draft.follow('matchers', (drafted) => withMatcher(drafted, matcher));
    if (!isDirty) draft.load(base.name, stored, '');
    // A draft that lacks the condition, or somebody's change, keeps its old revision, so that saving it is a conflict.
    else if (draft.value && revision === base.revision)
      draft.set({ base: baseOf(base.name, stored) });
  }
  await api.changeList({ name: list.name, add: [exemption.entry] });
  await refresh();
}
