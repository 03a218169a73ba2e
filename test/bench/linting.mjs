// Linting over REST, beside 10,000 live rule sets.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { lintingCel } from './linting-cel.mjs';
import { elapsed, median, round, target } from './measure.mjs';
import { ours } from './peers.mjs';

/** Eleven values cannot all differ if there are ten to choose from, but few searches can see that. */
function pigeonholes() {
  const paths = Array.from({ length: 11 }, (_, i) => `$.p${i}`);
  const values = Array.from({ length: 10 }, (_, i) => i);
  const differ = (pair, value) => ({
    id: 'any-of-rule',
    rules: pair.map((jsonPath) => ({ id: 'field-not-equals-rule', jsonPath, value })),
  });
  const pairs = paths.flatMap((first, i) => paths.slice(0, i).map((second) => [first, second]));
  return {
    name: 'hard',
    rules: [
      ...paths.map((jsonPath) => ({ id: 'field-in-rule', jsonPath, values })),
      ...pairs.flatMap((pair) => values.map((value) => differ(pair, value))),
    ],
  };
}

export async function linting({ workloads }) {
  const { ruleSets } = workloads.tenants(1, { count: 10_000 });
  const load = await elapsed(() => ours(ruleSets));
  const host = fork(new URL('admin-host.mjs', import.meta.url));
  const ask = async (message) => host.send(message) && (await once(host, 'message'))[0];
  try {
    const url = `${await ask({})}/jsonvalidation`;
    const send = async (method, path, body) => {
      const headers = { 'content-type': 'application/json', prefer: 'return=minimal' };
      const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      assert.ok(response.ok);
      return response.text();
    };
    const lint = (body, count) =>
      elapsed(async () =>
        assert.equal(JSON.parse(await send('POST', '/lint', body)).warnings.length, count),
      );
    await send('PUT', '', ruleSets);
    const clashing = {
      name: 'draft',
      matchers: ruleSets[0].matchers,
      rules: [{ id: 'field-absent-rule', jsonPath: '$.guest' }],
    };
    const first = await lint({ ruleSets: [clashing] }, 1);
    await ask('reset');
    const all = await lint({}, 0);
    const { cpu } = await ask('report');
    const drafts = [];
    for (let i = 0; i < 9; i++) drafts.push(await lint({ ruleSets: [clashing] }, 1));
    const hard = await lint({ ruleSets: [pigeonholes()] }, 0);

    console.log(
      `Loading takes ${round(load)} ms, linting ${round(all)} ms, one draft ${round(median(drafts))} ms (the first ${round(first)} ms), a hard one ${round(hard)} ms`,
    );
    target('linting / loading 10,000 rule sets', all / load, 'at most', 1);
    target('its longest turn of the event loop, CPU ms', cpu, 'at most', 100);
    target('one draft, % of the load time', (100 * median(drafts)) / load, 'at most', 1);
  } finally {
    host.kill();
  }
  lintingCel();
}
