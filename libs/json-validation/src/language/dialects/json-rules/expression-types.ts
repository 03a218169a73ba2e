import type { JsonValue } from '../../../base/json/json-value.js';

type CalendarField =
  | 'minute_of_hour'
  | 'hour_of_day'
  | 'day_of_week'
  | 'day_of_month'
  | 'day_of_year'
  | 'week_of_month'
  | 'week_of_year'
  | 'month_of_year'
  | 'year';

type PreOperation =
  | { operation: 'add' | 'subtract' | 'multiply' | 'divide' | 'modulo'; operand: number }
  | { operation: 'size' | 'length' | 'current_epoch_diff' }
  | { operation: 'sub_str'; beginIndex: number; endIndex?: number; suppressExceptions?: boolean }
  | {
      operation: 'epoch' | 'date_time';
      operand: CalendarField;
      zoneOffSet?: string;
      pattern?: string;
    };

interface Leaf {
  /** A Jayway path. */
  path: string;
  preoperation?: PreOperation;
  /** The result when the path is missing. */
  defaultResult?: boolean;
}

/** With `extractValueFromPath`, `value` is a path. */
type Operand<T> =
  { value: T; extractValueFromPath?: false } | { value: string; extractValueFromPath: true };
type ListOperand =
  | { values: readonly JsonValue[]; extractValues?: false }
  | { valuesPath: string; extractValues: true };

/** A rule in the json-rules format. */
export type ExpressionRule =
  | { type: 'and' | 'or' | 'not'; children: readonly ExpressionRule[] }
  | (Leaf & { type: 'exists' | 'not_exists' | 'empty' | 'not_empty' })
  | (Leaf & { type: 'equals' | 'not_equals' } & Operand<JsonValue>)
  | (Leaf & {
      type: 'greater_than' | 'greater_than_equals' | 'less_than' | 'less_than_equals';
    } & Operand<number>)
  | (Leaf & {
      type: 'starts_with' | 'ends_with' | 'matches';
      ignoreCase?: boolean;
    } & Operand<string>)
  | (Leaf & { type: 'in' | 'not_in' | 'contains_any' | 'contains_all' } & ListOperand)
  | (Leaf & {
      type: 'between';
      lowerBound: number;
      upperBound: number;
      includeLowerBound?: boolean;
      includeUpperBound?: boolean;
    });

/** Why an expression failed. On success `failed` is false and the rest is null. */
export interface ExpressionDebug {
  expressionType: string | null;
  path: string | null;
  /** The value before any pre-operation. */
  value: unknown;
  failed: boolean;
  reason: string[] | null;
}

/** A loaded json-rules rule. */
export interface Expression {
  /** Gives undefined when the rule is undecidable. */
  evaluate(json: unknown, options?: { now?: number | string | Date }): boolean | undefined;
  debug(json: unknown, options?: { now?: number | string | Date }): ExpressionDebug;
  toJSON(): ExpressionRule;
}
