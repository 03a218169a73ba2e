import assert from 'node:assert/strict';
import autocannon from 'autocannon';
import { startHost } from './http.mjs';
import { intercepting } from './interceptor.mjs';
import { elapsed, median, race, round, target } from './measure.mjs';

const headers = { 'content-type': 'application/json' };
const posts = (bodies) =>
  bodies
    .slice(0, 256)
    .map((body) => ({ method: 'POST', path: '/checked', headers, body: JSON.stringify(body) }));

/** Throughput drifts by more than 1%, so the log's cost is timed alone and set against a whole request. */
async function overhead({ ruleSets, passing }) {
  const host = await startHost(
    { adapter: 'fastify', routes: ['checked'], ruleSets, activity: false },
    'request-host.mjs',
  );
  let request;
  try {
    const requests = posts(passing).map((one) => ({ ...one, path: '/any' }));
    await autocannon({ url: host.url, requests, connections: 16, amount: 60_000 });
    request = median((await host.turns()).checked) * 1000;
  } finally {
    host.stop();
  }
  const contenders = {};
  for (const [name, activity] of Object.entries({
    off: false,
    usual: {},
    payloads: { payloads: true },
  })) {
    contenders[name] = await intercepting({ ruleSets, activity }, passing);
    assert.ok(contenders[name].payloads.every(contenders[name].check));
  }
  const { off, usual, payloads } = await race(contenders);
  await Promise.all(Object.values(contenders).map(({ close }) => close()));
  console.log(
    `A request on Fastify takes ${round(request)} ns; the interceptor ${round(off)}, ${round(usual)} with the log, ${round(payloads)} with payloads`,
  );
  target('the log, % of a passing request', (100 * (usual - off)) / request, 'at most', 1);
  target('with payloads', (100 * (payloads - off)) / request, 'at most', 3);
}

async function impact({ ruleSets, passing }) {
  const host = await startHost({ adapter: 'fastify', activity: { payloads: true, sampleRate: 1 } });
  try {
    assert.equal(await host.send('PUT', '/jsonvalidation', ruleSets), 204);
    await autocannon({ url: host.url, requests: posts(passing), connections: 4, amount: 1000 });
    // It refuses them all, so that each is judged by the live rule sets too.
    const draft = { name: 'draft', rules: [{ id: 'field-absent-rule', jsonPath: '$.guest' }] };
    const time = await elapsed(async () => {
      const body = JSON.stringify({ ruleSets: [draft] });
      const response = await fetch(`${host.url}/jsonvalidation/impact`, {
        method: 'POST',
        headers,
        body,
      });
      assert.equal((await response.json()).newlyRefused, 1000);
    });
    target('impact on 1,000 requests beside 10,000 rule sets, ms', time, 'at most', 1000);
  } finally {
    host.stop();
  }
}

export async function activity({ workloads }) {
  await overhead(workloads.order(1));
  await impact(workloads.tenants(1, { count: 10_000 }));
}
