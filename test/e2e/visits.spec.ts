// What a check costs decides which payloads meet `maxTotalVisits`, so a change here can change a verdict.

import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { matcher, rule } from '../support/rules.js';

const items = Array.from({ length: 1000 }, (_, i) => ({ sku: `s${i}`, n: i }));
const WORK = {
  range: { rules: [rule('range', '$.items[*].n', { min: 0 })] },
  each: { rules: [{ id: 'each-rule', jsonPath: '$.items', rules: [rule('not-empty', '@.sku')] }] },
  pattern: { rules: [rule('matches', '$.items[*].sku', { pattern: '^s[0-9]+$' })] },
  unique: { rules: [rule('unique', '$.items[*].sku')] },
  sum: { rules: [rule('range', 'sum($.items[*].n)', { min: 0 })] },
  descent: { matchers: [matcher('exists', '$..gift')], rules: [rule('exists', '$.none')] },
  cel: { rules: [{ id: 'cel-rule', cel: 'body.items.all(i, i.n >= 0)' }] },
};

/** The least `maxTotalVisits` under which each rule set lets the payload pass. */
const PROGRAM = `
  import { RuleSetValidator } from 'nestjs-json-validation/core';
  const [work, body] = JSON.parse(process.argv[1]);
  console.log(JSON.stringify(Object.entries(work).map(([name, ruleSet]) => {
    let [low, high] = [0, 2 ** 20];
    while (high - low > 1) {
      const maxTotalVisits = (low + high) / 2;
      const validator = new RuleSetValidator({ limits: { maxTotalVisits } });
      validator.addRuleSet({ name, ...ruleSet });
      if (validator.checkSync(body).valid) high = maxTotalVisits;
      else low = maxTotalVisits;
    }
    return [name, high];
  })));`;

function totals(...flags) {
  const args = [...flags, '--input-type=module', '-e', PROGRAM, JSON.stringify([WORK, { items }])];
  return Object.fromEntries(JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })));
}

it('a list of 1,000 items costs these visits with generated code', () => {
  expect(totals()).toMatchInlineSnapshot(`
    {
      "cel": 126,
      "descent": 2066,
      "each": 126,
      "pattern": 685,
      "range": 126,
      "sum": 4438,
      "unique": 8439,
    }
  `);
});

it('and these without', () => {
  expect(totals('--disallow-code-generation-from-strings')).toMatchInlineSnapshot(`
    {
      "cel": 6022,
      "descent": 13777,
      "each": 2758,
      "pattern": 1880,
      "range": 1758,
      "sum": 6774,
      "unique": 37244,
    }
  `);
});
