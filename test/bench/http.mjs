import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { round, target } from './measure.mjs';

const headers = { 'content-type': 'application/json' };

export async function startHost(settings) {
  const child = fork(new URL('host.mjs', import.meta.url));
  child.send(settings);
  const [url] = await once(child, 'message');
  const send = async (method, path, body) => {
    const response = await fetch(url + path, {
      method,
      headers: { ...headers, prefer: 'return=minimal' },
      body: JSON.stringify(body),
    });
    await response.arrayBuffer();
    return response.status;
  };
  /** Milliseconds for one request, in each turn of each route since the last call. */
  const turns = async () => child.send('turns') && (await once(child, 'message'))[0];
  return { url, send, turns, stop: () => child.kill() };
}

/** A checked route beside one whose interceptor does nothing, in the same host. */
export async function http({ workloads }) {
  const { ruleSets, passing, failing } = workloads.tenants(1, { count: 1000 });
  for (const adapter of ['express', 'fastify']) {
    const { url, send, turns, stop } = await startHost({ adapter, ruleSets });
    try {
      assert.equal(await send('POST', '/checked', failing[0]), 403);
      const requests = passing
        .slice(0, 256)
        .map((body) => ({ method: 'POST', path: '/either', headers, body: JSON.stringify(body) }));
      const load = async (amount) => {
        assert.equal((await autocannon({ url, requests, connections: 16, amount }))['2xx'], amount);
        return turns();
      };
      await load(40_000);
      const { bare, checked } = await load(adapter === 'express' ? 200_000 : 400_000);
      const mean = (times) => times.reduce((sum, time) => sum + time) / times.length;
      console.log(
        `${adapter}: ${round(1000 / mean(checked))} requests a second with 1,000 rule sets`,
      );
      target(
        `${adapter}, % of the throughput with an idle interceptor`,
        (100 * mean(bare)) / mean(checked),
        'at least',
        95,
      );
    } finally {
      stop();
    }
  }
}
