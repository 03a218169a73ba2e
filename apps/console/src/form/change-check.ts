// Turns a condition into another kind. What both kinds take stays as it is. What the new one does
// not take is set aside, and comes back with a kind that does, so browsing the drop-down is safe.

import { childLists, hasSubject, shapeOf, type Check } from './checks';
import type { Place } from './place';
import { own } from './shapes';
import { insert, treeOf } from './text-edits';

export interface CheckAside {
  /** The members that the present kind does not take, as JSON text. */
  members: Map<string, string>;
  /** The condition as it was under each kind, while nothing but the kind has changed. */
  versions: Map<object, string>;
  /** The condition and its field after the last change of kind. */
  last?: { json: string; field: string };
}

export const nothingAside = (): CheckAside => ({ members: new Map(), versions: new Map() });

/** Makes a change of kind, unless the condition had that kind before: then it is as it was. */
export function withWayBack(
  place: Place,
  from: object | undefined,
  to: object,
  aside: CheckAside,
  change: () => void,
): void {
  const { members, versions, last } = aside;
  const field = place.at('jsonPath').text;
  if (last?.json !== place.json) versions.clear();
  // Values that were meant for another field must not come back.
  if (last?.field && field && last.field !== field) members.clear();
  if (from) versions.set(from, place.json!);
  change();
  if (versions.has(to)) place.set(versions.get(to));
  const now = place.latest();
  aside.last = { json: now.json!, field: now.at('jsonPath').text || field || (last?.field ?? '') };
}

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
  if (to.inline.includes('list') && !place.at('list').type) members.set('list', '""');
  const children = childLists(after).at(-1)?.[0];
  if (children && !place.at(children).type) members.set(children, '[]');
  for (const [key, json] of aside) {
    if (!takes(key) || (members.has(key) && members.get(key) === undefined)) continue;
    members.set(key, json);
    aside.delete(key);
  }

  // "is DE" becomes "is one of DE", and back. A list that was set aside returns, with DE in it.
  const [value, first] = [place.at('value').json, place.at('values').at(0).json];
  if (value && to.inline.includes('values'))
    members.set('values', including(members.get('values'), value));
  if (first && to.inline.includes('value')) members.set('value', first);

  for (const [key, json] of members) place.at(key).set(json);
}

function including(list: string | undefined, value: string): string {
  const tree = treeOf(list ?? '[]');
  if (!list || tree.type !== 'array') return `[${value}]`;
  const has = tree.children!.some(
    ({ offset, length }) => list.slice(offset, offset + length) === value,
  );
  return has ? list : insert(list, tree, [value], 0);
}
