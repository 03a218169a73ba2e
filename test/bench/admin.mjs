// The longest stall of the event loop during large admin requests, each in a new host with a 256 MB
// heap, or 1 GB for a long list. ONLY=text runs the cases whose names contain the text.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { stringify } from 'yaml';
import { startPostgres } from '../support/postgres.mjs';
import { round, target } from './measure.mjs';

const SIZE = 10_500_000;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const fill = (text, size = SIZE) => text.repeat(size / text.length);
const rule = (i) => ({ id: 'field-not-equals-rule', jsonPath: `$.field${i}`, value: `no ${i}` });
const ruleSet = (i, rules) => ({ name: `set ${i}`, rules: times(rules, rule) });
const blockList = (i, count) => ({
  name: `list ${i}`,
  rules: [
    { id: 'field-not-in-rule', jsonPath: '$.user', values: times(count, (n) => `user-${1e7 + n}`) },
  ],
});
const lists = () => times(100, (i) => blockList(i, 4800));
const flow = (value) => JSON.stringify(value, null, 1).replaceAll('"', "'");

const put = (type, body, status) => ({ method: 'PUT', path: '', type, body, status });
const yaml = (body, status = 400) => put('application/yaml', body, status);
const json = (body, status = 400) => put('application/json', body, status);
/** One rule set's own check is not cut into slices, so it is measured but has no target. */
const alone = (value) => ({ ...json(() => JSON.stringify([value()]), 204), exempt: true });

const domains = (count, entry = (value) => value) => ({
  name: 'mail',
  type: 'domain',
  entries: times(count, (i) => entry(`shop-${(i * 7919) % count}.example.com`)),
});
const putList = (request) => ({ ...request, path: '/lists/mail', heapLimit: 1024 });
const MILLION = putList(json(() => JSON.stringify(domains(1e6)), 201));
const SWAP = { add: ['one.example'], remove: ['shop-0.example.com'] };
const dated = (value) => ({ value, until: '2030-01-01T00:00:00Z', note: 'ticket 12' });
/** A request to a host that holds a million entries. */
const withMillion = (method, path, body) => ({
  ...json(body && (() => JSON.stringify(body)), 200),
  method,
  path,
  first: MILLION,
  heapLimit: MILLION.heapLimit,
});

const CASES = {
  'YAML, 100 documents': yaml(
    () =>
      lists()
        .map((list) => stringify(list))
        .join('---\n'),
    204,
  ),
  'YAML, a block list of 100 rule sets': yaml(() => stringify(lists()), 204),
  'YAML, a flow list of 100 rule sets': yaml(() => flow(lists()), 204),
  'YAML, 25,000 small rule sets': yaml(() => stringify(times(25_000, (i) => ruleSet(i, 5))), 204),
  'YAML, one huge rule set': yaml(() => stringify(blockList(0, 480_000))),
  'YAML, a million tiny documents': yaml(() => fill('---\nab: 1\n')),
  'YAML, five million numbers': yaml(() => `[${fill('1,')}]`),
  'YAML, three million objects': yaml(() => `[${fill('{},')}]`),
  'YAML, quoted strings': yaml(() => fill(`- "${'x'.repeat(1000)}"\n`)),
  'YAML, one quoted string': yaml(() => `"${fill('x')}"`),
  'YAML, comments': yaml(() => `- 1\n${fill('#\r')}- [`),
  'YAML, brackets': yaml(() => fill('[')),
  'JSON, 200 rule sets of 200 rules': json(
    () => JSON.stringify(times(200, (i) => ruleSet(i, 200))),
    204,
  ),
  'JSON, a syntax error at the end': json(() => `[${fill('{"a":"é"},\n', 14e6)}]`),
  'JSON, a duplicate key at the end': json(
    () => `[${fill('{"a":1,"b":2},\n', 16e6)}{"a":1,"a":2}]`,
  ),
  'JSON, a bad byte at the end': json(() => Buffer.from(`${fill('\n', 16e6)}é `, 'latin1')),
  'JSON, 5,000 tests of 200 rules': json(
    () =>
      JSON.stringify([
        { ...ruleSet(0, 200), tests: times(5000, () => ({ payload: {}, expect: 'pass' })) },
      ]),
    204,
  ),
  'one rule set of 1 MB': alone(() => blockList(0, 65_000)),
  'one rule set of 10,000 conditions': alone(() => ruleSet(0, 10_000)),
  'POST /check with 200 rule sets': {
    ...json(() => JSON.stringify({ payload: { items: times(5000, (price) => ({ price })) } }), 200),
    method: 'POST',
    path: '/check',
    settings: () => ({
      ruleSets: times(200, (i) => ({
        name: `set ${i}`,
        rules: [{ id: 'field-range-rule', jsonPath: '$.items[*].price', min: -i }],
      })),
    }),
  },
  'a million entries, PUT as JSON': MILLION,
  'a million entries, PUT as YAML': putList(
    yaml(() => `name: mail\ntype: domain\nentries:\n- ${domains(1e6).entries.join('\n- ')}`, 201),
  ),
  'a million entries, PUT with times and notes': putList(
    json(() => JSON.stringify(domains(1e6, dated)), 201),
  ),
  'a million entries, and one too many': putList(json(() => JSON.stringify(domains(1e6 + 1)))),
  'a million entries, GET': withMillion('GET', '/lists/mail'),
  'a million entries, a page': withMillion('GET', '/lists/mail?limit=100&after=shop-5'),
  'a million entries, a search': withMillion('GET', '/lists/mail?limit=100&q=P-4242'),
  'a million entries, PATCH': withMillion('PATCH', '/lists/mail', SWAP),
  'a million entries, a draft change': withMillion('POST', '/impact', {
    lists: [{ name: 'mail', ...SWAP }],
  }),
  'history of 2,000 revisions': {
    method: 'GET',
    path: '/rule-sets/list%200/revisions',
    status: 200,
    settings: longHistory,
  },
  'rollback in that history': {
    ...json(() => '{"revision":1}', 200),
    method: 'POST',
    path: '/rule-sets/list%200/rollback',
    settings: longHistory,
  },
};

let postgres;
let history;

/** A database with 2,000 revisions of 106 KB. */
async function longHistory() {
  if (history) return history;
  postgres = await startPostgres();
  history = { connectionString: await postgres.newDatabase() };
  const repository = new PostgresRuleSetRepository(history);
  await repository.open?.();
  const list = blockList(0, 6620);
  for (let i = 0; i < 2000; i++)
    await repository.commit([{ name: list.name, ruleSet: { ...list, description: `${i}` } }]);
  await repository.close();
  return history;
}

async function measure({ method, path, type, body, status, settings, first, heapLimit = 256 }) {
  const sent = body?.();
  const hostSettings = (await settings?.()) ?? {};
  const host = fork(new URL('admin-host.mjs', import.meta.url), {
    execArgv: [`--max-old-space-size=${heapLimit}`],
  });
  const ended = once(host, 'exit').then(() => assert.fail('The host has ended'));
  const ask = async (message) =>
    host.send(message) && (await Promise.race([once(host, 'message'), ended]))[0];
  try {
    const url = `${await ask(hostSettings)}/jsonvalidation`;
    // Libraries are loaded on first use, which is no part of a request's size.
    await fetch(`${url}/check`, {
      method: 'POST',
      headers: { 'content-type': 'application/yaml' },
      body: stringify({ payload: {}, ruleSets: [ruleSet(0, 1), blockList(0, 1)] }),
    });
    if (first) {
      const headers = { 'content-type': 'application/json' };
      const { status } = await fetch(url + first.path, {
        method: 'PUT',
        headers,
        body: first.body(),
      });
      assert.equal(status, 201);
    }
    await ask('reset');
    const start = performance.now();
    const response = await fetch(url + path, {
      method,
      headers: { prefer: 'return=minimal', ...(type && { 'content-type': type }) },
      body: sent,
    });
    const answer = await response.text();
    const seconds = (performance.now() - start) / 1000;
    assert.equal(response.status, status, answer.slice(0, 500));
    const refusal = status === 400 ? JSON.parse(answer).issues[0].message : '';
    return { ...(await ask('report')), seconds, refusal, megabytes: (sent ?? answer).length / 1e6 };
  } finally {
    host.kill();
  }
}

export async function admin() {
  try {
    for (const [name, request] of Object.entries(CASES)) {
      if (!name.includes(process.env.ONLY ?? '')) continue;
      try {
        const { cpu, wall, parse, heap, seconds, refusal, megabytes } = await measure(request);
        if (request.exempt) console.log(`        ${name}, longest turn in CPU ms: ${round(cpu)}`);
        else target(`${name}, longest turn in CPU ms`, cpu, 'at most', 100);
        console.log(
          `          ${round(megabytes)} MB in ${round(seconds)} s, heap ${round(heap)} MB, ` +
            `${round(wall)} ms by the clock, JSON.parse ${round(parse)} ms; ${request.status} ${refusal}`,
        );
      } catch (error) {
        console.log(`MISSED  ${name}: ${error.message}`);
        process.exitCode = 1;
      }
    }
  } finally {
    await postgres?.remove();
  }
}
