import fc from 'fast-check';
import { expect, it } from 'vitest';
import { payload, ruleSet, runs } from '../../../../../test/support/arbitraries.js';
import { validatorOf } from '../../../../../test/support/rules.js';
import { validatorWithLists } from '../../../../../test/support/lists.js';

/** Some of the paths into the body lead into the facts `f` and `g` instead. */
function readingFacts(given, choices) {
  let count = 0;
  const fact = () => ['f', 'g', undefined][choices[count++ % choices.length]];
  return JSON.parse(JSON.stringify(given), (key, value) => {
    if (typeof value !== 'string') return value;
    if (key === 'cel')
      return value.replace(
        /(?<![.\w])body(?=[.[])/g,
        (body) => fact()?.replace(/^/, 'context.') ?? body,
      );
    const name = key.endsWith('Path') && /^\$[.[]/.test(value) && !value.includes('^') && fact();
    return name ? `$context.${name}${value.slice(1)}` : value;
  });
}

const placesOf = ({ valid, violations }) => [
  valid,
  violations.map(({ rule, path }) => [rule, path]),
];

it('a fact that is loaded on demand gives the verdict that it gives in the context', async () => {
  const choices = fc.array(fc.nat(2), { minLength: 1, maxLength: 5 });
  const seen = { loaded: 0, spared: 0, refusedByFailure: 0 };
  await fc.assert(
    fc.asyncProperty(
      ruleSet,
      choices,
      payload,
      payload,
      payload,
      async (given, chosen, body, f, g) => {
        // Three alike make the index branch.
        const ruleSets = ['x', 'y', 'z'].map((name) => ({
          ...readingFacts(given, chosen),
          name,
          scopes: [],
          mode: 'enforce',
        }));
        fc.pre(!JSON.stringify(given).includes('context'));
        const validator = validatorWithLists();
        const { engine } = validator;
        for (const name of ['f', 'g']) engine.registry.facts.set(name, {});
        for (const one of ruleSets) validator.addRuleSet(one);
        const evaluate = (load) => {
          const evaluation = engine.open(body);
          evaluation.provided = { own: undefined, loadFact: async (name) => load(name) };
          return engine.evaluate(evaluation, undefined);
        };

        const loads = [];
        const { verdict } = await evaluate((name) => loads.push(name) && { f, g }[name]);
        const expected = validatorOf(ruleSets).checkSync(body, { context: { f, g } });
        expect(placesOf(verdict)).toEqual(placesOf(expected));
        expect(new Set(loads).size).toBe(loads.length);
        seen[loads.length > 0 ? 'loaded' : 'spared']++;

        // Without its facts, a payload passes only if it passes with them.
        const failed = await evaluate(() => Promise.reject(new Error('down')));
        expect(failed.verdict.valid && !expected.valid).toBe(false);
        if (failed.error) seen.refusedByFailure++;
      },
    ),
    runs(400),
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
});
