import { setTimeout as sleep } from 'node:timers/promises';
import { Ajv } from 'ajv';
import { Type } from 'class-transformer';
import { IsOptional, IsString, ValidateNested } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import {
  componentOf,
  faultsOf,
  matcher,
  rule,
  validatorOf,
} from '../../../../../test/support/rules.js';
import {
  ComponentError,
  JsonMatcher,
  JsonRule,
  NativeRuleSetComponent,
  RuleSetValidator,
  RuleValidationException,
} from '../../core.js';
import { ruleSetSchema } from '../rule-sets/json-schema.js';

const boom = () => {
  throw new Error('boom');
};
const hang = () => new Promise(() => {});
const components = [
  componentOf('boom-rule', boom),
  componentOf('boom-matcher', boom),
  componentOf('hang-rule', hang),
];
const [BOOM, HOLDS, FAILS] = [
  { id: 'boom-rule' },
  rule('exists', '$'),
  rule('exists', '$.missing'),
];

async function outcomeOf(ruleSet, more = []) {
  const validator = validatorOf(ruleSet, {
    components: [...components, ...more],
    limits: { timeoutMs: 30 },
  });
  return validator.check({ l: [1] }).then(
    ({ valid }) => (valid ? 'pass' : 'fail'),
    (error) => (error instanceof ComponentError ? 'error' : Promise.reject(error)),
  );
}

describe('a component that fails', () => {
  it.each([
    ['alone', { rules: [BOOM] }, 'error', 'pass'],
    ['by hanging', { rules: [{ id: 'hang-rule' }] }, 'error', 'pass'],
    ['beside a broken rule', { rules: [BOOM, FAILS] }, 'fail', 'fail'],
    [
      'beside an undecidable rule',
      { rules: [BOOM, rule('range', '$.l', { min: 1 })] },
      'fail',
      'fail',
    ],
    [
      'beside an alternative that holds',
      { rules: [{ id: 'any-of-rule', rules: [BOOM, HOLDS] }] },
      'pass',
      'pass',
    ],
    ['under none-of', { rules: [{ id: 'none-of-rule', rules: [BOOM] }] }, 'error', 'pass'],
    [
      'as a matcher, where the rules hold',
      { matchers: [{ id: 'boom-matcher' }], rules: [HOLDS] },
      'pass',
      'pass',
    ],
    [
      'as a matcher, where they do not',
      { matchers: [{ id: 'boom-matcher' }], rules: [FAILS] },
      'error',
      'pass',
    ],
    [
      'beside a false matcher',
      { matchers: [{ id: 'boom-matcher' }, matcher('absent', '$')], rules: [FAILS] },
      'pass',
      'pass',
    ],
    [
      'while picking elements',
      {
        rules: [
          { id: 'each-rule', jsonPath: '$.l', matchers: [{ id: 'boom-matcher' }], rules: [FAILS] },
        ],
      },
      'error',
      'pass',
    ],
    ['in audit mode', { mode: 'audit', rules: [BOOM] }, 'pass', 'pass'],
  ])('%s', async (_, ruleSet, refusing, allowing) => {
    expect([await outcomeOf(ruleSet), await outcomeOf({ ...ruleSet, onError: 'allow' })]).toEqual([
      refusing,
      allowing,
    ]);
  });

  it('does not hide the violation of another rule set', async () => {
    expect(await outcomeOf([{ rules: [BOOM] }, { name: 'other', rules: [FAILS] }])).toBe('fail');
  });

  it('is explained, not thrown', async () => {
    const { valid, ruleSets } = await validatorOf({ rules: [BOOM] }, { components }).explain({});
    expect([valid, ruleSets[0].outcome]).toEqual([false, 'error']);
  });

  it.each([
    ['gives false', () => false, 'fail'],
    ['gives its exception', () => new RuleValidationException('no'), 'fail'],
    ['gives an Observable', () => ({ subscribe() {} }), 'error'],
  ])('a rule that %s does not pass', async (_, apply, expected) => {
    expect(await outcomeOf({ rules: [{ id: 'x-rule' }] }, [componentOf('x-rule', apply)])).toBe(
      expected,
    );
  });

  it('is not excused where the payload caused it', async () => {
    const typed = componentOf('x-rule', (_, json) => json.as(z.string()));
    expect(await outcomeOf({ onError: 'allow', rules: [{ id: 'x-rule' }] }, [typed])).toBe('fail');
  });
});

describe('an asynchronous component', () => {
  const setUp = () => {
    const calls = [];
    const odd = componentOf('odd-matcher', async (_, json) => json.read('@') % 2 === 1);
    const small = componentOf('small-rule', async (_, json) => {
      calls.push(json.read('@'));
      await sleep(1);
      if (json.read('@') > 2) throw new RuleValidationException('Too big', { code: 'big' });
    });
    const rules = [
      {
        id: 'each-rule',
        jsonPath: '$.l',
        matchers: [{ id: 'odd-matcher' }],
        rules: [{ id: 'small-rule' }],
      },
    ];
    return { calls, validator: validatorOf({ rules }, { components: [odd, small] }) };
  };

  it.each(['check', 'explain'])('is asked once for each picked element by %s', async (method) => {
    const { calls, validator } = setUp();
    const { violations } = await validator[method]({ l: [1, 2, 3, 4] });
    expect(violations).toEqual([
      {
        ruleSet: 'test',
        rule: 'small-rule',
        path: '$.l[2]',
        pointer: '/l/2',
        message: 'Too big',
        code: 'big',
      },
    ]);
    expect(calls).toEqual([1, 3]);
  });

  it('makes checkSync throw, but only if it is reached', () => {
    const { validator } = setUp();
    expect(validator.checkSync({ l: [] }).valid).toBe(true);
    expect(() => validator.checkSync({ l: [1] })).toThrow('`odd-matcher` is asynchronous');
  });

  it('in audit mode takes no time from an enforced rule set', async () => {
    const quick = componentOf('quick-rule', async () => {});
    const ruleSets = [
      { mode: 'audit', rules: [{ id: 'hang-rule' }] },
      { name: 'enforced', rules: [{ id: 'quick-rule' }] },
    ];
    const verdict = await validatorOf(ruleSets, {
      components: [...components, quick],
      limits: { timeoutMs: 30 },
    }).check({});
    expect(verdict).toMatchObject({ valid: true, audited: [{ rule: 'hang-rule' }] });
  });

  it('needs addRuleSetAsync for tests', async () => {
    const validator = new RuleSetValidator({
      components: [componentOf('quick-rule', async () => {})],
    });
    const ruleSet = (expected) => ({
      name: 'a',
      rules: [{ id: 'quick-rule' }],
      tests: [{ payload: 1, expect: expected }],
    });
    expect(() => validator.addRuleSet(ruleSet('pass'))).toThrow('addRuleSetAsync');
    await expect(validator.addRuleSetAsync(ruleSet('fail'))).rejects.toThrow('the payload passes');
    await validator.addRuleSetAsync(ruleSet('pass'));
    expect(validator.removeRuleSet('a')).toBe(true);
  });
});

it('a native component serves in both roles, and keeps undecidable under negation', () => {
  @JsonMatcher({ id: 'even-matcher' })
  @JsonRule({ id: 'even-rule' })
  class Even extends NativeRuleSetComponent {
    matches({ jsonPath }, json) {
      return typeof json.read(jsonPath) === 'number' ? json.read(jsonPath) % 2 === 0 : undefined;
    }
    validationException() {
      return new RuleValidationException('Odd');
    }
  }
  const validator = validatorOf(
    {
      matchers: [{ id: 'even-matcher', jsonPath: '$.a' }],
      rules: [
        { id: 'even-rule', jsonPath: '$.b' },
        { id: 'none-of-rule', rules: [{ id: 'even-rule', jsonPath: '$.c' }] },
      ],
    },
    { components: [new Even()] },
  );
  const paths = (payload) => validator.checkSync(payload).violations.map(({ path }) => path);
  expect([paths({ a: 1 }), paths({ a: '2', b: 1, c: 1 }), paths({ a: 2, b: 2, c: '1' })]).toEqual([
    [],
    ['$.b'],
    ['$'],
  ]);
});

describe('definitions', () => {
  class Part {
    @IsString() name: string;
  }
  class Whole {
    @IsString() word: string;
    @IsOptional() @ValidateNested({ each: true }) @Type(() => Part) parts: Part[];
  }
  const part = z.object({ name: z.string() });
  const part3 = z3.object({ name: z3.string() });
  const recursive = z.object({
    word: z.string(),
    parts: z.array(part.meta({ id: 'Part' })).optional(),
    get next() {
      return recursive.optional();
    },
  });

  describe.each([
    ['zod 4', z.object({ word: z.string(), parts: z.array(part).optional() })],
    [
      'strict zod 4',
      z.strictObject({ word: z.string(), parts: z.array(part.strict()).optional() }),
    ],
    ['recursive zod 4', recursive],
    [
      'a zod 4 union',
      z.union([
        z.object({ word: z.string(), parts: z.array(part).optional() }),
        z.object({ word: z.string(), other: z.number() }),
      ]),
    ],
    [
      'zod 3',
      z3.object({ word: z3.string(), spare: part3.optional(), parts: z3.array(part3).optional() }),
    ],
    ['a class', Whole],
  ])('in %s', (kind, definition) => {
    const seen = [];
    const options = {
      components: [componentOf('word-rule', (given) => void seen.push(given), definition)],
    };
    const ruleSet = (fields) => ({ name: 'a', rules: [{ id: 'word-rule', ...fields }] });
    const schema = new Ajv({ strict: true }).compile(
      ruleSetSchema(new RuleSetValidator(options).engine.registry),
    );

    it('pass a sound definition on', () => {
      const fields = { word: 'w', parts: [{ name: 'n' }] };
      validatorOf(ruleSet({ ...fields, code: 'c' }), options).checkSync({});
      expect(seen).toEqual([fields]);
      expect(schema(ruleSet({ ...fields, code: 'c' }))).toBe(true);
    });

    it.each([
      [{ word: 1 }, kind.endsWith('union') ? '' : '/word'],
      [{ word: 'w', prats: [] }, '/prats'],
      [{ word: 'w', parts: [{ name: 'n', nmae: 'n' }] }, '/parts/0/nmae'],
    ])('refuse %j, as the exported schema does', (fields, pointer) => {
      expect(
        faultsOf(() => validatorOf(ruleSet(fields), options)).map((issue) => issue.pointer),
      ).toEqual([`/rules/0${pointer}`]);
      expect(schema(ruleSet(fields))).toBe(false);
    });
  });
});

it.each([
  [[componentOf('field-equals-rule', boom)], 'Duplicate component id `field-equals-rule`'],
  [[componentOf('a-rule', 'no method')], 'it needs `apply`'],
  [[componentOf('a-rule', boom, { type: 'object' })], 'must be a zod schema or a class'],
  [[{}], 'must be an instance of a class with @JsonMatcher or @JsonRule'],
])('a component that cannot work is refused (%#)', (given, message) => {
  expect(() => new RuleSetValidator({ components: given })).toThrow(message);
});
