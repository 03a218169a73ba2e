import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { compareExactNumbers, parseExactNumber } from './decimal-text.js';
import { add, divide, multiply, remainder, subtract, sum } from './decimal.js';

const Exact = Decimal.clone({ precision: 1500 });
const number = fc.oneof(
  fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => Number(`${digits}e-${places}`)),
  fc
    .tuple(fc.maxSafeInteger(), fc.nat(4))
    .map(([digits, places]) => Number(`${digits}e-${places}`)),
  fc.integer({ min: -9, max: 9 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
// Adding zero joins the two zeros.
const expectSame = (actual, exact) => expect(actual + 0).toBe(exact.toNumber() + 0);

it('gives the double nearest to what a decimal library gives', () => {
  fc.assert(
    fc.property(number, number, (x, y) => {
      expectSame(add(x, y), Exact.add(x, y));
      expectSame(subtract(x, y), Exact.sub(x, y));
      expectSame(multiply(x, y), Exact.mul(x, y));
      expectSame(divide(x, y), Exact.div(x, y));
      expectSame(remainder(x, y), Exact.mod(x, y));
    }),
    runs(3000),
  );
});

it('rounds a sum and an average once', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof({ arbitrary: number, weight: 9 }, fc.bigInt()), { minLength: 1 }),
      (numbers) => {
        const exact = Exact.sum(...numbers.map(String));
        expectSame(sum(numbers), exact);
        expectSame(sum(numbers, numbers.length), exact.div(numbers.length));
      },
    ),
    runs(2000),
  );
});

it('adds money as people do, and leaves infinity to IEEE 754', () => {
  expect([
    sum([1.1, 2.2]),
    multiply(3, 1.1),
    remainder(19.99, 0.01),
    divide(0.3, 0.1),
    sum([]),
  ]).toEqual([3.3, 3.3, 0, 3, 0]);
  expect([
    add(Infinity, 1),
    sum([Infinity, 0.1, -Infinity]),
    divide(1, 0),
    remainder(1, 0),
  ]).toEqual([Infinity, NaN, Infinity, NaN]);
});

it('orders decimal text of any length as a decimal library does', () => {
  const text = fc.stringMatching(
    /^[+-]?(?:[019]{1,25}(?:\.[019]{0,25})?|\.[019]{1,3})(?:e[+-]?\d)?$/,
  );
  fc.assert(
    fc.property(fc.oneof(text, number), fc.oneof(text, number), (x, y) => {
      const order = compareExactNumbers(parseExactNumber(x), parseExactNumber(y));
      expect(Math.sign(order) + 0).toBe(new Exact(x).cmp(y));
    }),
    runs(3000),
  );
  expect(
    ['', '.', ' 5', '0x10', '1,000', 'Infinity', '1e', NaN, true]
      .map(parseExactNumber)
      .filter(Boolean),
  ).toEqual([]);
});
