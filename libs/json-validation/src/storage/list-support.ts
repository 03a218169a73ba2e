// Finds out whether a host's own repository can keep lists, before a list depends on it.

import { finish } from '../base/text/steps.js';
import { ListEntries } from '../language/lists/list-entries.js';
import { readHistory } from './history.js';
import { readChain } from './list-history.js';
import { recordsOf } from './list-plan.js';
import { fenceKey } from './reserved-names.js';
import { RevisionConflictError, type RuleSetRepository } from './rule-set.repository.js';
import { StoreUnavailableError } from './store-errors.js';
import { inTime, TIMEOUTS } from './timeouts.js';

const NEEDS =
  'it did not keep the trial revisions of a list, so the list was not saved. To keep lists, its `commit` must check `ifRevision`, and take several changes of one name and any JSON object as `ruleSet`, its `history` must give all of them back unchanged, and its `changesSince` the newest, both with deletions included';

/** Stores a small list where no instance loads it, and reads it back. */
export async function tryListOn(repository: RuleSetRepository, name: string): Promise<void> {
  const key = fenceKey(name);
  const added = Array.from({ length: 200 }, (_, i) => `"\0😀${i}`);
  const next = new ListEntries('exact-text');
  for (const entry of added) next.set(entry);
  const { records } = finish(
    recordsOf({
      name,
      type: next.type,
      description: undefined,
      change: 'created',
      added,
      removed: [],
      size: next.size,
      after: undefined,
      entries: { next },
    }),
  );
  try {
    const made = await inTime(repository.commit(records.map((one) => ({ ...one, name: key }))));
    const revision = Math.max(...made.map((one) => one.revision));
    await readChain(readHistory(repository, key, { before: revision + 1 }), revision);
    // A booting instance hears of a list only through its deletion, and would take it for empty without.
    const newest = await inTime(repository.changesSince(0), TIMEOUTS.load);
    if (!newest.some((one) => one.name === key && one.revision >= revision))
      throw new Error('`changesSince(0)` leaves a deletion out');
    await expectConflict(repository.commit([{ name: key, ruleSet: null, ifRevision: 0 }]));
  } catch (error) {
    throw new StoreUnavailableError(error, NEEDS);
  }
}

/** Without that check, two changes at once would both follow the same one. */
async function expectConflict(commit: Promise<unknown>): Promise<void> {
  try {
    await inTime(commit);
  } catch (error) {
    if (error instanceof RevisionConflictError) return;
    throw error;
  }
  throw new Error('`commit` ignores `ifRevision`');
}
