import fc from 'fast-check';
import { validatorOf } from './rules.js';

export const celRule = (cel, more = {}) => ({ id: 'cel-rule', cel, ...more });

/** True, false or 'error'. */
export function celResult(cel, payload = {}, options = {}) {
  const passes = (ruleSet) => validatorOf(ruleSet).checkSync(payload, options).valid;
  if (passes({ rules: [celRule(cel)] })) return true;
  return passes({
    matchers: [{ id: 'cel-matcher', cel }],
    rules: [{ id: 'any-of-rule', rules: [] }],
  })
    ? false
    : 'error';
}

/** By type: leaves, and templates in which `‹type›` stands for an expression. */
const STANDARD = {
  bool: [
    ['true', 'false', 'body.flag', 'body.none', 'has(body.text)', 'has(body.none)'],
    [
      '(‹bool› && ‹bool›)',
      '(‹bool› || ‹bool›)',
      '!(‹bool›)',
      '(‹bool› ? ‹bool› : ‹bool›)',
      '(‹int› < ‹int›)',
      '(‹int› == ‹double›)',
      '(‹uint› >= ‹int›)',
      '(‹double› <= ‹int›)',
      '(‹text› < ‹text›)',
      '(‹any› == ‹any›)',
      '(‹any› != ‹any›)',
      '(‹any› in ‹list›)',
      '(‹text› in ‹map›)',
      '‹text›.contains(‹text›)',
      '‹text›.startsWith(‹text›)',
      '‹text›.endsWith(‹text›)',
      "‹text›.matches('^a+b?$')",
      '‹list›.all(x, x > ‹int› || ‹bool›)',
      '‹list›.exists(x, 6 / x == ‹int›)',
      '‹list›.exists_one(x, x != ‹int›)',
      '‹map›.exists(k, k == ‹text›)',
      '(‹time› < ‹time›)',
      '(‹span› > ‹span›)',
      '(type(‹any›) == type(‹any›))',
    ],
  ],
  int: [
    [
      '0',
      '1',
      '2',
      '(-3)',
      '7',
      '9223372036854775807',
      '(-9223372036854775808)',
      'int(body.number)',
    ],
    [
      '(‹int› + ‹int›)',
      '(‹int› - ‹int›)',
      '(‹int› * ‹int›)',
      '(‹int› / ‹int›)',
      '(‹int› % 4)',
      '(-(‹int›))',
      'size(‹text›)',
      '‹list›.size()',
      'size(‹map›)',
      'int(‹uint›)',
      'int(‹time›)',
      '‹list›[‹int›]',
      '‹map›[‹text›]',
      '‹time›.getFullYear()',
      "‹time›.getHours('Europe/Berlin')",
      "‹time›.getDayOfWeek('-09:30')",
      '‹time›.getDayOfMonth()',
      '‹span›.getMinutes()',
    ],
  ],
  uint: [
    ['0u', '3u', '18446744073709551615u'],
    ['(‹uint› + ‹uint›)', '(‹uint› - ‹uint›)', '(‹uint› % ‹uint›)', 'uint(‹int›)'],
  ],
  double: [
    ['0.5', '2.0', '(-1.25)', 'body.number'],
    ['(‹double› + ‹double›)', '(‹double› - ‹double›)', '(‹double› * 2.0)', '(-(‹double›))'],
  ],
  text: [
    ["''", "'a'", '"ab"', "'\\u00e9😀'", "r'a\\b'", 'body.text'],
    ['(‹text› + ‹text›)', 'string(‹int›)', 'string(‹bool›)', '(‹bool› ? ‹text› : ‹text›)'],
  ],
  list: [
    ['[]', '[1, 2, 3]', '[0, 2]'],
    [
      '[‹int›, ‹int›]',
      '(‹list› + ‹list›)',
      '‹list›.map(x, x + ‹int›)',
      '‹list›.filter(x, x > ‹int›)',
      '‹list›.map(x, ‹bool›, x * 2)',
    ],
  ],
  map: [['{}', "{'a': 1, 'ab': 2}"], ["{‹text›: ‹int›, 'a': ‹int›}"]],
  time: [
    ["timestamp('2027-03-28T00:30:00Z')", "timestamp('1999-12-31T23:59:59.5+02:00')"],
    ['(‹time› + ‹span›)', '(‹time› - ‹span›)'],
  ],
  span: [
    ["duration('1h30m')", "duration('-90s')", "duration('1.5ms')"],
    ['(‹time› - ‹time›)', '(‹span› + ‹span›)'],
  ],
  any: [
    ['null', 'body.list', 'body.map'],
    ['‹int›', '‹uint›', '‹double›', '‹text›', '‹bool›', '‹list›', '‹map›'],
  ],
};

/** Expressions in the part of the language where we follow the standard. */
export const standardCel = fc.infiniteStream(fc.noBias(fc.nat(9999))).map((choices) => {
  const pick = (list) => list[choices.next().value % list.length];
  const write = (type, depth) => {
    const [leaves, templates] = STANDARD[type];
    if (depth === 0 || pick([1, 0, 0, 0, 0])) return pick(leaves);
    return pick(templates).replace(/‹(\w+)›/g, (_, inner) => write(inner, depth - 1));
  };
  return write('bool', 4);
});
