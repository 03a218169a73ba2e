import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { caller } from './everyday-workloads.mjs';
import { intercepting } from './interceptor.mjs';
import { chosen, median, race, round, target } from './measure.mjs';
import { orders } from './request-rules.mjs';

const headers = { 'content-type': 'application/json' };

export async function startHost(settings, program = 'host.mjs') {
  const child = fork(new URL(program, import.meta.url));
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
  /** Microseconds of CPU time for one request, in each turn of each route since the last call. */
  const turns = async () => child.send('turns') && (await once(child, 'message'))[0];
  return { url, send, turns, stop: () => child.disconnect() };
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
 * The server's CPU time for a request on each route. One pause of the process can outweigh all the checks
 * in a mean, so turns are compared round by round, and the median counts.
 */
async function cpuTimes(adapter, routes, bodies, answers, more) {
  const { url, turns, stop } = await startHost({ adapter, routes, ...more }, 'request-host.mjs');
  try {
    const requests = bodies.map((body) => ({
      method: 'POST',
      path: '/any',
      headers,
      body: JSON.stringify(body),
    }));
    const load = async (each) => {
      const amount = each * routes.length;
      assert.equal((await autocannon({ url, requests, connections: 16, amount }))[answers], amount);
      return turns();
    };
    await load(10_000);
    const times = await load(adapter === 'express' ? 20_000 : 40_000);
    console.log(
      `${adapter}, µs: ${routes.map((name) => `${name} ${round(median(times[name]))}`).join(', ')}`,
    );
    return (name, other) =>
      median(times[name].slice(0, times[other].length).map((time, i) => time / times[other][i]));
  } finally {
    stop();
  }
}

async function passing(adapter) {
  // A twin of the idle route shows how far the method itself is off.
  const routes = ['plain', 'idle', 'twin', 'checked', 'pipe'];
  const ratio = await cpuTimes(adapter, routes, orders(1), '2xx');
  console.log(
    `  against the plain route: ${routes
      .slice(1)
      .map((name) => `${name} ${round(ratio(name, 'plain'))}`)
      .join(', ')}`,
  );
  target(`${adapter}, checked / idle interceptor`, ratio('checked', 'idle'), 'at most', 1.05);
}

async function piped(adapter) {
  const ratio = await cpuTimes(adapter, ['idleQuery', 'afterPipes'], orders(1), '2xx');
  target(
    `${adapter}, afterPipes / idle interceptor`,
    ratio('afterPipes', 'idleQuery'),
    'at most',
    1.15,
  );
}

async function withFacts(adapter) {
  const ratio = await cpuTimes(adapter, ['idle', 'checked'], orders(1), '2xx', { facts: 20 });
  target(
    `${adapter}, 20 unneeded facts / idle interceptor`,
    ratio('checked', 'idle'),
    'at most',
    1.05,
  );
}

async function refused(adapter) {
  const ratio = await cpuTimes(adapter, ['throwing', 'checked'], orders(0), '4xx');
  target(`${adapter}, refusal / ForbiddenException`, ratio('checked', 'throwing'), 'at most', 1.5);
}

export async function http({ workloads }) {
  const rows = {
    interceptor: () => interceptorAlone(workloads),
    fastify: () => passing('fastify'),
    express: () => passing('express'),
    'fastify facts': () => withFacts('fastify'),
    'express facts': () => withFacts('express'),
    'fastify afterPipes': () => piped('fastify'),
    'express afterPipes': () => piped('express'),
    'fastify refusal': () => refused('fastify'),
    'express refusal': () => refused('express'),
  };
  for (const [, measure] of chosen(rows)) await measure();
}
