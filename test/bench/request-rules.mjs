// An order of five lines, and the checks that a team might make of it.
const rule = (name, jsonPath, fields) => ({ id: `field-${name}-rule`, jsonPath, ...fields });

export const RULE_SETS = [
  {
    name: 'Orders',
    rules: [
      rule('format', '$.email', { format: 'email' }),
      rule('in', '$.currency', { values: ['EUR', 'USD'] }),
      rule('range', '$.total', { min: 0, max: 10_000 }),
      rule('matches', '$.items[*].sku', { pattern: '^[A-Z]{3}-\\d+$' }),
      rule('range', '$.items[*].quantity', { min: 1, max: 100 }),
    ],
  },
];

/** It holds only for the number that a pipe makes of the query's text. */
export const PAGE_SIZE = {
  name: 'Page size',
  scopes: ['paged'],
  rules: [rule('range', '$context.request.query.size', { min: 1, max: 100 })],
};

/** Line 3 has this quantity. */
export const orders = (quantity) =>
  Array.from({ length: 64 }, (_, i) => ({
    email: `buyer${i}@example.com`,
    currency: i % 2 ? 'EUR' : 'USD',
    total: 100 + i,
    items: [0, 1, 2, 3, 4].map((n) => ({ sku: `ABC-${i}${n}`, quantity: n === 3 ? quantity : 2 })),
  }));
