import { describe, expect, it } from 'vitest';
import { JsonRule } from '../../language/components/decorators.js';
import { readToken, pointerTokens } from '../../base/json/pointer.js';
import { RuleSetBuilder } from '../../language/rule-sets/rule-set-builder.js';
import { RuleSetValidator } from '../../engine/validator/rule-set-validator.js';
import { DETECTORS } from './detectors.js';
import { MAX_FINDINGS } from '../survey/survey.js';

const [string, number] = [{ type: 'string' }, { type: 'number' }];
const object = (properties) => ({ type: 'object', properties });
const ORDER = object({
  total: number,
  status: { enum: ['new', 'paid'] },
  approvedBy: { type: 'string', nullable: true },
  country: string,
  labels: { type: 'object', additionalProperties: string },
  box: object({ length: number }),
  tags: { type: 'array', items: string },
  items: { type: 'array', items: object({ sku: string, quantity: { type: 'integer' } }) },
});

class Custom {
  apply() {
    return true;
  }
}
JsonRule({ id: 'custom-rule' })(Custom);
const validator = new RuleSetValidator({ components: [new Custom()] });

const rule = (name, jsonPath, fields?) => ({ id: `field-${name}-rule`, jsonPath, ...fields });
const matcher = (name, jsonPath, fields?) => ({
  ...rule(name, jsonPath, fields),
  id: `field-${name}-matcher`,
});
const cel = (text, fields?) => ({ id: 'cel-rule', cel: text, ...fields });
const expression = (source) => ({ id: 'expression-rule', expression: source });
const filter = (source) => ({ id: 'filter-rule', filter: source });
const of = (kind, ...rules) => ({ id: `${kind}-of-rule`, rules });
const each = (...rules) => ({ id: 'each-rule', jsonPath: '$.items', rules });

function find(given, schemas?) {
  const conditions = [given].flat();
  const source = {
    name: 'a',
    matchers: conditions.filter(({ id }) => id.endsWith('-matcher')),
    rules: conditions.filter(({ id }) => id.endsWith('-rule')),
  };
  const subject = { ruleSet: validator.engine.loadSound(source), schemas, knownScopes: undefined };
  const found = DETECTORS.flatMap((detector) =>
    [...detector.find(subject)].map((finding) => ({ code: detector.code, ...finding })),
  );
  for (const { pointer } of found)
    expect(pointerTokens(pointer).reduce(readToken, source)).toBeDefined();
  return found;
}

/** Each row of `warns` has conditions, the pointer of their one warning, and words of its message. */
function cases(code, schemas, warns, silent) {
  describe(`${code}, ${schemas ? 'with' : 'without'} a shape`, () => {
    it.each(warns)('warns of %j', (conditions, pointer, words) => {
      expect(find(conditions, schemas)).toEqual([
        { code, pointer, message: expect.stringContaining(words) },
      ]);
    });
    it.each(silent.map((one) => [one]))('is silent on %j', (conditions) => {
      expect(find(conditions, schemas)).toEqual([]);
    });
  });
}

const PATH = '/rules/0/jsonPath';
const VALUE = '/rules/0/value';
const CEL = '/rules/0/cel';

cases(
  'unknown-field',
  [ORDER],
  [
    [rule('exists', '$.aprovedBy'), PATH, 'did you mean `approvedBy`?'],
    [rule('exists', '/items/0/skus'), PATH, '`sku`'],
    [rule('exists', '$.items.sku'), PATH, '`$.items[*].sku`'],
    [rule('exists', '$.items[?@.skus == "a"]'), PATH, '`$.items[*].skus`'],
    [rule('range', 'sum($.items[*].quantiy)', { max: 1 }), PATH, '`quantity`'],
    [rule('range', '$.totl', { max: 1, optional: true }), PATH, '`total`'],
    [rule('not-in', '$.land', { values: ['KP'] }), PATH, '`land`'],
    [rule('equals', '$.total', { valuePath: '$.sum' }), '/rules/0/valuePath', '`sum`'],
    [each(rule('exists', '@.sku'), rule('exists', '@.skus')), '/rules/0/rules/1/jsonPath', '`sku`'],
    [{ ...each(rule('exists', '@.sku')), jsonPath: '$.itms' }, PATH, '`items`'],
    [
      { ...each(rule('exists', '@.sku')), matchers: [matcher('exists', '@.kind')] },
      '/rules/0/matchers/0/jsonPath',
      '`kind`',
    ],
    [matcher('exists', '$.coupon'), '/matchers/0/jsonPath', '`coupon`'],
    [matcher('absent', '$.coupon'), '/matchers/0/jsonPath', '`coupon`'],
    [of('none', rule('absent', '$.coupon')), '/rules/0/rules/0/jsonPath', '`coupon`'],
    [cel('!has(body.totl) || body.status == "new"'), CEL, '`total`'],
    [cel('body.?items.orValue([]).filter(i, true).all(i, i.skus != "")'), CEL, '`sku`'],
    [cel('body.items.all(k, v, cel.bind(x, v, x["skus"] != ""))'), CEL, '`sku`'],
    [cel('self.skus != ""', { jsonPath: '$.items[*]' }), CEL, '`sku`'],
    [
      cel('variables.b.width > 1', { variables: [{ name: 'b', expression: 'body.box' }] }),
      CEL,
      '`width`',
    ],
    [
      cel('variables.b > 1', { variables: [{ name: 'b', expression: 'body.totl' }] }),
      '/rules/0/variables/0/expression',
      '`total`',
    ],
    [
      expression({ type: 'and', children: [{ type: 'exists', path: '$.items[*].skus' }] }),
      '/rules/0/expression/children/0/path',
      '`sku`',
    ],
    [
      filter({ OR: [{ eq: { field: '$.totl', value: 1 } }] }),
      '/rules/0/filter/OR/0/eq/field',
      '`total`',
    ],
  ],
  [
    rule('absent', '$.isAdmin'),
    rule('absent', '$.items[?@.isFree]'),
    rule('absent', '$.user.isAdmin'),
    of('none', rule('exists', '$.isAdmin'), rule('not-empty', '$.role')),
    of('any', rule('absent', '$.isAdmin'), rule('exists', '$context.admin')),
    [matcher('exists', '$.isAdmin'), rule('absent', '$.isAdmin')],
    each(rule('absent', '@.price')),
    cel('!has(body.isAdmin) && !body.?role.hasValue() && !body.items.exists(i, has(i.price))'),
    expression({ type: 'not_exists', path: '$.isAdmin' }),
    expression({ type: 'not', children: [{ type: 'exists', path: '$.isAdmin' }] }),
    rule('range', '$.discount', { max: 1, optional: true }),
    rule('exists', '$.labels.team'),
    rule('exists', '$..anything'),
    rule('matches', '$.labels.*~', { pattern: 'a' }),
    cel('context.user.id == 1 && [{"a": 1}].all(body, body.a == 1)'),
    cel('body.items.map(i, {"n": i.sku}).all(i, i.n != "")'),
  ],
);

cases(
  'type-mismatch',
  [ORDER],
  [
    [rule('equals', '$.status', { value: 'payed' }), VALUE, 'did you mean `"paid"`?'],
    [rule('in', '$.status', { values: ['new', 'payed'] }), '/rules/0/values', '`"paid"`'],
    [rule('not-in', '$.country', { values: [1067] }), '/rules/0/values', 'a string'],
    [rule('equals', '$.items[0].quantity', { value: 1.5 }), VALUE, 'an integer'],
    [rule('range', '$.country', { min: 1 }), PATH, 'needs a number'],
    [rule('type', '$.total', { type: 'string' }), '/rules/0/type', 'needs a string'],
    [rule('contains', '$.tags', { value: 1 }), VALUE, 'Each element'],
    [
      rule('compare', '$.total', { operator: '<', valuePath: '$.country' }),
      '/rules/0/valuePath',
      'no order',
    ],
    [rule('in', '$.country', { valuesPath: '$.total' }), '/rules/0/valuesPath', 'needs an array'],
    [rule('exists', '$.box[0]'), PATH, 'finds nothing'],
    [rule('exists', '$.items[?@.quantity == "1"]'), PATH, 'never equals'],
    [{ ...each(rule('exists', '@.a')), jsonPath: '$.labels' }, PATH, 'needs an array'],
    [cel('body.?status.orValue("") == "payed"'), CEL, '`"paid"`'],
    [
      expression({ type: 'greater_than', path: '$.country', value: 1 }),
      '/rules/0/expression/value',
      'needs a number',
    ],
  ],
  [
    rule('type', '$.total', { type: 'integer' }),
    rule('range', '$.items[*].quantity', { min: 0.5 }),
    rule('equals', '$.approvedBy', { value: null }),
    rule('not-equals', '$.total', { value: null }),
    rule('equals', '$.status', { value: 'PAID', ignoreCase: true }),
    rule('in', '$.status', { values: ['new', 'archived'] }),
    rule('compare', '$.country', { operator: '<', value: 5, as: 'number' }),
    of('none', rule('type', '$', { type: 'array' })),
    cel('body.?status.orValue("") == "" || body.total == null'),
    cel('body.labels.all(k, k.startsWith("a")) && "a" in body.labels && "a" in body.tags'),
    expression({ type: 'equals', path: '$.country', value: 5 }),
    expression({
      type: 'greater_than',
      path: '$.tags',
      value: 1,
      preoperation: { operation: 'size' },
    }),
    filter({ eq: { field: '$.tags', value: 'a' } }),
  ],
);

cases(
  'number-as-text',
  undefined,
  [
    [rule('compare', '$.a', { operator: '>', value: '1000' }), VALUE, '`as: number`'],
    [cel('"1000" < body.total'), CEL, '`double()`'],
    [
      filter({ gt: { field: '$.a', value: '1.5' } }),
      '/rules/0/filter/gt/value',
      'remove the quotes',
    ],
    [rule('exists', '$..a[?@.n > "10"]'), PATH, '`"10"`'],
  ],
  [
    rule('compare', '$.a', { operator: '>', value: '1000', as: 'number' }),
    rule('compare', '$.a', { operator: '>', value: '2024-01-01' }),
    cel('body.zip == "01067"'),
  ],
);

cases(
  'path-on-list',
  undefined,
  [
    [rule('range', '$.items.length', { max: 1 }), PATH, '`$.items.length()`'],
    [rule('exists', 'items.0.gift'), PATH, '`[0]`'],
    [cel('body.items.length > 1'), CEL, '`size()`'],
  ],
  [
    rule('exists', '/items/0/gift'),
    rule('exists', "$.box['length']"),
    rule('exists', '$.responses.404'),
    rule('exists', '$.length'),
    rule('exists', '$context.roles.length'),
    each(rule('exists', '@.length')),
    [rule('exists', '$.box.length'), rule('exists', '$.box.width')],
  ],
);

cases(
  'path-on-list',
  [ORDER],
  [
    [rule('exists', '/items/length'), PATH, 'a list'],
    [rule('exists', '$.country.length'), PATH, '`field-length`'],
  ],
  [rule('exists', '$.box.length'), rule('exists', '$.labels.0')],
);

cases(
  'length-of-each',
  undefined,
  [[rule('length', '$.a[?@.b]', { max: 1 }), PATH, '`count($.a[?@.b])`']],
  [rule('length', '$.a[?@.b].c', { max: 1 }), rule('length', '$.a[*]', { max: 1 })],
);

cases(
  'body-in-each',
  undefined,
  [
    [each(rule('exists', '$.sku')), '/rules/0/rules/0/jsonPath', '`@`'],
    [each(cel('body.sku != ""')), '/rules/0/rules/0/cel', '`self`'],
    [each(each(rule('exists', '@.a'))), '/rules/0/rules/0/jsonPath', '`@`'],
    [
      each(expression({ type: 'exists', path: '@.sku' })),
      '/rules/0/rules/0/expression/path',
      'Inside `expression`',
    ],
  ],
  [
    each(),
    each({ id: 'custom-rule' }),
    each(cel('variables.s != ""', { variables: [{ name: 's', expression: 'self.sku' }] })),
    each(rule('compare', '$.max', { operator: '>', valuePath: '@.n' })),
    each(rule('range', 'sum(@.fees[*])', { max: 1 })),
    { ...each(rule('exists', '$.note')), matchers: [matcher('exists', '@.gift')] },
  ],
);

cases(
  'pattern-slashes',
  undefined,
  [
    [
      rule('matches', '$.url', { pattern: '/casino/i' }),
      '/rules/0/pattern',
      'Write `casino`. To ignore case, add',
    ],
    [rule('matches', '$.note', { pattern: '/casino/' }), '/rules/0/pattern', 'Write `casino`'],
    [rule('matches', '$.path', { pattern: '/^a/b/s' }), '/rules/0/pattern', '`(?s)^a/b`'],
    [cel('body.a.matches("/casino/i")'), CEL, '`(?i)`'],
    [rule('exists', '$.a[?search(@.b, "/casino/i")]'), PATH, '`casino`'],
    [filter({ rx: { field: '$.a', value: '/casino/i' } }), '/rules/0/filter/rx/value', '`(?i)`'],
    [
      expression({ type: 'matches', path: '$.a', value: '/casino/i' }),
      '/rules/0/expression/value',
      '`casino`',
    ],
  ],
  [
    rule('matches', '$.a', { pattern: '/api/v1/' }),
    rule('matches', '$.a', { pattern: '/api/users' }),
    rule('matches', '$context.path', { pattern: '/admin/' }),
    rule('exists', '$.a[?@.b =~ /casino/i]'),
    expression({ type: 'starts_with', path: '$.a', value: '/casino/' }),
  ],
);

const country = rule('format', '$.c', { format: 'country' });
const embargo = rule('not-in', '$.c', { values: ['KP'] });
cases(
  'case-gap',
  undefined,
  [
    [[country, embargo], '/rules/1/values', '`kp`'],
    [[country, { ...embargo, values: ['KP', 'kp'] }], '/rules/1/values', '`kP`'],
    [
      [country, of('none', rule('equals', '/c', { value: 'KP' }))],
      '/rules/1/rules/0/value',
      '`ignoreCase: true`',
    ],
    [[country, cel('!(body.c in ["KP"])')], '/rules/1/cel', '`upperAscii()`'],
    [
      [{ ...country, jsonPath: '$.items[*].c' }, each({ ...embargo, jsonPath: '@.c' })],
      '/rules/1/rules/0/values',
      '`kp`',
    ],
  ],
  [
    embargo,
    [country, { ...embargo, ignoreCase: true }],
    [country, { ...embargo, jsonPath: '$.d' }],
    [country, embargo, rule('matches', '$.c', { pattern: '^[A-Z]+$' })],
    [country, rule('in', '$.c', { values: ['DE'] })],
    [country, cel('body.c.upperAscii() != "KP"')],
  ],
);

it('warns only of what holds for every schema', () => {
  const other = object({ coupon: string, total: string });
  expect(
    find([rule('exists', '$.coupon'), rule('equals', '$.total', { value: '5' })], [ORDER, other]),
  ).toEqual([]);
  expect(find(rule('exists', '$.cupon'), [ORDER, other])).toHaveLength(1);
  expect(find(rule('exists', '$.cupon'), [ORDER, {}])).toEqual([]);
});

it('caps the findings of a rule set, and cuts and escapes its text', () => {
  const rules = Array.from({ length: 1000 }, (_, i) =>
    rule('exists', `/\u001b${i}${'x'.repeat(500)}`),
  );
  const found = find(rules, [ORDER]);
  expect(found).toHaveLength(MAX_FINDINGS);
  for (const { message } of found) expect(message).toMatch(/^\P{Cc}{1,500}$/u);
});

it('the builder turns warnings off', () => {
  const builder = new RuleSetBuilder('a').validates(rule('exists', '$.items.length'));
  expect(validator.lint([builder.build()])).toHaveLength(1);
  expect(validator.lint([builder.ignoreWarnings('path-on-list').build()])).toEqual([]);
});

it('a conflict with a scoped rule set names the scope', () => {
  const currency = (value, more = {}) => ({
    name: value,
    rules: [rule('equals', '$.currency', { value })],
    ...more,
  });
  const messages = (...ruleSets) => validator.lint(ruleSets).map(({ message }) => message);
  expect(messages(currency('EUR'), currency('USD', { scopes: ['us'] }))).toEqual(
    Array(2).fill(expect.stringContaining('applies in the scope `us`, ')),
  );
  expect(messages(currency('EUR'), currency('USD')).join()).not.toContain('in the scope');
});
