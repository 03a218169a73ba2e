import { elapsed, median, round, target } from './measure.mjs';
import { ajv, ours } from './peers.mjs';

function heapMegabytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** Loading and replacing rule sets. */
export async function loading({ workloads }) {
  const { ruleSets, passing } = workloads.tenants(1, { count: 10_000 });
  const empty = heapMegabytes();
  let validator;
  const load = await elapsed(() => (validator = ours(ruleSets)));
  const heap = heapMegabytes() - empty;

  const replace = (from, count) => {
    for (let i = from; i < from + count; i++) {
      const old = ruleSets[i % ruleSets.length];
      // A new operand every time, and a new path, so that nothing can simply be reused.
      const extra = {
        id: 'field-not-equals-rule',
        jsonPath: `$.extra${i % 100 === 0 ? i : ''}`,
        value: `v${i}`,
      };
      validator.removeRuleSet(old.name);
      validator.addRuleSet({ ...old, rules: [...old.rules, extra] });
    }
  };
  replace(0, 10_000);
  const before = heapMegabytes();
  const replacement = (await elapsed(() => replace(10_000, 100_000))) / 100_000;
  const after = heapMegabytes();
  if (!validator.checkSync(passing[0]).valid) throw new Error('A good payload is refused');

  // ajv's functions are compiled by their first call.
  const ajvLoad = await elapsed(() => ajv(ruleSets)(passing[0]));
  console.log(
    `10,000 rule sets load in ${round(load)} ms (ajv: ${round(ajvLoad)} ms); one is replaced in ${round(replacement * 1000)} µs`,
  );
  target('load time, ours / ajv', load / ajvLoad, 'at most', 1);
  target('heap for 10,000 rule sets, MB', heap, 'at most', 100);
  target('one replacement, % of the load time', (100 * replacement) / load, 'at most', 1);
  target('heap after / before 100,000 replacements', after / before, 'at most', 1.1);
  await sharedLists();
}

const matcher = (name, fields) => ({ id: `field-${name}-matcher`, jsonPath: '$.a', ...fields });
const anyOf = (matchers) => ({ id: 'any-of-matcher', matchers });
/** A matcher for each kind of lookup, from a list of numbers. */
const LISTS = {
  values: (list) => matcher('in', { values: list.map((i) => `v${i}`) }),
  ranges: (list) => anyOf(list.map((i) => matcher('range', { min: 2 * i, max: 2 * i + 1 }))),
  prefixes: (list) => anyOf(list.map((i) => matcher('matches', { pattern: `^p${i}x` }))),
};

/** Three rule sets with the same long matcher make the index branch on each of its values. */
async function sharedLists() {
  for (const [name, matcherOf] of Object.entries(LISTS)) {
    const time = async (length) => {
      const matchers = [matcherOf(Array.from({ length }, (_, i) => i))];
      const rules = [{ id: 'field-exists-rule', jsonPath: '$.b' }];
      const ruleSets = ['a', 'b', 'c'].map((own) => ({ name: own, matchers, rules }));
      const times = [];
      for (let i = 0; i < 5; i++)
        times.push(
          await elapsed(() => {
            const validator = ours(ruleSets);
            for (const ruleSet of ruleSets) validator.removeRuleSet(ruleSet.name);
          }),
        );
      return median(times);
    };
    const [long, short] = [await time(9000), await time(900)];
    console.log(
      `three rule sets that share 9,000 ${name} are added and removed in ${round(long)} ms`,
    );
    target(`ten times the shared ${name}, time`, long / short, 'at most', 20);
  }
}
