// The members of a condition that its sentence does not say.

import { childLists, hasSubject, pathKeyOf, type Check } from './checks';
import type { Place } from './place';
import { own, type Shape } from './shapes';
import { labelOf } from './wording';

const COMMON = ['message', 'messages', 'code'];

/** The members that the sentence leaves: those always in view, and those behind "Options". */
export function sortMembers(place: Place, check: Check | undefined, shape: Shape, shown: string[]) {
  const said = new Set([
    'id',
    ...shown,
    ...childLists(shape).map(([key]) => key),
    ...Object.keys(check?.fixed ?? {}),
  ]);
  if (hasSubject(shape)) said.add('jsonPath');
  for (const key of check?.inline ?? []) {
    const other = pathKeyOf(shape, key);
    // With both a value and a path, the sentence shows the path.
    if (!other || !place.at(other).type || !place.at(key).type) said.add(key);
    if (other) said.add(other);
  }
  const rest = [...new Set([...Object.keys(shape.properties ?? {}), ...place.keys])].filter(
    (key) => !said.has(key),
  );
  const isOption = (key: string) =>
    own(shape.properties, key) && (!check?.isCustom || COMMON.includes(key));
  return { main: rest.filter((key) => !isOption(key)), options: rest.filter(isOption) };
}

/** Options change what a sentence means, so those that are set stay in view. */
export function SetOptions({ place, keys }: { place: Place; keys: string[] }) {
  const set = keys
    .map((key) => place.at(key))
    .filter(({ type, scalar }) => type && scalar !== false);
  if (set.length === 0) return null;
  const valueOf = ({ key, keys: names, type, items, text }: Place) =>
    key === 'messages' && type === 'object'
      ? names.join(', ')
      : type === 'array'
        ? items
            .slice(0, 5)
            .map((item) => item.at('name').text || item.text)
            .join(', ')
        : text;
  return (
    <ul class="rf-set">
      {set.map((one) => (
        <li key={one.key}>
          {labelOf(String(one.key))}
          {one.scalar !== true && `: ${valueOf(one).slice(0, 200)}`}
        </li>
      ))}
    </ul>
  );
}
