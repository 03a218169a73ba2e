// What the activity log keeps. A record is JSON text from the moment that it is made, so its size is
// known, and nothing that a handler later does to the body can reach it.

import type { ContextPath } from '../engine/context/context-paths.js';
import type { Violation } from '../language/components/errors.js';

export const OUTCOMES = ['refused', 'audited', 'error'] as const;

/** One call of a handler. */
export interface CallRecord {
  readonly id: string;
  readonly at: string;
  readonly handler: string;
  readonly route: string;
  readonly scopes: readonly string[];
  /** That of the stored rule sets on the instance. */
  readonly revision: number;
  readonly payload?: unknown;
  readonly context?: unknown;
}

export interface ActivityEvent extends CallRecord {
  readonly outcome: (typeof OUTCOMES)[number];
  readonly violations: readonly Violation[];
  readonly audited: readonly Violation[];
  /** The reason, where no violation gives it. */
  readonly message?: string | undefined;
}

/** A request with all that it takes to replay it, on any instance. */
export interface Sample extends CallRecord {
  readonly placement: { readonly at?: string | undefined; readonly expectsObject: boolean };
  /** The enforced rule sets that refused it, and those that gave no verdict. */
  readonly refusedBy: readonly string[];
  readonly undecidedBy: readonly string[];
  /** Checking stopped early, so other rule sets might have refused it too. */
  readonly isPartial: boolean;
  /** Tells the fixed rule sets and lists of one deploy from those of another. */
  readonly fixedDigest: string;
  /** The parts of the request and the facts that its context has. Version 1.1 left it out. */
  readonly keptParts?: readonly ContextPath[];
}

export type RecordKind = 'events' | 'samples';

/** A record, with what it can be found by. */
export interface Entry {
  readonly id: string;
  readonly outcome: string;
  readonly handler: string;
  readonly ruleSets: readonly string[];
  readonly text: string;
}

export interface EntryQuery {
  readonly id?: string | undefined;
  readonly outcome?: string | undefined;
  readonly handler?: string | undefined;
  readonly ruleSet?: string | undefined;
  readonly before?: string | undefined;
  readonly limit: number;
}

/** Where entries are kept for all instances. The newest `keep` of each kind stay. */
export interface SharedActivity {
  add(kind: RecordKind, entries: readonly Entry[], keep: number): Promise<void>;
  /** Newest first. */
  find(kind: RecordKind, query: EntryQuery): Promise<Pick<Entry, 'id' | 'text'>[]>;
}
