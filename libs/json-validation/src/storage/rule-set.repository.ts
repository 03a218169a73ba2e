import type { SharedActivity } from '../activity/records.js';
import { mapInSlices } from '../base/runtime/slices.js';
import type { RuleSet } from '../language/rule-sets/rule-set.js';

/** @internal A symbol, so that it cannot be the name of a method in a host's repository. */
export const HISTORY_PAGE = Symbol.for('nestjs-json-validation.historyPage');

/** @internal */
export const LOG_PAGE = Symbol.for('nestjs-json-validation.logPage');

/** @internal */
export const SHARED_ACTIVITY = Symbol.for('nestjs-json-validation.sharedActivity');

/** @internal */
export const LOG_TO = Symbol.for('nestjs-json-validation.logTo');

/** @internal */
export interface StorageLog {
  log(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** One saved state of a rule set. */
export interface Revision {
  name: string;
  /** Counts up from 1 across the whole store. */
  revision: number;
  /** An ISO 8601 instant. */
  at: string;
  author: string | null;
  /** Null for a deletion. */
  ruleSet: RuleSet | null;
}

/** @internal A revision without its content, which may be large. */
export interface LogRow extends Omit<Revision, 'ruleSet'> {
  readonly isDeletion: boolean;
  /** Whether the name's revision before it holds something. */
  readonly existed: boolean;
  /** Only for the deletion that ends a list's change: what the revision before it holds. */
  readonly header?: Revision['ruleSet'] | undefined;
}

export interface RuleSetChange {
  name: string;
  /** Null deletes it. */
  ruleSet: RuleSet | null;
  /** The name's newest revision must be this one, deletions included; 0 if it must have none. */
  ifRevision?: number;
}

/** A rule set is not at the revision that a write expected. Nothing was saved. */
export class RevisionConflictError extends Error {
  override readonly name: string = 'RevisionConflictError';

  /** @param ruleSet The rule set's name. */
  constructor(readonly ruleSet: string) {
    super(`Rule set \`${ruleSet}\` has changed since the given revision`);
  }
}

/** Where the rule sets managed over REST live. It stores what it is given and checks nothing. */
export abstract class RuleSetRepository {
  /**
   * Appends one revision for each change, all or nothing. Revisions must become visible in the
   * order of their numbers: an instance that has seen 8 never asks for 7 again.
   * @throws RevisionConflictError
   */
  abstract commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]>;

  /** The newest revision of each name changed after `revision`, deletions included. */
  abstract changesSince(revision: number): Promise<Revision[]>;

  /** All revisions of a name, newest first. */
  abstract history(name: string): Promise<Revision[]>;

  /** @internal From 1 to `limit` of a name's revisions below `before`, if any, newest first. */
  [HISTORY_PAGE]?(name: string, before: number, limit: number): Promise<Revision[]>;

  /** @internal The `limit` revisions of any name below `before`, newest first. */
  [LOG_PAGE]?(before: number, limit: number): Promise<LogRow[]>;

  /** @internal */
  [SHARED_ACTIVITY]?(): SharedActivity;

  /** @internal Called before `open`. */
  [LOG_TO]?(log: StorageLog): void;

  /** Called at boot. Call `onChange` when another instance may have written; polling backs it up. */
  open?(onChange: () => void): Promise<void>;

  close?(): Promise<void>;
}

/** @internal Numbers the changes from `last + 1`, given each name's newest revision. */
export function toRevisions(
  changes: readonly RuleSetChange[],
  author: string | undefined,
  last: number,
  newest: (name: string) => number | undefined,
): Promise<Revision[]> {
  const at = new Date().toISOString();
  const pending = new Map<string, number>();
  return mapInSlices(changes, ({ name, ruleSet, ifRevision }, i) => {
    if (ifRevision !== undefined && ifRevision !== (pending.get(name) ?? newest(name) ?? 0))
      throw new RevisionConflictError(name);
    pending.set(name, last + i + 1);
    return { name, revision: last + i + 1, at, author: author ?? null, ruleSet };
  });
}
