import { isCelError, run } from '@bufbuild/cel';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { payload, runs } from '../../../../../../test/support/arbitraries.js';
import { celResult, celRule, standardCel } from '../../../../../../test/support/cel.js';
import { faultsOf, validatorOf } from '../../../../../../test/support/rules.js';
import { CEL_FUNCTIONS } from './functions/index.js';
import { MACROS } from './macros.js';
import { BINARY_OPERATORS } from './operators.js';

const body = { flag: true, text: 'aab', number: 2, list: [1, 2, 3], map: { a: 1, ab: 2 } };

it('gives what @bufbuild/cel gives, where the languages agree', () => {
  const seen = { true: 0, false: 0, error: 0 };
  fc.assert(
    fc.property(standardCel, (cel) => {
      const theirs = run(cel, { body });
      const expected = isCelError(theirs) ? 'error' : theirs;
      expect([cel, celResult(cel, body)]).toEqual([cel, expected]);
      seen[expected]++;
    }),
    runs(2500),
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(200);
});

it('any text is refused with its position, or checks and explains any payload', async () => {
  const calls = [...MACROS, ...CEL_FUNCTIONS].map(
    ({ name, isMethod }) => `${isMethod ? '.' : ''}${name}(`,
  );
  const piece = fc.constantFrom(
    ...String.raw`body self context now variables.v x . .? .a ( ) [ ] [? { } , : ? && || ! - + * / % == < in 1 1u 1.5 .5 0x 'a' " r' ${"'"}${"''"} \ null true //`.split(
      ' ',
    ),
    ' ',
  );
  const value = fc.constantFrom(
    'body',
    'self.a',
    'body.?a',
    'x',
    '1',
    '-1',
    '2u',
    '1e300',
    "'a'",
    "'+01:00'",
    '[]',
    '[1, body]',
    '{1: now}',
    'null',
    'now',
    "duration('1h')",
    'int',
    'optional.none()',
  );
  const call = fc
    .tuple(value, fc.constantFrom(...calls), fc.array(value, { maxLength: 3 }))
    .map(
      ([target, name, args]) =>
        `${name.startsWith('.') ? `(${target})` : ''}${name}${args.join()})`,
    );
  const operation = fc
    .tuple(fc.oneof(value, call), fc.constantFrom(...Object.keys(BINARY_OPERATORS), '&&'), value)
    .map((parts) => parts.join(' '));
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join('')),
    call,
    call,
    operation,
  );
  let loaded = 0;
  await fc.assert(
    fc.asyncProperty(text, payload, async (cel, given) => {
      const ruleSet = {
        rules: [
          celRule(cel, {
            messageExpression: cel,
            variables: [{ name: 'v', expression: 'body.a' }],
          }),
        ],
      };
      const faults = faultsOf(() => validatorOf(ruleSet));
      for (const { message } of faults)
        expect(message).toMatch(/^invalid expression at position \d+: /);
      if (faults.length > 0) return;
      loaded++;
      const validator = validatorOf(ruleSet);
      const { valid } = JSON.parse(JSON.stringify(await validator.explain(given)));
      expect(validator.checkSync(given).valid).toBe(valid);
    }),
    runs(5000),
  );
  expect(loaded).toBeGreaterThan(1000);
});
