// Bodies of about 1 MB, each with a rule that has much to do on it and finds no fault.

const rule = (name, jsonPath, fields) => ({ id: `field-${name}-rule`, jsonPath, ...fields });
const each = (jsonPath, ...rules) => ({ id: 'each-rule', jsonPath, rules });
const cel = (expression) => ({ id: 'cel-rule', cel: expression });
const expression = (tree) => ({ id: 'expression-rule', expression: tree });

/** As many items as fit into so many bytes of JSON. */
function fill(bytes, item) {
  const items = [];
  for (let used = 20; ;) {
    const next = item(items.length);
    if ((used += JSON.stringify(next).length + 1) > bytes) return items;
    items.push(next);
  }
}

const list = (item) => (bytes) => ({ l: fill(bytes, item) });
const nested = (depth, value) => (depth === 0 ? value : { a: nested(depth - 1, value) });
const keyed = (bytes) => Object.fromEntries(fill(bytes, (i) => [`k${i.toString(36)}`, 1]));

export const BODIES = {
  digits: list((i) => i % 10),
  numbers: list((i) => i),
  decimals: list((i) => i / 100),
  words: list((i) => `É${i.toString(36)}`),
  dates: list((i) => new Date(1.7e12 + i * 1e6).toISOString()),
  emails: list((i) => `u${i}@b.co`),
  addresses: list((i) => `::${(1 + (i % 65_535)).toString(16)}:0:0:1`),
  versions: list((i) => `1.0.0-${'1.'.repeat(120)}${i}`),
  queries: list(
    (i) => `/?${Array.from({ length: 1500 }, (_, k) => (i + k).toString(36)).join('&')}`,
  ),
  // Punycode goes through a label once for each distinct letter in it.
  hosts: (bytes) => {
    const url = `https://${String.fromCodePoint(...Array.from({ length: 8000 }, (_, i) => 0x4e00 + i))}`;
    return { l: fill(bytes / 3, () => url) };
  },
  shuffled: list((i) => (i * 48_271) % 99_991),
  growing: (bytes) => ({ l: 'ΐİ'.repeat(bytes / 4 - 4) }),
  empties: list(() => ({})),
  objects: list((i) => ({ a: i })),
  lines: list((i) => ({ sku: `AB-${i}`, price: (i % 900) + 0.99, quantity: 1 + (i % 5) })),
  twins(bytes) {
    const l = fill(bytes / 2, (i) => ({ a: i }));
    return { l, copy: l };
  },
  keys: (bytes) => ({ l: keyed(bytes) }),
  deepList: (bytes) =>
    nested(
      500,
      fill(bytes - 3000, () => 0),
    ),
  deepKeys: (bytes) => nested(500, keyed(bytes - 3000)),
  text: (bytes) => ({ l: 'Éa 1'.repeat(bytes / 5 - 4) }),
  noise(bytes) {
    let seed = 1;
    const next = () => 'abcvpi 0123'[(seed = (seed * 48_271) % 2_147_483_647) % 11];
    return {
      l: Array.from({ length: bytes - 20 }, next)
        .join('')
        .replaceAll('cvv', 'cvb'),
    };
  },
};

/** `[name, body, rule]`. A rule may be a function of the rule set's number. */
export const HEAVY = [
  ['a range', 'digits', rule('range', '$.l[*]', { min: 0 })],
  ['a slice', 'digits', rule('range', '$.l[0:]', { min: 0 })],
  ['a filter', 'digits', rule('absent', '$.l[?@ < 0]')],
  ['a filter with a function', 'words', rule('absent', '$.l[?length(@) > 50]')],
  ['a scan', 'empties', rule('absent', '$..x')],
  ['a scan of keys', 'keys', rule('absent', '$..[?@ == 7]')],
  ['key names', 'keys', rule('length', '$.l.*~', { max: 50 })],
  ['key names, deep', 'deepKeys', rule('length', '$..*~', { max: 50 })],
  ['positions, deep', 'deepList', rule('not-equals', '$..*~', { value: 'x' })],
  ['a scan in a scan', 'deepList', rule('absent', '$..*..x')],
  ['a type selector', 'digits', rule('absent', '$.l[*]@string()')],
  ['a sum', 'decimals', rule('range', 'sum($.l[*])', { min: 0 })],
  ['a count, deep', 'deepList', rule('range', 'count($..*..*)', { min: 0 })],
  ['unique numbers', 'numbers', rule('unique', '$.l')],
  ['unique words', 'words', rule('unique', '$.l', { ignoreCase: true })],
  ['unique objects', 'objects', rule('unique', '$.l')],
  ['unique inside each', 'numbers', each('$.l', rule('unique', '$.l[*]'))],
  ['equal lists', 'twins', rule('equals', '$.l', { valuePath: '$.copy' })],
  ['membership', 'objects', rule('in', '$.l[*]', { valuesPath: '$.l' })],
  ['contains', 'words', rule('contains', '$.l', { value: 'é1b9', ignoreCase: true })],
  ['dates', 'dates', rule('compare', '$.l[*]', { operator: '>', value: '2020-01-01', as: 'date' })],
  ['a date format', 'dates', rule('format', '$.l[*]', { format: 'date-time' })],
  ['an email format', 'emails', rule('format', '$.l[*]', { format: 'email' })],
  ['the length of text', 'text', rule('length', '$.l', { min: 600_000 })],
  ['the size of an object', 'keys', rule('not-empty', '$.l')],
  ['a simple pattern', 'words', rule('matches', '$.l[*]', { pattern: '^.[a-z0-9]+$' })],
  ['a pattern', 'words', rule('matches', '$.l[*]', { pattern: '(é|x)\\w+', ignoreCase: true })],
  [
    'patterns with many states',
    'noise',
    (i) => ({
      id: 'none-of-rule',
      rules: [rule('matches', '$.l', { pattern: `\\d.{0,40}(cvv|x${i})`, ignoreCase: true })],
    }),
  ],
  [
    'each against each',
    'numbers',
    each(
      '$.l',
      { id: 'none-of-rule', rules: [rule('exists', '$.l[?@ < 0]')] },
      rule('compare', '$.l[*]', { operator: '>=', valuePath: '$.l[0]' }),
      {
        id: 'none-of-rule',
        rules: [rule('compare', '$.l[*]', { operator: '<', valuePath: '@.x' })],
      },
    ),
  ],
  [
    'a pattern without a table',
    'noise',
    (i) => ({
      id: 'none-of-rule',
      rules: [rule('matches', '$.l', { pattern: `[ab\\d].{${40 + (i % 9)}}[xy]` })],
    }),
  ],
  [
    'json-rules',
    'objects',
    expression({ type: 'contains_all', path: '$.l', extractValues: true, valuesPath: '$.l' }),
  ],
  ['a Jayway scan', 'objects', expression({ type: 'exists', path: '$..[?(@.a >= 0)].a' })],
  ['CEL: each against each', 'numbers', cel('body.l.all(a, body.l.all(b, a + b >= 0))')],
  ['CEL: lists of lists', 'numbers', cel('size(body.l.map(a, body.l.map(b, [a, b]))) > 0')],
  ['CEL: joined lists', 'numbers', cel('size(body.l.map(a, body.l + [a])) > 0')],
  ['CEL: joined text', 'words', cel('body.l.all(a, size(body.l.join(a)) > 0)')],
  ['CEL: decimals', 'decimals', cel('body.l.all(a, a * 1.19 / 3 + 0.1 > 0)')],
  ['CEL: times', 'dates', cel("body.l.all(a, timestamp(a).getHours('Europe/Paris') >= 0)")],
  ['CEL: split text', 'text', cel("body.l.split('').all(a, a.upperAscii() != 'x')")],
  ['CEL: distinct', 'words', cel('size(body.l.distinct()) > 0')],
  ['CEL: patterns from the body', 'words', cel('body.l.all(a, a.matches(a))')],
  ['CEL: addresses', 'addresses', cel('body.l.all(a, !ip(a).isLoopback())')],
  ['CEL: ranges', 'addresses', cel("body.l.all(a, cidr(a + '/64').masked().containsIP(a))")],
  ['CEL: no URLs', 'words', cel('body.l.all(a, !isURL(a))')],
  ['CEL: long hosts', 'hosts', cel('body.l.all(a, isURL(a) == isURL(a))')],
  ['CEL: queries', 'queries', cel('body.l.all(a, size(url(a).getQuery()) > 0)')],
  ['CEL: no versions', 'dates', cel('body.l.all(a, !isSemver(a))')],
  [
    'CEL: long versions',
    'versions',
    cel('body.l.all(a, semver(a).compareTo(semver(body.l[0])) >= 0)'),
  ],
  ['CEL: sets of words', 'words', cel('sets.equivalent(body.l, body.l)')],
  ['CEL: sets of objects', 'twins', cel('sets.equivalent(body.l, body.copy)')],
  ['CEL: sorting', 'shuffled', cel('size(body.l.sort()) > 0')],
  ['CEL: flattening', 'digits', cel('size([body.l, body.l].flatten().slice(1, 9)) > 0')],
  ['CEL: positions', 'numbers', cel('body.l.all(a, body.l.indexOf(a) >= 0)')],
  ['CEL: Unicode case', 'growing', cel('body.l.upper() != body.l.lower()')],
];

/** Rules for `lines`, as people write them. */
export const ORDINARY = [
  rule('unique', '$.l[*].sku'),
  each(
    '$.l',
    rule('matches', '@.sku', { pattern: '^[A-Z]{2}-\\d+$' }),
    rule('compare', '@.price', { operator: '<=', valuePath: 'sum($.l[*].price)' }),
  ),
  rule('absent', '$..password'),
  rule('absent', '$.l[?@.quantity > 100]'),
  cel('body.l.all(line, line.price * line.quantity <= body.l.map(x, x.price).sum() * 5)'),
];

export const ruleSetsOf = (one, count) =>
  Array.from({ length: count }, (_, i) => ({
    name: `n${i}`,
    rules: [typeof one === 'function' ? one(i) : one],
  }));
