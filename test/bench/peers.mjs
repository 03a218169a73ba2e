// The same rule sets in each peer's own language. Each function gives `(payload) => isValid`.
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { type } from 'arktype';
import { LogicEngine } from 'json-logic-engine';
import { Engine } from 'json-rules-engine';
import { RuleSetValidator } from 'nestjs-json-validation/core';

const kindOf = ({ id }) => id.replace(/^field-|-(?:rule|matcher)$/g, '');
const stepsOf = ({ jsonPath }) => jsonPath.replaceAll('[*]', '.*').split('.').slice(1);

export function ours(ruleSets) {
  const validator = new RuleSetValidator();
  for (const ruleSet of ruleSets) validator.addRuleSet(ruleSet);
  return validator;
}

const KEYWORDS = {
  equals: ({ value }) => ({ const: value }),
  'not-equals': ({ value }) => ({ not: { const: value } }),
  // By its type in the workloads, as a schema's author would know it.
  'not-empty': ({ jsonPath }, lists) =>
    lists.has(jsonPath) ? { type: 'array', minItems: 1 } : { type: 'string', minLength: 1 },
  in: ({ values }) => ({ enum: values }),
  range: ({ min, max }) => ({ type: 'number', minimum: min, maximum: max }),
  matches: ({ pattern }) => ({ type: 'string', pattern }),
  format: ({ format }) =>
    format === 'ip'
      ? { type: 'string', anyOf: [{ format: 'ipv4' }, { format: 'ipv6' }] }
      : { type: 'string', format: format === 'url' ? 'uri' : format },
};

function toSchema(conditions) {
  const root = {};
  const lists = new Set(
    conditions
      .filter(({ jsonPath }) => jsonPath.includes('[*]'))
      .map(({ jsonPath }) => jsonPath.split('[*]')[0]),
  );
  for (const condition of conditions) {
    let schema = root;
    for (const step of stepsOf(condition)) {
      schema.type = step === '*' ? 'array' : 'object';
      if (step !== '*' && kindOf(condition) !== 'not-equals')
        schema.required = [...new Set([...(schema.required ?? []), step])];
      schema = step === '*' ? (schema.items ??= {}) : ((schema.properties ??= {})[step] ??= {});
    }
    Object.assign(schema, KEYWORDS[kindOf(condition)](condition, lists));
  }
  return root;
}

function all(checks) {
  return checks.length === 1 ? checks[0] : (payload) => checks.every((check) => check(payload));
}

/** `together` makes one schema of all rule sets, which is faster for a few and too large for many. */
export function ajv(ruleSets, together = false) {
  // Without `unicode`, a string's length is not counted in code points, which is faster.
  const compiler = new Ajv({ strict: false, unicode: false, logger: false });
  addFormats(compiler);
  const schemas = ruleSets.map(({ matchers = [], rules }) => ({
    if: toSchema(matchers),
    // oxlint-disable-next-line unicorn/no-thenable -- a JSON Schema keyword
    then: toSchema(rules),
  }));
  return together
    ? compiler.compile({ allOf: schemas })
    : all(schemas.map((schema) => compiler.compile(schema)));
}

/** The arktype of a schema that `toSchema` made. */
function toType(schema) {
  const { properties, required = [], items, minimum, maximum } = schema;
  if (properties) {
    const members = Object.entries(properties).map(([key, inner]) => [
      required.includes(key) ? key : `${key}?`,
      toType(inner),
    ]);
    return type(Object.fromEntries(members));
  }
  if (schema.type === 'array')
    return (items ? toType(items) : type.unknown).array().atLeastLength(schema.minItems ?? 0);
  if ('const' in schema) return type.unit(schema.const);
  if (schema.enum) return type.enumerated(...schema.enum);
  // It has no negation, so this takes a function.
  if (schema.not) return type.unknown.narrow((value) => value !== schema.not.const);
  if (schema.type === 'number')
    return type.number.atLeast(minimum ?? -Infinity).atMost(maximum ?? Infinity);
  const text = type.string.atLeastLength(schema.minLength ?? 0);
  return schema.pattern ? text.matching(new RegExp(schema.pattern)) : text;
}

export function arktype(ruleSets) {
  return all(
    ruleSets.map(({ matchers = [], rules }) => {
      const [applies, holds] = [matchers, rules].map((part) => toType(toSchema(part)).allows);
      return (payload) => !applies(payload) || holds(payload);
    }),
  );
}

const methodFor = (pattern) => `matches${Buffer.from(pattern).toString('hex')}`;

const LOGIC = {
  equals: (x, { value }) => ({ '===': [x, value] }),
  'not-equals': (x, { value }) => ({ '!==': [x, value] }),
  'not-empty': (x) => ({ '!!': [x] }),
  in: (x, { values }) => ({ in: [x, values] }),
  range: (x, { min, max }) => ({ and: [{ '>=': [x, min] }, { '<=': [x, max] }] }),
  matches: (x, { pattern }) => ({ [methodFor(pattern)]: [x] }),
};

export function jsonLogic(ruleSets) {
  const engine = new LogicEngine();
  const toLogic = (condition) => {
    const regexp = condition.pattern && new RegExp(condition.pattern);
    if (regexp)
      engine.addMethod(methodFor(condition.pattern), ([text]) => regexp.test(text), {
        deterministic: true,
        sync: true,
      });
    const [path, inner] = stepsOf(condition).join('.').split('.*.');
    const test = LOGIC[kindOf(condition)]({ var: inner ?? path }, condition);
    return inner ? { all: [{ var: path }, test] } : test;
  };
  return all(
    ruleSets.map(({ matchers, rules }) =>
      engine.build({ if: [{ and: matchers.map(toLogic) }, { and: rules.map(toLogic) }, true] }),
    ),
  );
}

const TESTS = {
  equals: (x, { value }) => x === value,
  'not-equals': (x, { value }) => x !== value,
  'not-empty': (x) => x?.length > 0,
  in: (x, { values }) => values.includes(x),
  range: (x, { min, max }) => x >= min && x <= max,
  matches: (x, { pattern }) => new RegExp(pattern).test(x),
};

export function jsonRulesEngine(ruleSets) {
  const engine = new Engine([], { allowUndefinedFacts: true });
  for (const [kind, test] of Object.entries(TESTS)) {
    engine.addOperator(kind, (found, condition) =>
      condition.jsonPath.includes('*')
        ? found.every((x) => test(x, condition))
        : test(found, condition),
    );
  }
  const toCondition = (condition) => ({
    fact: 'body',
    path: condition.jsonPath,
    operator: kindOf(condition),
    value: condition,
  });
  for (const { matchers, rules } of ruleSets) {
    engine.addRule({
      conditions: { all: [...matchers.map(toCondition), { not: { all: rules.map(toCondition) } }] },
      event: { type: 'refuse' },
    });
  }
  return async (body) => (await engine.run({ body })).events.length === 0;
}
