import { describe, expect, it } from 'vitest';
import { componentOf, matcher, rule, validatorOf } from '../../../../../test/support/rules.js';

const numbers = (length) => Array.from({ length }, (_, i) => i);
const each = (jsonPath, ...rules) => ({ id: 'each-rule', jsonPath, rules });
const cel = (text) => ({ id: 'cel-rule', cel: text });
const copies = (count, ruleSet) => numbers(count).map((i) => ({ name: `n${i}`, ...ruleSet }));
const naming = (limit) => ({ message: expect.stringContaining(`limits.${limit})`) });

describe('work that does not depend on the element', () => {
  const items = numbers(3000).map((i) => ({ sku: `s${i}`, price: 1 + i / 100 }));
  const withinSum = { operator: '<=', valuePath: 'sum($.items[*].price)' };

  it.each([
    each('$.items', rule('compare', '@.price', withinSum)),
    each('$.items', rule('unique', '$.items[*].sku')),
    each('$.items', rule('range', '$.items[*].price', { min: 0 })),
    each('$.items', each('$.items', rule('range', '@.price', { min: 0 }))),
    rule('absent', '$.items[?@.price > sum($.items[*].price)]'),
    rule('absent', '$.items[?$.items[?@.price < 0]]'),
    cel('body.items.all(i, i.price <= body.items.map(j, j.price).sum())'),
    each('$.items', cel('self.price <= body.items.map(j, j.price).sum()')),
  ])('is done once: %j', async (one) => {
    const limits = { maxVisits: 100_000, maxTotalVisits: 2_000_000 };
    const validator = validatorOf({ rules: [one] }, { limits });
    expect(validator.checkSync({ items }).violations).toEqual([]);
    const { violations } = await validator.explain({
      items: [...items, { sku: 's0', price: -1e6 }],
    });
    expect(violations).not.toEqual([]);
    expect(JSON.stringify(violations)).not.toContain('limits.');
  });

  it('is not carried over to the next payload', () => {
    const validator = validatorOf({
      rules: [each('$.items', rule('compare', '@.price', withinSum))],
    });
    const verdicts = [
      [5, 1],
      [5, -1],
      [5, 1],
    ].map((prices) => validator.checkSync({ items: prices.map((price) => ({ price })) }).valid);
    expect(verdicts).toEqual([true, false, true]);
  });
});

describe('maxVisits', () => {
  const against = { operator: '<', valuePath: '@.x' };
  it.each([
    { rules: [each('$', { id: 'none-of-rule', rules: [rule('compare', '$[*]', against)] })] },
    { rules: [cel('body.all(a, body.all(b, a + b >= 0))')] },
    {
      matchers: [
        { id: 'some-matcher', jsonPath: '$', matchers: [matcher('compare', '$[*]', against)] },
      ],
      rules: [],
    },
  ])('stops a rule set that takes quadratic time (%#)', (ruleSet) => {
    const validator = validatorOf(
      [ruleSet, { name: 'next', rules: [rule('range', '$[*]', { min: 0 })] }],
      { limits: { maxVisits: 10_000 } },
    );
    expect(validator.checkSync(numbers(20)).valid).toBe(true);
    expect(validator.checkSync(numbers(200)).violations).toMatchObject([
      { ruleSet: 'test', ...naming('maxVisits') },
    ]);
  });
});

describe('maxTotalVisits', () => {
  const limits = { maxTotalVisits: 100_000 };
  const scanning = { rules: [rule('absent', '$..x')] };
  const body = numbers(2000).map((i) => ({ i }));

  it('is shared by all rule sets, and is reported once', () => {
    expect(validatorOf(scanning, { limits }).checkSync(body).valid).toBe(true);
    const validator = validatorOf(copies(100, scanning), { limits });
    expect(validator.checkSync(body).violations).toMatchObject([naming('maxTotalVisits')]);
    expect(validator.checkSync(body.slice(0, 10)).valid).toBe(true);
  });

  it('is not used up by audited rule sets', () => {
    const audited = copies(100, { ...scanning, mode: 'audit' });
    const verdict = validatorOf([...audited, { name: 'z', ...scanning }], { limits }).checkSync(
      body,
    );
    expect(verdict).toMatchObject({ valid: true, audited: [naming('maxTotalVisits')] });
  });

  it.each(['refuse', 'allow'])('counts what a component reads, with onError: %s', (onError) => {
    let reads = 0;
    const reader = componentOf('reader-rule', (_, json) => {
      json.select('$..i');
      reads++;
    });
    const validator = validatorOf(
      { onError, rules: [each('$', { id: 'reader-rule' })] },
      { limits, components: [reader] },
    );
    expect(validator.checkSync(body).violations).toMatchObject([naming('maxTotalVisits')]);
    expect(reads).toBeLessThan(50);
  });

  it.each([
    rule('absent', '$..x'),
    rule('range', '$[*].i', { min: 0 }),
    rule('unique', '$'),
    cel('body.all(e, e.i >= 0)'),
  ])('is met by check and explain alike: %j', async (one) => {
    const seen = new Set();
    for (
      let maxTotalVisits = 10;
      maxTotalVisits < 50_000;
      maxTotalVisits = Math.ceil(maxTotalVisits * 1.2)
    ) {
      const validator = validatorOf(copies(3, { rules: [one] }), {
        limits: { maxTotalVisits, maxVisits: 5000 },
      });
      const { ruleSets: _, ...explained } = await validator.explain(body.slice(0, 100));
      expect(validator.checkSync(body.slice(0, 100))).toEqual(explained);
      seen.add(explained.valid);
    }
    expect(seen.size).toBe(2);
  });
});
