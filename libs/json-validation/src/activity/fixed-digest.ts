import { createHash } from 'node:crypto';
import type { Engine } from '../engine/validator/engine.js';

const digests = new WeakMap<Engine, { state: string; digest: string }>();

/** The same on all instances that have the same fixed rule sets. */
export function fixedDigestOf(engine: Engine): string {
  const { fixed } = engine.active;
  const state = `${engine.added} ${fixed.size}`;
  if (digests.get(engine)?.state !== state) {
    const hash = createHash('sha256');
    for (const { ruleSet } of fixed.values()) hash.update(JSON.stringify(ruleSet.source));
    digests.set(engine, { state, digest: hash.digest('base64').slice(0, 16) });
  }
  return digests.get(engine)!.digest;
}
