import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { componentOf, matcher, rule, validatorOf } from '../../../../../test/support/rules.js';
import { RuleValidationException } from '../../language/components/errors.js';
import { verdictOf } from '../evaluation/payload-result.js';
import { asJson } from '../../base/json/as-json.js';
import { compileRuleSet } from '../rule-index/compiled-rule-set.js';

const cel = (text, more = {}) => ({ id: 'cel-rule', cel: text, ...more });
const OWN = { rules: [rule('equals', '$.owner', { valuePath: '$context.user.id' })] };
const boom = () => {
  throw new Error('boom');
};

describe('a check on the parts that are read', () => {
  const name = fc.constantFrom('a', 'a', 'a', 'b', 'b', 'token', '__proto__');
  const leaf = fc.constantFrom(1, 1, 2, 2n, 'x', null, undefined, new Date(0), boom, Symbol('s'));
  const disguises = [
    (object) => object,
    (object) => object,
    (object) => ({ a: 'unseen', toJSON: () => object }),
    (object) => ({ toJSON: () => ({ ...object, toJSON: () => 'unseen' }) }),
    (object) => Object.setPrototypeOf(object, { b: 1 }),
    (object) => Object.defineProperty(object, 'b', { value: 1, enumerable: false }),
    (object) => Object.defineProperty(object, 'a', { get: () => 1, enumerable: true }),
    (object) => Object.values(object),
  ];
  const objectOf = (child) =>
    fc
      .tuple(fc.array(fc.tuple(name, child), { minLength: 2 }), fc.constantFrom(...disguises))
      .map(([entries, disguise]) => disguise(Object.fromEntries(entries)));
  const valueOf = (depth) => (depth === 0 ? leaf : fc.oneof(leaf, objectOf(valueOf(depth - 1))));
  const context = fc.oneof({ weight: 9, arbitrary: objectOf(valueOf(2)) }, leaf);

  const READERS = [
    (p) => rule('exists', `$context${p}`),
    (p) => rule('type', `$context${p}`, { type: 'object' }),
    (p) => rule('equals', '$.n', { valuePath: `$context${p}` }),
    (p, q) => rule('equals', `$context${p}`, { valuePath: `$context${q}` }),
    (p) => rule('equals', `$context${p}`, { value: '1970-01-01T00:00:00.000Z' }),
    (p) => rule('range', `$context${p}.*`, { max: 1 }),
    (p) => rule('range', `$context${p}[0].a`, { max: 1 }),
    (p) => rule('absent', `$context${p}..b`),
    (p) => rule('absent', `$context${p}['a','b']`),
    (p) => rule('equals', '$.n', { valuePath: `$context${p}.length()` }),
    (p) => rule('range', `$context${p}..a.sum()`, { max: 1 }),
    (p) => rule('exists', `$context${p}.a^.b`),
    (p) => rule('unique', `$context${p}`),
    (p) => rule('absent', `$context${p}[?@.a == $.n]`),
    (p) => ({ id: 'each-rule', jsonPath: `$context${p}`, rules: [rule('exists', '@^^.b')] }),
    (p) => ({
      id: 'each-rule',
      jsonPath: '$.list',
      rules: [rule('equals', '@', { valuePath: `$context${p}` })],
    }),
    (p) => cel(`context${p} == body.n`),
    (p) => cel(`has(context${p}.a)`),
    (p) => cel(`size(context${p}) == 2 || context${p}.a == 1`),
    (p) => cel(`'b' in context${p}`),
    (p) => cel(`context${p}[body.key] == 1 && context${p}['a'] == 1`),
    (p) => cel(`context${p}[0] == 1`),
    (p) => cel(`context${p}.?a.orValue({'b': 1}).b == 1`),
    (p) => cel(`context${p}.all(k, k == 'a')`),
    (p, q) => cel(`(body.n == 1 ? context${p} : context${q}).a == 1`),
    (p) => cel(`cel.bind(c, context${p}, c.a == 1)`),
    (p) => cel(`body.list.exists(context, .context${p} == context)`),
    (p) => cel(`timestamp(context${p}) < now`),
    (p) => cel('variables.c.a == 1', { variables: [{ name: 'c', expression: `context${p}` }] }),
    (p) => cel('self.a == 1', { jsonPath: `$context${p}` }),
    (p) => cel('body.n == 1', { messageExpression: `'for ' + string(context${p})` }),
    () => ({ id: 'moody-rule' }),
  ];
  const path = fc.array(name, { maxLength: 3 }).map((names) => names.map((n) => `.${n}`).join(''));
  const reader = fc
    .tuple(fc.constantFrom(...READERS), path, path)
    .map(([make, p, q]) => make(p, q));
  const ruleSet = fc.record({
    matchers: fc.array(
      path.map((p) => matcher('equals', `$context${p}.a`, { value: 1 })),
      { maxLength: 1 },
    ),
    rules: fc.array(reader, { minLength: 1, maxLength: 2 }),
    mode: fc.constantFrom('enforce', 'enforce', 'audit', 'off'),
    onError: fc.constantFrom('refuse', 'allow'),
  });
  const body = fc.record({
    n: fc.constantFrom(1, 2),
    key: name,
    list: fc.constantFrom([1], [2, 'x']),
  });
  const moody = componentOf('moody-rule', (_, json) => {
    if (json.context.b === 2) throw new Error('moody');
    if (json.context.a !== 1) throw new RuleValidationException('no');
    return Promise.resolve();
  });
  const redact = fc.constantFrom([], [], ['$context.a.b'], ['$context..b']);
  // With this many names, the copy is made without generated code.
  const wide = {
    name: 'wide',
    rules: Array.from({ length: 70 }, (_, i) => rule('absent', `$context.k${i}`)),
  };
  const settled = (result) => result.catch((error) => error.message);

  it('gives the verdict and the explanation of a check on a whole copy', async () => {
    const seen = { valid: 0, refused: 0, partial: 0 };
    const cases = fc.array(fc.tuple(body, context), { minLength: 6, maxLength: 6 });
    const ruleSets = fc.array(ruleSet, { minLength: 2, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(ruleSets, cases, redact, fc.nat(5), async (given, inputs, secret, dice) => {
        const named = given.map((one, i) => ({ ...one, name: `set-${i}` }));
        const validator = validatorOf(dice === 0 ? [...named, wide] : named, {
          components: [moody],
          redact: secret,
        });
        validator.removeRuleSet('set-0');
        const { engine } = validator;
        const drafts = engine.active.entries().map((compiled) => compiled.ruleSet);
        for (const [json, host] of inputs) {
          const options = { context: host, now: 1 };
          const whole = async () =>
            verdictOf(await engine.evaluate(engine.open(json, asJson(host), 1), undefined));
          const verdict = await settled(validator.check(json, options));
          expect(verdict).toEqual(await settled(whole()));
          if (dice === 1)
            expect(await validator.explain(json, options)).toEqual(
              await engine.explain(json, options, { drafts }),
            );
          seen[verdict.valid ? 'valid' : 'refused']++;
          if (fc.stringify(engine.readContext(host)) !== fc.stringify(asJson(host))) seen.partial++;
        }
      }),
      runs(400),
    );
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(200);
  });
});

describe('the context', () => {
  const circular = {};
  Object.assign(circular, { circular });
  const getter = Object.defineProperty({}, 'id', { get: boom, enumerable: true });

  it.each([
    [{ id: circular }, /circular/],
    [getter, /boom/],
    [{ id: 1, toJSON: boom }, /boom/],
    [{ id: { toJSON: boom } }, /boom/],
  ])(
    'gives no verdict for a fault that is read, and ignores any other (%#)',
    async (user, fault) => {
      const validator = validatorOf({ ...OWN, onError: 'allow' });
      const options = { context: { user } };
      expect(() => validator.checkSync({ owner: 1 }, options)).toThrow(fault);
      await expect(validator.check({ owner: 1 }, options)).rejects.toThrow(fault);
      await expect(validator.explain({ owner: 1 }, options)).rejects.toThrow(fault);
      const context = { other: user, user: { id: 1, friend: user } };
      expect([1, 2].map((owner) => validator.checkSync({ owner }, { context }).valid)).toEqual([
        true,
        false,
      ]);
    },
  );

  it('is read as the rule sets in force need it, through small and large changes', async () => {
    const { engine } = validatorOf(OWN, { redact: ['$context.pin'] });
    const context = { user: { id: 1, name: 'n' }, tenant: 7, pin: 0 };
    const least = { user: { id: 1 }, pin: 0 };
    const store = (count, jsonPath?) => {
      const changes = Array.from({ length: count }, (_, i) => {
        const ruleSet = { name: `s${i}`, rules: [rule('exists', jsonPath)] };
        return [ruleSet.name, jsonPath && compileRuleSet(engine.loadSound(ruleSet))];
      });
      return engine.active.changeStored(new Map(changes), () => {});
    };
    for (const count of [1, 300]) {
      expect(engine.readContext(context)).toEqual(least);
      await store(count, '$context.tenant');
      expect(engine.readContext(context)).toEqual({ ...least, tenant: 7 });
      await store(count, '$context.user');
      expect(engine.readContext(context)).toEqual({ ...least, user: context.user });
      await store(count);
    }
    expect(engine.readContext(context)).toEqual(least);
  });

  it('is not changed by the host while a verdict is awaited', async () => {
    const seen = [];
    const slow = componentOf('slow-rule', async (_, json) => {
      await Promise.resolve();
      seen.push(json.context);
    });
    const rules = [{ id: 'slow-rule' }, ...OWN.rules];
    const context = { user: { id: 1 }, other: 2 };
    const verdict = validatorOf({ rules }, { components: [slow] }).check({ owner: 1 }, { context });
    context.user.id = 2;
    expect((await verdict).valid).toBe(true);
    expect(seen).toEqual([{ user: { id: 1 }, other: 2 }]);
  });

  it('is not left over for the next check', () => {
    const validator = validatorOf(OWN);
    expect(validator.checkSync({ owner: 1 }, { context: { user: { id: 1 } } }).valid).toBe(true);
    expect(validator.checkSync({ owner: 1 }).valid).toBe(false);
  });
});

describe('a promise in the context', () => {
  const late = Promise.resolve({ locked: true });
  // Bluebird's promises have a `toJSON`.
  const thenable = Object.assign(Promise.resolve({}), { toJSON: () => ({}) });
  const UNLOCKED = { rules: [rule('not-equals', '$context.record.locked', { value: true })] };

  it.each([late, { record: late }, { record: { locked: late } }, { record: thenable }])(
    'is a failure where a rule reads it (%#)',
    async (context) => {
      const validator = validatorOf(UNLOCKED);
      expect(() => validator.checkSync({}, { context })).toThrow('is a promise');
      await expect(validator.explain({}, { context })).rejects.toThrow('is a promise');
    },
  );

  it('is a failure inside a part that is read whole, and no matter elsewhere', () => {
    const whole = validatorOf({ rules: [cel('context.records.all(r, !has(r.locked))')] });
    expect(() => whole.checkSync({}, { context: { records: [late] } })).toThrow('is a promise');
    expect(validatorOf(UNLOCKED).checkSync({}, { context: { other: late } }).valid).toBe(true);
  });
});
