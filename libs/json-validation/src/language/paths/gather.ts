// Steps that make one value out of many.

import {
  isList,
  isObject,
  member,
  setMember,
  type JsonObject,
} from '../../base/json/json-value.js';
import { follow } from './follow.js';
import type { Path, SingleStep, Visitor } from './path.js';
import { Unreadable } from './place.js';

/** The array of all that `path` finds from here. `needsList`: it is missing unless this is a list. */
export function gather(path: Path, text: string, needsList: boolean): SingleStep {
  const lenient = { ...path, strictWildcards: false };
  const key = { text: /^[.[]/.test(text) ? text : `.${text}` };
  return {
    kind: 'compute',
    gathers: path.steps,
    compute(parent, evaluation) {
      if (parent.value === undefined || (needsList && !isList(parent.value)))
        return { value: undefined, parent, key };
      const values: unknown[] = [];
      const failed = follow(lenient, parent, evaluation, ({ value }) => {
        if (value !== undefined) values.push(value);
        return value instanceof Unreadable;
      });
      // Only a message needs the places, and they take many times the memory of the values.
      const sources = (visitor: Visitor) =>
        follow(
          lenient,
          parent,
          evaluation.withOwnTotal(),
          (place) => place.value !== undefined && visitor(place),
        );
      return { value: failed ? values.at(-1) : values, parent, key, sources };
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
        sources: (visitor) => found.some((key) => visitor({ value: object[key], parent, key })),
      };
    },
  };
}
