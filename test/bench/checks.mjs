import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { drawChart } from './chart.mjs';
import { chosen, race, round, target } from './measure.mjs';
import { ajv, arktype, jsonLogic, jsonRulesEngine, ours } from './peers.mjs';
import { tenants, WEBHOOK_EVENTS } from './workloads.mjs';

/** `checkSync` beside the peers. */
export async function checks({ workloads, chart }) {
  const cases = {
    small: workloads.small(1),
    order: workloads.order(1),
    'order with patterns': workloads.order(1, { patterns: true }),
    webhooks: workloads.webhooks(WEBHOOK_EVENTS),
    'tenants 100': workloads.tenants(1, { count: 100 }),
    'tenants 10,000': workloads.tenants(1, { count: 10_000 }),
    'tenants 1,000, half unindexed': tenants(1, { count: 1000, unindexed: true }),
  };
  const table = {};
  for (const [name, workload] of chosen(cases)) table[name] = await compare(workload);
  console.log('Nanoseconds for one passing payload');
  console.table(
    Object.fromEntries(
      Object.entries(table).map(([name, row]) => [
        name,
        Object.fromEntries(Object.entries(row).map(([key, ns]) => [key, round(ns)])),
      ]),
    ),
  );
  if (chart) writeFileSync(chart, drawChart(table));

  const ran = (name) => name in table;
  const lead = (name) =>
    Math.min(table[name].ajv, table[name]['json-logic-engine'], table[name].arktype ?? Infinity) /
    table[name].ours;
  for (const name of ['small', 'order', 'order with patterns'].filter(ran))
    target(`${name}, ours / ajv`, table[name].ours / table[name].ajv, 'at most', 1.5);
  for (const name of ['webhooks', 'tenants 100'].filter(ran))
    target(`${name}, fastest peer / ours`, lead(name), 'at least', 8);
  if (ran('tenants 10,000'))
    target('tenants 10,000, fastest peer / ours', lead('tenants 10,000'), 'at least', 1000);
  if (process.env.ONLY) return;

  // Timed side by side, since the two rows of the table are minutes apart.
  const timed = ({ ruleSets }, payloads) => ({ check: checker(ours(ruleSets)), payloads });
  const [few, many] = [cases['tenants 100'], cases['tenants 10,000']];
  const pair = await race({ few: timed(few, few.passing), many: timed(many, many.passing) });
  target('ours, tenants 10,000 / tenants 100', pair.many / pair.few, 'at most', 4);
  const { failing } = cases.order;
  const refusal = await race({
    ours: timed(cases.order, failing),
    parse: { check: JSON.parse, payloads: failing.map((body) => JSON.stringify(body)) },
  });
  target('failing order, ours / JSON.parse', refusal.ours / refusal.parse, 'at most', 1);
}

function checker(validator) {
  return (payload) => validator.checkSync(payload).valid;
}

async function compare({ ruleSets, passing, failing, plain }) {
  const few = ruleSets.length <= 100;
  const contenders = Object.entries({
    ours: checker(ours(ruleSets)),
    ajv: ajv(ruleSets),
    'ajv as one': few && ruleSets.length > 1 && ajv(ruleSets, true),
    arktype: few && arktype(ruleSets),
    'json-logic-engine': jsonLogic(ruleSets),
    'json-rules-engine': few && jsonRulesEngine(ruleSets),
    'plain code': plain,
  }).filter(([, check]) => check);

  for (const [name, check] of contenders) {
    const sample = name === 'ours' ? Infinity : 25;
    for (const payload of passing.slice(0, sample))
      assert.equal(await check(payload), true, `${name} refuses a good payload`);
    for (const payload of failing.slice(0, sample))
      assert.equal(await check(payload), false, `${name} accepts a bad payload`);
  }
  const { 'ajv as one': asOne = Infinity, ...times } = await race(
    Object.fromEntries(contenders.map(([name, check]) => [name, { check, payloads: passing }])),
  );
  return { ...times, ajv: Math.min(times.ajv, asOne) };
}
