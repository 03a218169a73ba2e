import {
  isBytes,
  isContainer,
  isList,
  isNumber,
  isWhole,
  keyCount,
  keysOf,
  member,
  type JsonObject,
} from '../../base/json/json-value.js';
import { jsonPathPlus } from '../../base/libraries/libraries.js';
import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { obstructed, stepInto } from './follow.js';
import type { Search } from './path.js';
import { KEY_NAME, withValue, type Place } from './place.js';

export interface Selector {
  readonly name?: string | undefined;
  /** What stands in the brackets, if it is no name. */
  readonly source: string;
  readonly descends: boolean;
  readonly many: boolean;
}

/** What one call of the library counts as against `maxVisits`. */
const CALL_VISITS = 8;

/**
 * Runs a few selectors and an extension through jsonpath-plus. The library takes a payload's key
 * `*` or `~` for the operator, and reads `length` on strings, so it runs on a copy of the
 * payload that has the same shape and types, and numbered keys.
 */
export function plusSearch(selectors: readonly Selector[], extension: string): Search {
  const { JSONPath } = jsonPathPlus();
  const path = `$.top${selectors.map(({ name, source }) => `.${name === undefined ? source : 'k0'}`).join('')}${extension}`;
  const firstName = selectors[0]?.name;
  return (from, evaluation, visitor) => {
    if ((firstName === undefined ? from.value : member(from.value, firstName)) === undefined)
      return false;
    const keys = new Map<unknown, readonly string[]>();
    const top =
      evaluation.spend(CALL_VISITS, COST.plusCall) &&
      numberedCopy(from.value, selectors, 0, keys, evaluation);
    if (evaluation.exhausted) return visitor(withValue(from, obstructed(evaluation)));

    const pointers: unknown = JSONPath({ path, json: { top }, resultType: 'pointer', eval: false });
    if (!evaluation.charge((pointers as string[]).length * COST.plusMatch))
      return visitor(withValue(from, obstructed(evaluation)));
    return (pointers as string[]).some((pointer) => {
      let place = from;
      for (const [level, token] of pointer
        .split('/')
        .slice(2, 2 + selectors.length)
        .entries()) {
        const name = token.startsWith('k')
          ? (selectors[level]!.name ?? keys.get(place.value)![Number(token.slice(1))])
          : undefined;
        place = stepInto(
          name === undefined ? { kind: 'index', index: Number(token) } : { kind: 'name', name },
          place,
          evaluation,
        );
      }
      return extension === '~' ? visitKey(place, visitor) : visitor(place);
    });
  };
}

function visitKey(place: Place, visitor: (place: Place) => boolean): boolean {
  return (
    typeof place.key !== 'object' && visitor({ value: place.key, parent: place, key: KEY_NAME })
  );
}

/** Copies only what the selectors can reach. `keys` gets the real keys of each object that a wildcard opens. */
function numberedCopy(
  value: unknown,
  selectors: readonly Selector[],
  level: number,
  keys: Map<unknown, readonly string[]>,
  evaluation: EvaluationContext,
): unknown {
  if (typeof value === 'string' || value instanceof Date) return '';
  if (isNumber(value)) return isWhole(value) ? 1 : 0.5;
  if (!isContainer(value)) return value;
  const selector = selectors[level];
  const below = (child: unknown) => numberedCopy(child, selectors, level + 1, keys, evaluation);
  if (isList(value))
    return selector &&
      selector.name === undefined &&
      evaluation.spend(value.length, value.length * COST.plusValue)
      ? value.map(below)
      : [];

  const object: JsonObject = {};
  if (selector?.name !== undefined) {
    const child = member(value, selector.name);
    if (child !== undefined) object.k0 = below(child);
  } else if (selector?.source === '*' && !evaluation.exhausted) {
    const listed = isBytes(value) ? undefined : keysOf(value);
    const count = listed?.length ?? keyCount(value);
    // A key takes some eight bytes to send, except for the index of a byte.
    if (!evaluation.spend(count, (listed ? COST.plusKey : COST.plusByte) * count)) return object;
    const own = listed ?? keysOf(value);
    keys.set(value, own);
    own.forEach((key, number) => (object[`k${number}`] = below(value[key])));
  }
  return object;
}
