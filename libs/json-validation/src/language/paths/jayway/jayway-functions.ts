// Calls of Jayway's functions, with Jayway's own meaning.

import { unknownName } from '../../../base/issues/unknown-name.js';
import { locate, obstructed } from '../follow.js';
import {
  affordsCall,
  functionNamed,
  FUNCTIONS,
  literalArgument,
  sourcesOf,
  WITHOUT_ARGUMENTS,
} from '../path-functions.js';
import type { Path, SingleStep } from '../path.js';
import { Unreadable } from '../place.js';
import type { Scanner } from '../scanner.js';

/** Parses a call from just after its opening bracket. */
export function parseFunction(
  scanner: Scanner,
  name: string,
  start: number,
  overMatches: boolean,
  nestedPath: () => Path | undefined,
): SingleStep {
  if (!Object.hasOwn(FUNCTIONS, name))
    throw scanner.fault(unknownName('function', name, Object.keys(FUNCTIONS)), start);
  const call = functionNamed(name, overMatches);
  const args = scanner.list(')', () => nestedPath() ?? literalArgument(scanner, name));
  if (args.length > 0 && WITHOUT_ARGUMENTS.includes(name))
    throw scanner.fault(`\`${name}\` takes no arguments`, start);
  const key = { text: `.${scanner.text.slice(start, scanner.offset)}` };

  return {
    kind: 'compute',
    compute(parent, evaluation) {
      if (parent.value === undefined) return { value: undefined, parent, key };
      const found = args.map((one) =>
        typeof one === 'object' ? locate(one, parent, evaluation) : one,
      );
      const values = found
        .map((one) => (typeof one === 'object' ? one.value : one))
        .filter((value) => value !== undefined);
      const value =
        values.find((one) => one instanceof Unreadable) ??
        (affordsCall(call, parent.value, values, evaluation)
          ? call(parent.value, values)
          : obstructed(evaluation));
      return { value, parent, key, sources: sourcesOf(parent, found) };
    },
  };
}
