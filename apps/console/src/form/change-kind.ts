// Gives a value another type. What the new type cannot hold is set aside, so going back loses nothing.

import { readEntry, readValue, type Kind } from './literals';
import type { Place } from './place';
import type { Doubt } from './read-number';

export interface KindAside {
  /** What the box for text and numbers last held. */
  text?: string;
  /** These are JSON text. */
  boolean?: string;
  structure?: string;
  path?: string;
  /** The values of a list that were text, each with what it became. */
  retyped?: [before: string, after: string][];
}

interface Operand {
  place: Place;
  /** Where the path goes, if the operand may be another field. */
  other?: Place;
  isList?: boolean;
  /** What its box shows, if that is in doubt. */
  unsettled?: string;
}

/** Gives the text for the box and what to ask about it, if the value does not simply convert. */
export function changeKind(
  { place, other, isList, unsettled }: Operand,
  to: Kind | 'field',
  aside: KindAside,
): [text: string, doubt: Doubt] | undefined {
  const { type, json, text } = place;
  if (unsettled !== undefined) aside.text = unsettled;
  else if (other?.type) aside.path = other.json;
  else if (type === 'boolean') aside.boolean = json;
  else if (type === 'array' || type === 'object') aside.structure = json;
  else if (type !== 'null') aside.text = type && text;

  other?.set(to === 'field' ? (aside.path ?? '""') : undefined);
  if (to === 'field') place.remove();
  else if (isList) {
    if (!type && other?.type) place.set(aside.structure);
    if (to !== 'json') retype(place.latest(), to, aside);
  } else if (to === 'json') {
    const asText = aside.text === undefined ? undefined : JSON.stringify(aside.text);
    place.set(aside.structure ?? (type && unsettled === undefined ? json : asText));
  } else if (to === 'null') place.set('null');
  else if (to === 'boolean') place.set(aside.boolean ?? String(text !== 'false'));
  else {
    // `true`, or a list, has a spelling as text. As a number it has none.
    const typed = aside.text ?? (to === 'string' && type && type !== 'null' ? text : undefined);
    const value = typed === undefined ? undefined : readValue(typed, to);
    if (typeof value === 'object') return [typed!, value];
    place.set(value);
  }
  return undefined;
}

/** A value that could be two numbers, or none, stays text. */
function retype(list: Place, kind: Kind, aside: KindAside): void {
  if (list.type !== 'array') return;
  const earlier = new Map<string, string[]>();
  for (const [before, after] of aside.retyped ?? [])
    earlier.set(after, [...(earlier.get(after) ?? []), before]);
  const converted = ({ type, json, text }: Place): string => {
    if (type === 'array' || type === 'object' || type === 'null') return json!;
    if (kind === 'string' && type !== 'string')
      return earlier.get(json!)?.shift() ?? JSON.stringify(text);
    if (type !== 'string' || kind === 'string' || text.startsWith('"')) return json!;
    const value = readEntry(text, kind);
    if (typeof value === 'string') return value;
    return /^0\d+$/.test(text) ? (value.readings[0] ?? json!) : json!;
  };
  const pairs = list.items.map((item): [string, string] => [item.json!, converted(item)]);
  const fromText = pairs.filter(([before, after]) => before !== after && before.startsWith('"'));
  aside.retyped = kind === 'string' ? [] : [...(aside.retyped ?? []), ...fromText];
  list.set(`[${pairs.map(([, after]) => after).join(', ')}]`);
}
