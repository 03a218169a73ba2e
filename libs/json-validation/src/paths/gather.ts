// Steps that make one value out of many.

import { isList, isObject, member, setMember, type JsonObject } from '../json/json-value.js';
import { follow } from './follow.js';
import type { Path, SingleStep } from './path.js';
import { Unreadable, type Place } from './place.js';

/** The array of all that `path` finds from here. `needsList`: it is missing unless this is a list. */
export function gather(path: Path, text: string, needsList: boolean): SingleStep {
  const lenient = { ...path, strictWildcards: false };
  const key = { text: /^[.[]/.test(text) ? text : `.${text}` };
  return {
    kind: 'compute',
    gathers: true,
    compute(parent, evaluation) {
      if (parent.value === undefined || (needsList && !isList(parent.value)))
        return { value: undefined, parent, key };
      const sources: Place[] = [];
      const failed = follow(lenient, parent, evaluation, (place) => {
        if (place.value !== undefined) sources.push(place);
        return place.value instanceof Unreadable;
      });
      const value = failed ? sources.at(-1)!.value : sources.map((place) => place.value);
      return { value, parent, key, sources };
    },
  };
}

/** A final `['a','b']`: one object with those members. A scan takes only objects that have all. */
export function pick(names: readonly string[], text: string, needsAll: boolean): SingleStep {
  return {
    kind: 'compute',
    compute(parent) {
      const found = names.filter((name) => member(parent.value, name) !== undefined);
      const object: JsonObject = {};
      for (const name of found) setMember(object, name, member(parent.value, name));
      const present = isObject(parent.value) && (!needsAll || found.length === names.length);
      return {
        value: present ? object : undefined,
        parent,
        key: { text },
        sources: found.map((key) => ({ value: object[key], parent, key })),
      };
    },
  };
}
