import assert from 'node:assert/strict';
import { table as tableWorkload } from './everyday-workloads.mjs';
import { chosen, race, round, target } from './measure.mjs';
import { ajv, ours } from './peers.mjs';

/** The rows: each one's peer, and how many times the peer's time ours may take. */
const ROWS = {
  groups: ['ajv', 1.5],
  formats: ['ajv-formats', 1.5],
  queries: ['plain code', 2],
  caller: ['plain code', 60],

  cel: ['ajv', 4],
  bands: ['plain code', 15],
  prefixes: ['plain code', 6],
  codes: ['plain code', 6],
  lines: ['plain code', 6],
  table: ['plain code', 6],
};

/** `checkSync` on everyday kinds of rule, each beside ajv or code written for that one case. */
export async function everyday({ workloads, source }) {
  const { order } = workloads.order ? workloads : await import(new URL('workloads.mjs', source));
  const table = {};
  for (const [name, [peer]] of chosen(ROWS)) {
    const workload = { table: tableWorkload, ...workloads }[name](1);
    const { ruleSets, options, passing, failing, plain } = workload;
    const validator = ours(ruleSets);
    const checks = {
      ours: (payload) => validator.checkSync(payload, options).valid,
      peer: peer === 'plain code' ? plain : ajv(name === 'cel' ? order(1).ruleSets : ruleSets),
    };
    for (const [who, check] of Object.entries(checks)) {
      assert.ok(
        passing.every((payload) => check(payload)),
        `${name}: ${who} refuses a good payload`,
      );
      assert.ok(
        !failing.some((payload) => check(payload)),
        `${name}: ${who} accepts a bad payload`,
      );
    }

    const times = await race({
      ours: { check: checks.ours, payloads: passing },
      peer: { check: checks.peer, payloads: passing },
    });
    table[name] = { ours: round(times.ours), peer, "peer's time": round(times.peer) };
    target(`${name}, ours / ${peer}`, times.ours / times.peer, 'at most', ROWS[name][1]);
  }
  console.log('Nanoseconds for one payload');
  console.table(table);
}
