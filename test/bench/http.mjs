import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { median, round, target } from './measure.mjs';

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
  return { url, send, stop: () => child.kill() };
}

/** A checked route beside one whose interceptor does nothing, in the same host. */
export async function http({ workloads }) {
  const { ruleSets, passing, failing } = workloads.tenants(1, { count: 1000 });
  for (const adapter of ['express', 'fastify']) {
    const { url, send, stop } = await startHost({ adapter, ruleSets });
    try {
      assert.equal(await send('POST', '/checked', failing[0]), 403);
      const rate = async (path, amount) => {
        const requests = passing
          .slice(0, 64)
          .map((body) => ({ method: 'POST', path, headers, body: JSON.stringify(body) }));
        let [first, last] = [0, 0];
        const run = autocannon({ url, requests, connections: 16, amount, sampleInt: 20 });
        run.on(
          'response',
          () => (first ||= last = performance.now()) && (last = performance.now()),
        );
        assert.equal((await run)['2xx'], amount);
        return (amount * 1000) / (last - first);
      };
      for (const path of ['/bare', '/checked']) await rate(path, 20_000);
      const pairs = [];
      for (let i = 0; i < 60; i++) {
        const pair = {};
        for (const name of i % 2 ? ['bare', 'checked'] : ['checked', 'bare'])
          pair[name] = await rate(`/${name}`, 4000);
        pairs.push(pair);
      }
      console.log(
        `${adapter}: ${round(median(pairs.map(({ checked }) => checked)))} requests a second with 1,000 rule sets`,
      );
      target(
        `${adapter}, % of the throughput with an idle interceptor`,
        100 * median(pairs.map(({ checked, bare }) => checked / bare)),
        'at least',
        95,
      );
    } finally {
      stop();
    }
  }
}
