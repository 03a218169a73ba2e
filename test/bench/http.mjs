import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { caller } from './everyday-workloads.mjs';
import { intercepting } from './interceptor.mjs';
import { median, race, round, target } from './measure.mjs';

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

/** The way that requests take, with no server around it. */
async function interceptorAlone(workloads) {
  const cases = {
    'an order': workloads.order(1),
    'scopes and a context': (workloads.caller ?? caller)(1),
  };
  const contenders = {};
  for (const [name, { ruleSets, passing, options }] of Object.entries(cases)) {
    const context = options && (() => options.context);
    contenders[name] = await intercepting({ ruleSets, context }, passing, options?.scopes);
    assert.ok(contenders[name].payloads.every(contenders[name].check));
  }
  for (const [name, time] of Object.entries(await race(contenders))) {
    console.log(`The interceptor alone, with ${name}: ${round(time)} ns`);
    await contenders[name].close();
  }
}

/**
 * A checked route beside one whose interceptor does nothing, in the same host. One pause of the process
 * can outweigh all the checks in a mean, so turns are compared round by round, and the median counts.
 * A twin of the idle route shows how far the method itself is off.
 */
async function throughput(adapter, { ruleSets, passing, failing }) {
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
    await load(60_000);
    const { bare, twin, checked } = await load(adapter === 'express' ? 120_000 : 240_000);
    const share = (times) =>
      100 * median(times.slice(0, bare.length).map((time, i) => bare[i] / time));
    console.log(
      `${adapter}: ${round(1000 / median(checked))} requests a second with ${ruleSets.length} rule sets; a second idle route has ${round(share(twin))}%`,
    );
    target(
      `${adapter}, % of the throughput with an idle interceptor`,
      share(checked),
      'at least',
      95,
    );
  } finally {
    stop();
  }
}

export async function http({ workloads }) {
  await interceptorAlone(workloads);
  const tenants = workloads.tenants(1, { count: 1000 });
  for (const adapter of ['express', 'fastify']) await throughput(adapter, tenants);
}
