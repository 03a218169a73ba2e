// Linting 10,000 rule sets that are all CEL, each of which has its types checked against a shape.
import assert from 'node:assert/strict';
import { RuleSetValidator } from 'nestjs-json-validation/core';
import { round, target } from './measure.mjs';

const [string, number] = [{ type: 'string' }, { type: 'number' }];
const items = { type: 'array', items: { properties: { sku: string, quantity: number } } };
const schema = { properties: { tenant: string, country: string, at: string, items } };

/** One time is taken from another here, so neither may include what else the machine does. */
function cpuTime(run) {
  const before = process.cpuUsage();
  run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

export function lintingCel() {
  const ruleSets = Array.from({ length: 10_000 }, (_, i) => ({
    name: `tenant ${i}`,
    matchers: [{ id: 'cel-matcher', cel: `body.tenant == 't${i}'` }],
    rules: [
      `body.items.all(i, i.quantity > 0 && i.quantity <= ${i + 1} && !i.sku.startsWith('X${i}'))`,
      `!(body.?country.orValue('').upperAscii() in ['KP', 'IR', 'C${i}'])`,
      `timestamp(body.at) < now + duration('${i + 1}h') && now.getHours('Europe/Berlin') < 22`,
    ].map((cel) => ({ id: 'cel-rule', cel })),
  }));
  const validator = new RuleSetValidator();
  const load = cpuTime(() => ruleSets.forEach((one) => validator.addRuleSet(one)));
  // `lint` first parses what it is given, which a running application has already done.
  const parsing = cpuTime(() => ruleSets.map((one) => validator.engine.loadSound(one)));
  const all = cpuTime(() => assert.deepEqual(validator.lint(ruleSets, { schema }), [])) - parsing;
  console.log(`In CEL, loading takes ${round(load)} ms of CPU and linting ${round(all)} ms`);
  target('linting / loading 10,000 rule sets in CEL', all / load, 'at most', 1);
}
