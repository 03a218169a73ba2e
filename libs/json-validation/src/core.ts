export type { Warning } from './analyser/warning.js';

export { Matcher, NativeRuleSetComponent, Validator } from './components/base-classes.js';
export { JsonMatcher, JsonRule, type ComponentOptions } from './components/decorators.js';
export { ComponentError, RuleValidationException, type Violation } from './components/errors.js';
export { JsonWrapper } from './components/json-wrapper.js';
export type { EvaluationResult, Filter, FilterRule } from './dialects/json-filter/filter-types.js';
export { parseFilter } from './dialects/json-filter/parse-filter.js';
export type {
  Expression,
  ExpressionDebug,
  ExpressionRule,
} from './dialects/json-rules/expression-types.js';
export { parseExpression } from './dialects/json-rules/parse-expression.js';
export { RuleSetValidator, type RuleSetValidatorOptions } from './validator/rule-set-validator.js';
export type {
  CheckOptions,
  ConditionTrace,
  Explanation,
  RuleSetTrace,
  Verdict,
} from './evaluation/verdict.js';
export { InvalidRuleSetError, type Issue } from './issues/issue.js';
export type { JsonValue } from './json/json-value.js';
export type { Limits } from './runtime/limits.js';
export {
  allOf,
  anyOf,
  cel,
  each,
  expression,
  fieldAbsent,
  fieldCompare,
  fieldContains,
  fieldEquals,
  fieldExists,
  fieldFormat,
  fieldIn,
  fieldLength,
  fieldMatches,
  fieldNotEmpty,
  fieldNotEquals,
  fieldNotIn,
  fieldRange,
  fieldType,
  fieldUnique,
  filter,
  noneOf,
  some,
  valueAt,
  type ConditionInput,
} from './rule-sets/builder-conditions.js';
export { RuleSetBuilder } from './rule-sets/rule-set-builder.js';
export type { ConditionDefinition, RuleSet, RuleSetTest } from './rule-sets/rule-set.js';
