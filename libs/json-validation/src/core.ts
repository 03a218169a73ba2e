export type { Warning } from './analyser/survey/warning.js';

export { Matcher, NativeRuleSetComponent, Validator } from './language/components/base-classes.js';
export { JsonMatcher, JsonRule, type ComponentOptions } from './language/components/decorators.js';
export {
  ComponentError,
  RuleValidationException,
  type Violation,
} from './language/components/errors.js';
export { JsonWrapper } from './language/components/json-wrapper.js';
export type {
  EvaluationResult,
  Filter,
  FilterRule,
} from './language/dialects/json-filter/filter-types.js';
export { parseFilter } from './language/dialects/json-filter/parse-filter.js';
export type {
  Expression,
  ExpressionDebug,
  ExpressionRule,
} from './language/dialects/json-rules/expression-types.js';
export { parseExpression } from './language/dialects/json-rules/parse-expression.js';
export {
  RuleSetValidator,
  type RuleSetValidatorOptions,
} from './engine/validator/rule-set-validator.js';
export type {
  CheckOptions,
  ConditionTrace,
  Explanation,
  RuleSetTrace,
  Verdict,
} from './engine/evaluation/verdict.js';
export { InvalidRuleSetError, type Issue } from './base/issues/issue.js';
export type { JsonValue } from './base/json/json-value.js';
export type { Limits } from './base/runtime/limits.js';
export {
  allOf,
  anyOf,
  cel,
  each,
  expression,
  fieldAbsent,
  fieldCompare,
  fieldContains,
  fieldDate,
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
  table,
  valueAt,
  type ConditionInput,
} from './language/rule-sets/builder-conditions.js';
export type { ListEntry, ListType, SharedList } from './language/lists/list.js';
export { RuleSetBuilder } from './language/rule-sets/rule-set-builder.js';
export type { ConditionDefinition, RuleSet, RuleSetTest } from './language/rule-sets/rule-set.js';
