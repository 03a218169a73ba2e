import { createHash } from 'node:crypto';
import type { Engine } from '../engine/validator/engine.js';
import type { LoadedList } from '../language/lists/load-list.js';

const digests = new WeakMap<Engine, { state: string; digest: string }>();

const listDigests = new WeakMap<LoadedList, string>();

/** The same on all instances that have the same fixed rule sets and lists. */
export function fixedDigestOf(engine: Engine): string {
  const { fixed } = engine.active;
  const state = `${engine.added} ${fixed.size} ${engine.lists.added}`;
  if (digests.get(engine)?.state !== state) {
    const hash = createHash('sha256');
    for (const { ruleSet } of fixed.values()) hash.update(JSON.stringify(ruleSet.source));
    for (const list of engine.lists.all())
      if (list.kind === 'fixed') hash.update(listDigestOf(list));
    digests.set(engine, { state, digest: hash.digest('base64').slice(0, 16) });
  }
  return digests.get(engine)!.digest;
}

function listDigestOf(list: LoadedList): string {
  if (!listDigests.has(list)) {
    const hash = createHash('sha256').update(JSON.stringify([list.name, list.type]));
    for (const run of list.entries?.snapshot() ?? []) hash.update(JSON.stringify(run));
    listDigests.set(list, hash.digest('base64'));
  }
  return listDigests.get(list)!;
}
