// Loads the lists that count for one call only. A draft is a list as `PUT` takes it, or a name with a
// change as `PATCH` takes it.

import { IssueCollector } from '../../base/issues/issue-collector.js';
import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { isObject, type JsonObject } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { inSlices, mapInSlices, Slices } from '../../base/runtime/slices.js';
import type { Truth } from '../../base/runtime/truth.js';
import { ListEntries } from '../../language/lists/list-entries.js';
import type { ListKey } from '../../language/lists/list-kind.js';
import type { ListOverlay } from '../../language/lists/lists.js';
import { tooManyEntries, type LoadedList } from '../../language/lists/load-list.js';
import { patched } from '../../storage/entry-changes.js';
import { badRequest } from './admin-errors.js';
import type { AdminServices } from './admin-services.js';

/** For lookups in a list as a change would leave it. It holds only the added entries, and copies no others. */
class AmendedEntries extends ListEntries {
  readonly removed = new Set<ListKey>();

  constructor(private readonly base: ListEntries) {
    super(base.type);
  }

  override has(value: unknown, evaluation: EvaluationContext): Truth {
    const isGone = (key: ListKey) => this.removed.has(key) || this.get(key) !== undefined;
    const isAdded = super.has(value, evaluation);
    return isAdded === false ? this.base.hasExcept(value, evaluation, isGone) : isAdded;
  }
}

/** The drafts stand under `/lists` of the body. Throws with the faults of the first that has any. */
export async function loadDraftLists(
  drafts: readonly unknown[] = [],
  services: AdminServices,
): Promise<ListOverlay> {
  const overlay = new Map<string, LoadedList>();
  const slices = new Slices();
  for (const [index, draft] of drafts.entries()) {
    await slices.pause();
    try {
      const isChange = isObject(draft) && draft.type === undefined && draft.entries === undefined;
      const list = await (isChange ? loadChange(draft, services) : loadWhole(draft, services));
      if (overlay.has(list.name)) throw badRequest('/name', `${quote(list.name)} has two drafts`);
      overlay.set(list.name, list);
    } catch (error) {
      if (!(error instanceof InvalidRuleSetError)) throw error;
      const issues = error.issues.map(({ pointer, message }) => ({
        pointer: `/lists/${index}${pointer}`,
        message,
      }));
      throw new InvalidRuleSetError(issues, 'request');
    }
  }
  return overlay;
}

async function loadWhole(
  draft: unknown,
  { engine, replica, listWriter }: AdminServices,
): Promise<LoadedList> {
  const list = await listWriter.load(draft);
  const live = engine.lists.get(list.name);
  if (!live) return { ...list, kind: 'stored' };
  // The rule sets in force were checked against the type that it has.
  if (
    live.type !== list.type &&
    (live.kind !== 'stored' || replica.lists.usersOf(list.name).length > 0)
  )
    throw badRequest(
      '/type',
      `must stay \`${live.type}\`, since the list is fixed, declared or in use`,
    );
  const keepsEntries = list.kind === 'declared' && live.type === list.type;
  return keepsEntries ? live : { ...list, kind: live.kind };
}

async function loadChange(draft: JsonObject, { engine }: AdminServices): Promise<LoadedList> {
  const issues = new IssueCollector();
  issues.refuseUnknownFields(draft, ['name', 'add', 'remove']);
  if (issues.all.length > 0) throw new InvalidRuleSetError(issues.all);
  const { name } = draft;
  if (typeof name !== 'string') throw badRequest('/name', 'must be the name of a list');
  const live = engine.lists.get(name);
  if (!live)
    throw badRequest('/name', `there is no list ${quote(name)}; a new one needs a \`type\``);
  if (live.kind === 'fixed') throw badRequest('/name', FIXED_LIST);
  if (!live.entries)
    throw badRequest('/name', 'this list could not be loaded; GET /status says why');

  const change = await inSlices(patched({ ...live, entries: live.entries }, draft, engine.limits));
  if (change.size > Math.max(engine.limits.maxListEntries, live.entries.size))
    throw badRequest('/add', `there would be ${tooManyEntries(engine.limits)}`);
  const entries = new AmendedEntries(live.entries);
  await mapInSlices(change.added, (entry) => entries.set(entry));
  await mapInSlices(change.removed, (entry) => entries.removed.add(entries.keyOf(entry)));
  return { ...live, entries };
}

export const FIXED_LIST = 'belongs to a fixed list, which only a deploy can change';
