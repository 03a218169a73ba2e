// Every example that the console's formula editor offers loads, and means what its title says.
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { fieldHints } from '../../apps/console/src/form/fields.js';
import { EXAMPLES, fitted, formulaOf } from '../../apps/console/src/form/formula-examples.js';
import { startHost } from '../support/host.js';

const line = (quantity, price, total) => ({ quantity, price, total });
const lines = (total, ...totals) => ({ total, items: totals.map((one) => ({ total: one })) });

// What passes, and what fails.
const MEANINGS = {
  "A line's total is quantity times price": [
    [line(3, 0.1, 0.3), line(3, 19.99, 59.97), line(0, 5, 0)],
    [
      line(3, 0.1, 0.30000000000000004),
      line(3, 19.99, 59.96),
      line('3', 1, 3),
      { quantity: 1, price: 1 },
    ],
  ],
  "A line's total is quantity times price, rounded to cents": [
    [line(1.5, 0.99, 1.49), line(1, 1.005, 1.01), line(3, 19.99, 59.97), line(3, 0.1, 0.3)],
    [line(1.5, 0.99, 1.48), line(1.5, 0.99, 1.485)],
  ],
  'The total is the sum of the lines': [
    [lines(0.3, 0.1, 0.2), lines(0)],
    [lines(0.31, 0.1, 0.2), lines(1), { total: 0 }],
  ],
  'A discount is at most 20% of the total': [
    [{ total: 0.35, discount: 0.07 }],
    [{ total: 100, discount: 20.01 }],
  ],
  'A quantity is a multiple of 6': [[{ quantity: 12 }], [{ quantity: 8 }, { quantity: 6.5 }]],
};

const hintsOf = (shape) => fieldHints([z.toJSONSchema(z.object(shape))], []);
const formulaFor = (example, fields, self = '$') =>
  formulaOf(example, fitted(example, fields, self), self);

it.each(EXAMPLES)('$title', async (example) => {
  const [good, bad] = MEANINGS[example.title];
  const tests = [
    ...good.map((payload) => ({ payload, expect: 'pass' })),
    ...bad.map((payload) => ({ payload, expect: 'fail' })),
  ];
  const rules = [{ id: 'cel-rule', cel: formulaFor(example, []) }];
  const host = await startHost();
  expect((await host.admin('POST', '', { name: 'a', rules, tests })).body).not.toHaveProperty(
    'issues',
  );
  expect((await host.admin('GET', '/rule-sets/a')).body.tests).toEqual(tests);
  expect((await host.admin('POST', '/lint', {})).body.warnings).toEqual([]);
});

describe("an example takes a handler's own fields", () => {
  const n = z.number();
  const Line = z.object({ discount: n, qty: n, 'unit-price': n, lineTotal: n });
  const fields = hintsOf({ total: n, größe: z.array(Line) });

  it('for each item of their list', () => {
    expect(formulaFor(EXAMPLES[0], fields)).toBe(
      `body["größe"].all(line, line.lineTotal == line.qty * line['unit-price'])`,
    );
  });
  it('of the current item', () => {
    expect(formulaFor(EXAMPLES[0], fields, '$.größe[*]')).toBe(
      "self.lineTotal == self.qty * self['unit-price']",
    );
  });
  it('to add them up', () => {
    expect(formulaFor(EXAMPLES[2], fields)).toBe(
      'body.total == body["größe"].map(item, item.lineTotal).sum()',
    );
  });
});
