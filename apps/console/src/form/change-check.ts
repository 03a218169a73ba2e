// Turns a condition into another kind. What both kinds take stays as it is. What the new one does
// not take is set aside, and comes back with a kind that does, so browsing the drop-down is safe.

import { childLists, hasSubject, shapeOf, type Check } from './checks';
import type { Place } from './place';
import { own } from './shapes';

export function changeCheck(
  place: Place,
  from: Check | undefined,
  to: Check,
  aside: Map<string, string>,
): void {
  const read = (key: string) => place.at(key).scalar;
  const before = from && shapeOf(from, read);
  const after = shapeOf(to, read);
  const takes = (key: string) => own(after.properties, key) !== undefined;
  const members = new Map<string, string | undefined>();

  for (const key of place.keys) {
    const wasSaid = own(from?.fixed, key) !== undefined;
    if (wasSaid ? own(to.fixed, key) : takes(key) || !own(before?.properties, key)) continue;
    if (!wasSaid) aside.set(key, place.at(key).json!);
    members.set(key, undefined);
  }
  members.set('id', JSON.stringify(to.id));
  if (hasSubject(after) && !place.at('jsonPath').type) members.set('jsonPath', '""');
  if (!hasSubject(after) && read('jsonPath') === '') members.set('jsonPath', undefined);
  for (const [key, value] of Object.entries(to.fixed)) members.set(key, JSON.stringify(value));
  const children = childLists(after).at(-1)?.[0];
  if (children && !place.at(children).type) members.set(children, '[]');
  for (const [key, json] of aside) {
    if (!takes(key) || (members.has(key) && members.get(key) === undefined)) continue;
    members.set(key, json);
    aside.delete(key);
  }

  // "is DE" becomes "is one of DE", and back. A list that was set aside returns if it still has DE.
  const [value, first] = [place.at('value').json, place.at('values').at(0).json];
  if (value && to.inline.includes('values') && !members.get('values')?.includes(value))
    members.set('values', `[${value}]`);
  if (first && to.inline.includes('value')) members.set('value', first);

  for (const [key, json] of members) place.at(key).set(json);
}
