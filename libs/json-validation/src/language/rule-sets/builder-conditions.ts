// The helpers for writing conditions in code. Each only makes the JSON that a file would hold.

import { isObject, type JsonValue } from '../../base/json/json-value.js';
import type { Format } from '../components/built-in/field-format.js';
import type { JsonType } from '../components/built-in/field-type.js';
import type { Filter, FilterRule } from '../dialects/json-filter/filter-types.js';
import type { Expression, ExpressionRule } from '../dialects/json-rules/expression-types.js';
import type { ConditionDefinition } from './rule-set.js';

/** A built-in condition that becomes a matcher or a rule by where it is put. */
export type ConditionTemplate = (role: 'matcher' | 'rule') => ConditionDefinition;

/** A helper's result, or the plain definition of any component. */
export type ConditionInput = ConditionTemplate | ConditionDefinition;

/** For a condition used as a rule. */
export interface RuleOptions {
  /** Replaces the default message. `{path}`, `{value}` and fields such as `{max}` are filled in. */
  message?: string;
  /** The message in other languages, by tags such as `de` or `pt-BR`. */
  messages?: Readonly<Record<string, string>>;
  code?: string;
}

/** For a `field-*` condition used as a rule. */
export interface FieldOptions extends RuleOptions {
  /** A missing value passes. */
  optional?: boolean;
  /** Null passes. */
  nullable?: boolean;
}

/** An operand read from the payload or the context. */
export class ValueAt {
  /** @internal */
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  // Keeps a plain `{ path }` object, which is a JSON value, from passing for one.
  declare protected readonly nominal: never;
}

/** Takes an operand from a path: `fieldEquals('$.owner', valueAt('$context.user.id'))`. */
export function valueAt(path: string): ValueAt {
  return new ValueAt(path);
}

/** @internal */
export function resolve(condition: ConditionInput, role: 'matcher' | 'rule'): ConditionDefinition {
  return typeof condition === 'function' ? condition(role) : condition;
}

function template(name: string, fields: object): ConditionTemplate {
  return (role) => ({ id: `${name}-${role}`, ...fields });
}

function operand(name: string, value: unknown): object {
  return value instanceof ValueAt ? { [`${name}Path`]: value.path } : { [name]: value };
}

function members(values: unknown): object {
  return isObject(values) && 'list' in values ? { list: values.list } : operand('values', values);
}

function parent(
  name: string,
  children: readonly ConditionInput[],
  fields?: object,
): ConditionTemplate {
  return (role) => ({
    id: `${name}-${role}`,
    ...fields,
    [`${role}s`]: children.map((child) => resolve(child, role)),
  });
}

type EqualityOptions = FieldOptions & { tolerance?: number; ignoreCase?: boolean };
type Bounds = { min: number; max?: number } | { min?: number; max: number };

/** The value is deeply equal to `value`. */
export function fieldEquals(
  jsonPath: string,
  value: JsonValue | ValueAt,
  options?: EqualityOptions,
): ConditionTemplate {
  return template('field-equals', { jsonPath, ...operand('value', value), ...options });
}

/** The value is missing or differs from `value`. */
export function fieldNotEquals(
  jsonPath: string,
  value: JsonValue | ValueAt,
  options?: EqualityOptions,
): ConditionTemplate {
  return template('field-not-equals', { jsonPath, ...operand('value', value), ...options });
}

/** The value is present and is not null, `""`, `[]` or `{}`. */
export function fieldNotEmpty(
  jsonPath: string,
  options?: FieldOptions & { trim?: boolean },
): ConditionTemplate {
  return template('field-not-empty', { jsonPath, ...options });
}

/** The value is present, even as null. */
export function fieldExists(jsonPath: string, options?: FieldOptions): ConditionTemplate {
  return template('field-exists', { jsonPath, ...options });
}

/** The value is missing. */
export function fieldAbsent(jsonPath: string, options?: FieldOptions): ConditionTemplate {
  return template('field-absent', { jsonPath, ...options });
}

/** The value has this type, or one of these. */
export function fieldType(
  jsonPath: string,
  type: JsonType | readonly JsonType[],
  options?: FieldOptions,
): ConditionTemplate {
  return template('field-type', { jsonPath, type, ...options });
}

/** The value equals one of `values`, or is in a shared list: `{ list: 'Countries' }`. */
export function fieldIn(
  jsonPath: string,
  values: readonly JsonValue[] | ValueAt | { list: string },
  options?: FieldOptions & { ignoreCase?: boolean },
): ConditionTemplate {
  return template('field-in', { jsonPath, ...members(values), ...options });
}

/** The value is missing or equals none of `values`, or is not in a shared list: `{ list: 'Blocked' }`. */
export function fieldNotIn(
  jsonPath: string,
  values: readonly JsonValue[] | ValueAt | { list: string },
  options?: FieldOptions & { ignoreCase?: boolean },
): ConditionTemplate {
  return template('field-not-in', { jsonPath, ...members(values), ...options });
}

/** Two numbers or two strings are in this order. `as` reads both as dates, or as decimal numbers. */
export function fieldCompare(
  jsonPath: string,
  operator: '<' | '<=' | '>' | '>=',
  value: number | string | ValueAt,
  options?: FieldOptions & { as?: 'date' | 'number' },
): ConditionTemplate {
  return template('field-compare', { jsonPath, operator, ...operand('value', value), ...options });
}

/** The value's calendar day stands in this order to `today` or a date, after `plus` is added to that. */
export function fieldDate(
  jsonPath: string,
  operator: '<' | '<=' | '==' | '>=' | '>',
  value: string | ValueAt,
  options?: FieldOptions & {
    plus?: { years?: number; months?: number; days?: number };
    /** An IANA name or an offset. Default UTC. */
    timeZone?: string;
  },
): ConditionTemplate {
  return template('field-date', { jsonPath, operator, ...operand('value', value), ...options });
}

/** The value is a number from `min` to `max`, both included. */
export function fieldRange(jsonPath: string, options: Bounds & FieldOptions): ConditionTemplate {
  return template('field-range', { jsonPath, ...options });
}

/** A string has this many code points, an array elements, or an object keys. */
export function fieldLength(jsonPath: string, options: Bounds & FieldOptions): ConditionTemplate {
  return template('field-length', { jsonPath, ...options });
}

/** The RE2 pattern is found in the string. */
export function fieldMatches(
  jsonPath: string,
  pattern: string,
  options?: FieldOptions & { ignoreCase?: boolean },
): ConditionTemplate {
  return template('field-matches', { jsonPath, pattern, ...options });
}

/** The string has a well-known format. */
export function fieldFormat(
  jsonPath: string,
  format: Format,
  options?: FieldOptions & { schemes?: readonly string[] },
): ConditionTemplate {
  return template('field-format', { jsonPath, format, ...options });
}

/** `value` is an element of the array, or a part of the string. */
export function fieldContains(
  jsonPath: string,
  value: JsonValue,
  options?: FieldOptions & { ignoreCase?: boolean },
): ConditionTemplate {
  return template('field-contains', { jsonPath, value, ...options });
}

/** The array's elements, or all that a many-valued path finds, differ. */
export function fieldUnique(
  jsonPath: string,
  options?: FieldOptions & { ignoreCase?: boolean },
): ConditionTemplate {
  return template('field-unique', { jsonPath, ...options });
}

/** Every condition holds. */
export function allOf(
  conditions: readonly ConditionInput[],
  options?: RuleOptions,
): ConditionTemplate {
  return parent('all-of', conditions, options);
}

/** At least one condition holds. */
export function anyOf(
  conditions: readonly ConditionInput[],
  options?: RuleOptions,
): ConditionTemplate {
  return parent('any-of', conditions, options);
}

/** No condition holds. */
export function noneOf(
  conditions: readonly ConditionInput[],
  options?: RuleOptions,
): ConditionTemplate {
  return parent('none-of', conditions, options);
}

/** Every element of the array, as `@`, meets the conditions. In a rule, `matchers` picks the elements. */
export function each(
  jsonPath: string,
  conditions: readonly ConditionInput[],
  { matchers, ...options }: RuleOptions & { matchers?: readonly ConditionInput[] } = {},
): ConditionTemplate {
  const picks = matchers && { matchers: matchers.map((matcher) => resolve(matcher, 'matcher')) };
  return (role) => {
    if (picks && role === 'matcher') throw new TypeError('`each` takes `matchers` only as a rule');
    return parent('each', conditions, { jsonPath, ...picks, ...options })(role);
  };
}

/** One element of the array, as `@`, meets all the conditions. */
export function some(
  jsonPath: string,
  conditions: readonly ConditionInput[],
  options?: RuleOptions,
): ConditionTemplate {
  return parent('some', conditions, { jsonPath, ...options });
}

type TableColumns = readonly {
  jsonPath: string;
  operator?: '==' | '!=' | '<' | '<=' | '>' | '>=';
}[];
type TableCell = string | number | boolean | null | readonly (string | number | boolean)[];

/** A rule: the first row whose `when` cells hold decides, and its `then` cells must hold. */
export function table(
  definition: {
    when: TableColumns;
    then: TableColumns;
    /** A cell for each `when` column, and then for each `then` column. Null always holds. */
    rows: readonly (readonly TableCell[])[];
    /** If no row holds. Default `pass`. */
    otherwise?: 'pass' | 'fail';
  },
  options?: RuleOptions,
): ConditionDefinition {
  return { id: 'table-rule', ...definition, ...options };
}

/** An expression in the Common Expression Language is true. */
export function cel(
  expression: string,
  options?: FieldOptions & {
    /** Where `self` is, and where a violation stands. Default `@`. */
    jsonPath?: string;
    /** Read as `variables.NAME`. Each sees the earlier ones. */
    variables?: readonly { name: string; expression: string }[];
    /** An expression that gives the message. */
    messageExpression?: string;
  },
): ConditionTemplate {
  return template('cel', { cel: expression, ...options });
}

/** A json-rules rule holds. */
export function expression(
  rule: ExpressionRule | Expression,
  options?: RuleOptions,
): ConditionTemplate {
  return template('expression', {
    expression: 'toJSON' in rule ? rule.toJSON() : rule,
    ...options,
  });
}

/** A JSON-Filter matches. */
export function filter(
  rule: FilterRule | Filter,
  options?: RuleOptions & { maxComplexity?: number },
): ConditionTemplate {
  return template('filter', { filter: 'toJSON' in rule ? rule.toJSON() : rule, ...options });
}
