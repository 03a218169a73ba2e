// What stored lists cost on PostgreSQL: one more entry, and a list of a million.
import assert from 'node:assert/strict';
import { NestFactory } from '@nestjs/core';
import { JsonValidationModule, RuleSetValidator } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { startHost } from './http.mjs';
import { elapsed, median, round, target } from './measure.mjs';

const LIST = '/jsonvalidation/lists/domains';
const domains = (count) => ({
  name: 'domains',
  type: 'domain',
  entries: Array.from({ length: count }, (_, i) => `d${i}.test`),
});
const RULE_SET = {
  name: 'blocked',
  rules: [{ id: 'field-not-in-rule', jsonPath: '$.email', list: 'domains' }],
};
const block = async (host) =>
  assert.equal(await host.send('PUT', '/jsonvalidation/rule-sets/blocked', RULE_SET), 201);

/** `untilEnforced(write, body)` times a write until all hosts refuse the body. The two kinds take turns. */
export async function oneMoreEntry(hosts, untilEnforced, saveRuleSet) {
  assert.equal(await hosts[0].send('PUT', LIST, domains(100_000)), 201);
  await block(hosts[0]);
  const [entry, ruleSet] = [[], []];
  for (let version = 1000; version < 1300; version++) {
    const host = hosts[version % hosts.length];
    const add = () => host.send('PATCH', LIST, { add: [`new${version}.test`] });
    const passing = { email: 'a@fine.test' };
    if (version === 1000) assert.equal(await host.send('POST', '/checked', passing), 201);
    entry.push(await untilEnforced(add, { email: `a@new${version}.test` }));
    ruleSet.push(await untilEnforced(() => saveRuleSet(host, version), { ...passing, version }));
  }
  console.log(`The same for one more entry in a list of 100,000: ${round(median(entry))} ms`);
  target("that / a rule set's change", median(entry) / median(ruleSet), 'at most', 2);
}

export async function millionEntries(postgres) {
  const connectionString = await postgres.newDatabase();
  const host = await startHost({ connectionString }, 'admin-host.mjs');
  try {
    // Libraries are loaded on first use, which is no part of a list's size.
    await host.send('PUT', LIST, domains(1));
    await block(host);
    await host.turns();
    const list = domains(1_000_000);
    const time = await elapsed(async () => assert.ok((await host.send('PUT', LIST, list)) < 300));
    report('Writing', time, await host.turns());
  } finally {
    host.stop();
  }

  const { longestTurn } = await import('./longest-turn.mjs');
  const boot = (url) => {
    const repository = new PostgresRuleSetRepository({ connectionString: url });
    const module = JsonValidationModule.forRoot({ enableEndpoint: false, repository });
    return NestFactory.createApplicationContext(module, { logger: ['error'] });
  };
  const warm = await boot(await postgres.newDatabase());
  warm.get(RuleSetValidator).addRuleSet({ name: 'warm', rules: [] });
  await warm.close();
  const heap = () => (gc(), process.memoryUsage().heapUsed);
  const before = heap();
  longestTurn();
  let app;
  report(
    'Booting on',
    await elapsed(async () => (app = await boot(connectionString))),
    longestTurn(),
  );
  target('bytes of heap for each entry', (heap() - before) / 1_000_000, 'at most', 200);
  const isValid = (email) => app.get(RuleSetValidator).checkSync({ email }).valid;
  assert.deepEqual([isValid('a@d999999.test'), isValid('a@fine.test')], [false, true]);
  await app.close();
}

function report(what, ms, { cpu, parse, wall, heap }) {
  console.log(
    `${what} a list of 1,000,000 takes ${round(ms / 1000)} s, and at most ${round(heap)} MB of heap`,
  );
  const label = `its longest turn in CPU ms (${round(wall)} on the clock)`;
  target(label, cpu + parse, 'at most', 100);
}
