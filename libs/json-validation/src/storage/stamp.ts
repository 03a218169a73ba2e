// What an instance remembers of a revision that it has seen.

import type { Revision } from './rule-set.repository.js';

/** What tells a revision from another that got its number after a restore or a failover. */
export type Stamp = Pick<Revision, 'name' | 'revision' | 'at'>;
export const NO_HEAD: Stamp = { name: '', revision: 0, at: '' };

export function stampOf({ name, revision, at }: Stamp): Stamp {
  return { name, revision, at };
}

export function isSame(a: Stamp, b: Stamp | undefined): boolean {
  return a.revision === b?.revision && a.name === b.name && String(a.at) === String(b.at);
}

export function newestOf(revisions: readonly Stamp[], head: Stamp): Stamp {
  return stampOf(revisions.reduce((a, b) => (b.revision > a.revision ? b : a), head));
}
