type Operand = string | number | boolean;

interface Comparison<T> {
  /** A Jayway path. */
  field: string;
  value: T;
}

type OneOf<Name extends string, Body> = Name extends string ? { [Key in Name]: Body } : never;

/** A filter in the JSON-Filter format. */
export type FilterRule =
  | { and: readonly FilterRule[] }
  | { or: readonly FilterRule[] }
  | OneOf<'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge' | 'ct' | 'nct', Comparison<Operand>>
  | OneOf<'in' | 'nin', Comparison<readonly Operand[]>>
  | { rx: Comparison<string> };

/** A filter's verdict and its cause. Empty fields are left out. */
export interface EvaluationResult {
  operatorName: string;
  match: boolean;
  causeDescription?: string;
  /** The filter node. A failed `and` or `or` has `childOperators` instead. */
  operator?: FilterRule;
  childOperators?: EvaluationResult[];
}

/** A loaded JSON-Filter. */
export interface Filter {
  evaluate(json: unknown): EvaluationResult;
  toJSON(): FilterRule;
}
