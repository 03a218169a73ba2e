// Works out which lists each of a rule set's tests sees in place of those in force.

import type { IssueCollector } from '../../base/issues/issue-collector.js';
import { unknownName } from '../../base/issues/unknown-name.js';
import { isList, isObject, member } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import type { Limits } from '../../base/runtime/limits.js';
import { finish } from '../../base/text/steps.js';
import type { ListUses } from '../lists/list-uses.js';
import { emptied, type ListOverlay } from '../lists/lists.js';
import { readEntries, type LoadedList } from '../lists/load-list.js';

/** One for each test, or undefined if none has any. `issues` stands at `tests`. */
export function loadTestLists(
  tests: unknown,
  uses: ListUses,
  issues: IssueCollector,
  limits: Limits,
): ListOverlay[] | undefined {
  if (!isList(tests)) return undefined;
  const shared = sharedByTests(uses);
  const overlays = tests.map((test, index) => {
    const given = member(test, 'lists');
    if (!isObject(given)) return shared;
    const overlay = new Map(shared);
    for (const [name, written] of Object.entries(given)) {
      const at = issues.at(index).at('lists').at(name);
      const list = uses.find(name);
      if (!uses.names.has(name))
        at.add(
          list
            ? `no matcher or rule here uses the list ${quote(name)}`
            : unknownName('list', name, [...uses.names]),
        );
      else if (list)
        overlay.set(name, {
          ...list,
          entries: finish(readEntries(list.type, written, at, limits)),
        });
    }
    return overlay;
  });
  return overlays.some(({ size }) => size > 0) ? overlays : undefined;
}

function sharedByTests(uses: ListUses): ListOverlay {
  const shared = new Map<string, LoadedList>();
  if (!uses.options.isFixed) return shared;
  for (const name of uses.names) {
    const list = uses.find(name);
    if (list?.kind === 'declared') shared.set(name, emptied(list));
  }
  return shared;
}
