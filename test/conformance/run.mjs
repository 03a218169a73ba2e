// Runs a folder of conformance cases against the built package: npm run conformance -- DIR
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  InvalidRuleSetError,
  JsonWrapper,
  parseExpression,
  parseFilter,
  RuleSetValidator,
} from 'nestjs-json-validation/core';

const folder = process.argv[2];
if (!folder || !existsSync(folder)) {
  console.error('Usage: npm run conformance -- DIR');
  process.exit(2);
}

function validatorWith(...ruleSets) {
  const validator = new RuleSetValidator();
  for (const ruleSet of ruleSets) validator.addRuleSet(ruleSet);
  return validator;
}

async function orRejected(run) {
  try {
    return await run();
  } catch (error) {
    if (error instanceof InvalidRuleSetError) return 'rejected';
    throw error;
  }
}

/** Each runner gives pairs of what happened and what should have. */
async function native({ lists = [], matchers, rules, payload, context, now, expect, says, hides }) {
  const result = (check) =>
    orRejected(async () => {
      const validator = new RuleSetValidator();
      for (const list of lists) validator.addList(list);
      validator.addRuleSet({ name: 'case', matchers, rules });
      const { valid, violations } = await validator[check](payload, { context, now });
      const text = violations.map(({ message }) => message).join('\n');
      if ((says && !text.includes(says)) || (hides && text.includes(hides)))
        return `the message: ${text}`;
      return expect === 'fail' && !valid ? 'fail' : violations.map(({ path }) => path).sort();
    });
  const wanted = Array.isArray(expect) ? expect.toSorted() : expect;
  return [
    [await result('checkSync'), wanted],
    [await result('explain'), wanted],
  ];
}

/** A dialect case runs alone, as a compiled rule, and as an indexed matcher. */
function dialect(name, evaluate) {
  return async ({ rule, payload, now, expect }) => {
    const passes = (...ruleSets) =>
      orRejected(() => validatorWith(...ruleSets).checkSync(payload, { now }).valid);
    const matcher = {
      matchers: [{ id: `${name}-matcher`, [name]: rule }],
      rules: [{ id: 'any-of-rule', rules: [] }],
    };
    const unlessRejected = (value) => (expect === 'rejected' ? expect : value);
    return [
      [await orRejected(() => evaluate(rule, payload, now) ?? 'undecidable'), expect],
      [
        await passes({ name: 'case', rules: [{ id: `${name}-rule`, [name]: rule }] }),
        unlessRejected(expect === true),
      ],
      [
        await passes(...['a', 'b', 'c'].map((copy) => ({ name: copy, ...matcher }))),
        unlessRejected(expect === false),
      ],
    ];
  };
}

function compliance({ selector, document, result, results = [result], invalid_selector: invalid }) {
  const json = new JsonWrapper(document);
  if (!invalid) {
    const found = [json.select(selector, { strict: true }), json.select(selector)];
    return found.map((values) => [
      values,
      results.find((one) => isDeepStrictEqual(one, values)) ?? results[0],
    ]);
  }
  try {
    return [[json.select(selector, { strict: true }), 'a SyntaxError']];
  } catch (error) {
    return [[error instanceof SyntaxError, true]];
  }
}

/** As a rule it passes only if it is true, and as a matcher it misses only if it is false. */
async function celSpec({ cel, payload, expect }) {
  const passes = (ruleSet) => validatorWith({ name: 'case', ...ruleSet }).checkSync(payload).valid;
  const result = await orRejected(() => {
    if (passes({ rules: [{ id: 'cel-rule', cel }] })) return true;
    return passes({
      matchers: [{ id: 'cel-matcher', cel }],
      rules: [{ id: 'any-of-rule', rules: [] }],
    })
      ? false
      : 'error';
  });
  return [[result === 'rejected' ? 'error' : result, expect]];
}

async function celPolicy({ rules, payload, expect }) {
  const validator = validatorWith({ name: 'case', rules });
  const verdicts = [validator.checkSync(payload), await validator.explain(payload)];
  return [
    ...verdicts.map(({ valid }) => [valid ? 'pass' : 'fail', expect]),
    [validator.lint([{ name: 'case', rules }]), []],
  ];
}

function warnings({ ruleSets, schema, expect }) {
  const codes = new RuleSetValidator().lint(ruleSets, { schema }).map(({ code }) => code);
  return [[[...new Set(codes)].sort(), expect.toSorted()]];
}

const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const FILES = [
  ['native.jsonl', lines, native],
  ['released.jsonl', lines, native],
  ['corrections.jsonl', lines, native],
  ['slips.jsonl', lines, native],
  ['cel-everyday.jsonl', lines, native],
  ['cel-library.jsonl', lines, native],
  ['lists-tables-dates.jsonl', lines, native],
  ['cel-network.jsonl', lines, celSpec],
  ['warnings.jsonl', lines, warnings],
  ['warnings-types.jsonl', lines, warnings],
  ['cel-spec.jsonl', lines, celSpec],
  [
    'cel-policies.jsonl',
    (text) =>
      lines(text).flatMap(({ name, rules, cases }) =>
        cases.map((one) => ({ ...one, name: `${name}: ${one.name}`, rules })),
      ),
    celPolicy,
  ],
  ['jsonpath-cts.json', (text) => JSON.parse(text).tests, compliance],
  [
    'json-rules.jsonl',
    lines,
    dialect('expression', (rule, payload, now) =>
      parseExpression(parseExpression(rule).toJSON()).evaluate(payload, { now }),
    ),
  ],
  [
    'json-filter.jsonl',
    lines,
    dialect(
      'filter',
      (rule, payload) => parseFilter(parseFilter(rule).toJSON()).evaluate(payload).match,
    ),
  ],
];

let total = 0;
let failed = 0;
for (const [file, read, run] of FILES) {
  const cases = read(readFileSync(join(folder, file), 'utf8'));
  let passed = 0;
  for (const one of cases) {
    const pairs = await Promise.resolve(one)
      .then(run)
      .catch((error) => [[String(error), 'no error']]);
    const miss = pairs.find(([actual, wanted]) => !isDeepStrictEqual(actual, wanted));
    if (miss)
      console.error(
        `MISS ${file} ${one.name}: got ${JSON.stringify(miss[0])}, expected ${JSON.stringify(miss[1])}`,
      );
    else passed++;
  }
  console.log(`${file}: ${passed} of ${cases.length}`);
  total += cases.length;
  failed += cases.length - passed;
}
console.log(`conformance: ${total - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || total === 0 ? 1 : 0;
