import { optionsChecker, wholeNumber } from '../../../base/issues/options.js';
import { isList, member, type JsonObject } from '../../../base/json/json-value.js';
import { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../base/runtime/limits.js';
import type { ConditionResult } from '../../interpreter/condition-result.js';
import { Wording } from '../../interpreter/wording.js';
import { explainAlone, loadAlone } from '../standalone.js';
import type { EvaluationResult, Filter, FilterRule } from './filter-types.js';
import { OPERATORS } from './operators.js';
import { readFilter } from './read-filter.js';

const checkOptions = optionsChecker('parseFilter', (z) =>
  z.object({ maxComplexity: wholeNumber(z, 1).optional() }),
);

/**
 * Loads a JSON-Filter from an object, or from JSON or YAML text.
 * `maxComplexity` is the most operators it may have, 42 by default.
 * @throws InvalidRuleSetError
 */
export function parseFilter(
  filter: FilterRule | string,
  options: { maxComplexity?: number } = {},
): Filter {
  const { maxComplexity } = checkOptions(options);
  const { source, condition } = loadAlone('filter', filter, (value, issues, budget) =>
    readFilter(value, issues, budget, { maxComplexity }),
  );
  const node = normalise(source);
  return {
    evaluate: (json) =>
      toResult(
        explainAlone(condition, json),
        node,
        new Wording(new EvaluationContext(json, DEFAULT_LIMITS)),
      ),
    toJSON: () => structuredClone(node) as FilterRule,
  };
}

/** Lower-case operators and no ignored keys. Frozen, because every result shares it. */
function normalise(source: unknown): JsonObject {
  const [key, body] = Object.entries(source as JsonObject)[0]!;
  const content = isList(body)
    ? body.map(normalise)
    : {
        field: member(body, 'field'),
        value: Object.freeze(structuredClone(member(body, 'value'))),
      };
  return Object.freeze({ [key.toLowerCase()]: Object.freeze(content) });
}

function toResult(result: ConditionResult, node: JsonObject, wording: Wording): EvaluationResult {
  const { id } = result.condition.label;
  const operatorName = OPERATORS[id]?.name ?? id;
  const operator = node as FilterRule;
  if (result.truth === true) return { operatorName, match: true, operator };
  if (!result.children)
    return { operatorName, match: false, causeDescription: wording.message(result), operator };
  const childOperators = result.children.map((child, i) =>
    toResult(child, (node[id] as JsonObject[])[i]!, wording),
  );
  return {
    operatorName,
    match: false,
    causeDescription:
      id === 'and' ? 'Not every child operator matched' : 'No child operator matched',
    ...(childOperators.length > 0 && { childOperators }),
  };
}
