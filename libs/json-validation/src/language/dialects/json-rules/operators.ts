// json-rules' operators, in the table that the parser and the JSON Schema read.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import {
  inOrder,
  isList,
  isNothing,
  isNumber,
  type JsonObject,
  type Order,
} from '../../../base/json/json-value.js';
import { quote } from '../../../base/json/quote.js';
import { affordsFolding } from '../../../base/runtime/equality.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { every, not, some, type Truth } from '../../../base/runtime/truth.js';
import {
  exactly,
  membersOf,
  ValueList,
  type Expansion,
  type Members,
} from '../../../base/runtime/value-list.js';
import { spanOf, type Constraint } from '../../conditions/constraint.js';
import type { Hints } from '../../conditions/hints.js';
import { NUMBER_IF_ANY } from '../../conditions/views.js';
import { endsInGathering, type Path } from '../../paths/path.js';
import { compileJavaPattern, translateJavaPattern } from '../../patterns/java-pattern.js';
import { matches, matchesPayloadPattern } from '../../patterns/pattern.js';
import type { ExpressionRule } from './expression-types.js';
import {
  expected,
  flag,
  numeric,
  PATH,
  readFields,
  required,
  unchecked,
  type FieldKinds,
  type FieldValues,
} from './fields.js';
import { isSame, sameAs } from './same.js';
import { startingWith } from './starting-with.js';

/** An operator with its operands read. `x` is present, and has been through the pre-operation. */
export interface Relation {
  readonly holds: (x: unknown, evaluation: EvaluationContext, operand: unknown) => Truth;
  /** Ends the sentence "the value must ...". */
  readonly demand: string;
  readonly operandPath?: Path | undefined;
  readonly constraint?: Constraint | undefined;
  readonly hints?: () => Hints;
}

const numericHints = (...bounds: unknown[]): Hints => ({
  types: ['number'],
  bounds,
  isExhaustive: true,
});
const forAnyCase = 'use `field-not-in` with `ignoreCase: true`';

export interface Operator {
  readonly fields: FieldKinds;
  /** The result for a missing value, unless the rule has a `defaultResult`. */
  readonly ifMissing?: true;
  readonly parse: (source: JsonObject, issues: IssueCollector) => Relation | undefined;
}

function operator<Kinds extends FieldKinds>(
  fields: Kinds,
  relate: (given: FieldValues<Kinds>, issues: IssueCollector) => Relation | undefined,
): Operator {
  return { fields, parse: (source, issues) => relate(readFields(fields, source, issues), issues) };
}

const OPERAND = unchecked({ description: 'The operand, or its path with `extractValueFromPath`' });
const VALUE = {
  value: required(OPERAND),
  extractValueFromPath: flag('Read the operand from the payload'),
};
const TEXT = { ...VALUE, ignoreCase: flag('Ignore the case of letters') };
const LIST = {
  values: unchecked({ description: 'The list of operands', type: ['array', 'null'] }),
  valuesPath: unchecked({
    description: 'The path of the list, with `extractValues`',
    type: ['string', 'null'],
  }),
  extractValues: flag('Read the list from the payload'),
};

function extracted(
  path: unknown,
  issues: IssueCollector,
  verb: string,
  holds: Relation['holds'],
): Relation | undefined {
  const operandPath = PATH.read(path, issues);
  if (!operandPath) return undefined;

  return {
    holds: endsInGathering(operandPath)
      ? (x, evaluation, operand) => holds(x, evaluation, operand ?? [])
      : holds,
    operandPath,
    demand: `${verb} the value of ${quote(operandPath.text)}`,
  };
}

function oneOf({ scalars, containers }: ValueList): Constraint | undefined {
  return containers.length === 0 ? { kind: 'one-of', values: [...scalars] } : undefined;
}

function equality(verb: string, negated: boolean): Operator {
  const sign = (truth: Truth) => (negated ? not(truth) : truth);
  return operator(VALUE, ({ value, extractValueFromPath }, issues) => {
    if (extractValueFromPath) {
      return extracted(value, issues.at('value'), verb, (x, evaluation, operand) =>
        sign(isNothing(operand) ? x === null : isSame(x, operand, evaluation)),
      );
    }
    if (value === undefined) return expected('a JSON value', value, issues.at('value'));
    const same = new ValueList(sameAs(value));
    return {
      holds: (x, evaluation) => sign(same.has(x, evaluation)),
      demand: `${verb} ${quote(value)}`,
      constraint: negated ? undefined : oneOf(same),
      hints: () => ({ equals: sameAs(value), negated, forAnyCase, isExhaustive: true }),
    };
  });
}

function comparison(order: Order, verb: string): Operator {
  const holds = (x: unknown, operand: unknown) => isNumber(x) && inOrder(x, order, operand);
  return operator(VALUE, ({ value, extractValueFromPath }, issues) => {
    if (extractValueFromPath)
      return extracted(value, issues.at('value'), verb, (x, _, operand) => holds(x, operand));
    if (typeof value !== 'number') return expected('a number', value, issues.at('value'));
    return {
      holds: (x) => holds(x, value),
      demand: `${verb} ${value}`,
      constraint: { kind: 'interval', view: NUMBER_IF_ANY, ...spanOf(order, value) },
      hints: () => numericHints(value),
    };
  });
}

const between = operator(
  {
    lowerBound: required(numeric('The lower bound')),
    upperBound: required(numeric('The upper bound')),
    includeLowerBound: flag('Default true', true),
    includeUpperBound: flag('Default false'),
  },
  ({ lowerBound, upperBound, includeLowerBound, includeUpperBound }) => {
    const above = includeLowerBound ? '>=' : '>';
    const below = includeUpperBound ? '<=' : '<';
    return {
      holds: (x) => inOrder(x, above, lowerBound) && inOrder(x, below, upperBound),
      demand: `be ${above} ${lowerBound} and ${below} ${upperBound}`,
      constraint:
        lowerBound === undefined || upperBound === undefined
          ? undefined
          : {
              kind: 'interval',
              view: NUMBER_IF_ANY,
              min: spanOf(above, lowerBound).min,
              max: spanOf(below, upperBound).max,
            },
      hints: () => numericHints(lowerBound, upperBound),
    };
  },
);

type TextTest = (text: string, evaluation: EvaluationContext, operand: string) => Truth;

/** `prepare` gets the operand if the rule holds it, and undefined if the payload does. */
function textual(
  verb: string,
  prepare: (ignoreCase: boolean, literal: string | undefined) => TextTest,
  { isPattern = false, isPrefix = false },
): Operator {
  const guarded = (test: TextTest, x: unknown, evaluation: EvaluationContext, operand: unknown) =>
    typeof x === 'string' &&
    typeof operand === 'string' &&
    x !== '' &&
    operand !== '' &&
    test(x, evaluation, operand);
  return operator(TEXT, ({ value: given, extractValueFromPath, ignoreCase }, issues) => {
    const at = issues.at('value');
    if (extractValueFromPath) {
      const test = prepare(ignoreCase, undefined);
      return extracted(given, at, verb, (x, evaluation, operand) =>
        guarded(test, x, evaluation, operand),
      );
    }
    if (typeof given !== 'string' && typeof given !== 'number')
      return expected('a string', given, at);
    const value = String(given);
    const test = at.catching(() => prepare(ignoreCase, value));
    return (
      test && {
        holds: (x, evaluation) => guarded(test, x, evaluation, value),
        demand: `${verb} ${quote(value)}`,
        constraint: isPrefix ? startingWith(value, ignoreCase) : undefined,
        hints: () => ({
          types: ['string'],
          pattern: isPattern ? value : undefined,
          ignoreCase,
          forAnyCase: 'add `ignoreCase: true`',
        }),
      }
    );
  });
}

function affix(verb: string, method: 'startsWith' | 'endsWith'): Operator {
  return textual(
    verb,
    (ignoreCase) => (text, evaluation, operand) => {
      if (!ignoreCase) return text[method](operand);
      return affordsFolding(text, evaluation) && affordsFolding(operand, evaluation)
        ? text.toLowerCase()[method](operand.toLowerCase())
        : undefined;
    },
    { isPrefix: method === 'startsWith' },
  );
}

const regex = textual(
  'match',
  (ignoreCase, literal) => {
    if (literal === undefined) {
      const reading = {
        whole: true,
        ignoreCase,
        translate: translateJavaPattern,
        invalid: undefined,
      };
      return (text, evaluation, source) => matchesPayloadPattern(source, text, reading, evaluation);
    }
    const pattern = compileJavaPattern(literal, ignoreCase);
    return (text, evaluation) => matches(pattern, text, evaluation);
  },
  { isPattern: true },
);

function unary(
  demand: string,
  holds: (x: unknown) => boolean,
  known: Hints,
  fields: FieldKinds = {},
): Operator {
  const hints = () => ({ ...known, isExhaustive: true });
  return operator(fields, () => ({ holds, demand, hints }));
}

/** The Java library takes these on `empty` and `not_empty`, and ignores them. */
const IGNORED = { ...TEXT, value: OPERAND };

type ListTest = (x: unknown, list: Members, evaluation: EvaluationContext) => Truth;

function listed(type: string, verb: string, expand: Expansion, test: ListTest): Operator {
  return operator(LIST, ({ values, valuesPath, extractValues }, issues) => {
    if (extractValues) {
      if (!isNothing(values) && !isList(values)) expected('a list', values, issues.at('values'));
      return extracted(
        valuesPath,
        issues.at('valuesPath'),
        verb,
        (x, evaluation, operand) =>
          isList(operand) && test(x, membersOf(operand, evaluation, expand), evaluation),
      );
    }
    if (!isNothing(valuesPath) && typeof valuesPath !== 'string')
      expected('a path', valuesPath, issues.at('valuesPath'));
    if (!isList(values)) return expected('a list', values, issues.at('values'));
    const expanded = values.flatMap(expand);
    const list = new ValueList(expanded);
    return {
      holds: (x, evaluation) => values.length > 0 && test(x, list, evaluation),
      // A list of refused values is no business of the sender's.
      demand: `${verb} ${type === 'not_in' ? 'the listed values' : quote(values)}`,
      hints: () => ({
        operandField: 'values',
        listed: values,
        ...(type === 'in' || type === 'not_in'
          ? {
              equals: expanded,
              negated: type === 'not_in',
              forAnyCase,
              isExhaustive: type === 'not_in',
            }
          : { types: ['array'], contains: values }),
      }),
      constraint: type === 'in' ? oneOf(list) : undefined,
    };
  });
}

function containing(type: string, verb: string, quantify: typeof some): Operator {
  return listed(type, verb, exactly, (x, list, evaluation) => {
    if (!isList(x)) return false;
    return evaluation.spend(x.length)
      ? quantify(x, (element) => list.has(element, evaluation))
      : undefined;
  });
}

export const OPERATORS: Readonly<
  Record<Exclude<ExpressionRule['type'], 'and' | 'or' | 'not'>, Operator>
> = {
  equals: equality('equal', false),
  not_equals: { ...equality('not equal', true), ifMissing: true },
  greater_than: comparison('>', 'be greater than'),
  greater_than_equals: comparison('>=', 'be at least'),
  less_than: comparison('<', 'be less than'),
  less_than_equals: comparison('<=', 'be at most'),
  between,
  exists: unary('exist', (x) => x !== null, { presence: true }),
  not_exists: { ...unary('not exist', (x) => x === null, { presence: false }), ifMissing: true },
  empty: unary('be an empty string', (x) => x === '', { types: ['string'] }, IGNORED),
  not_empty: unary(
    'be a string that is not empty',
    (x) => typeof x === 'string' && x !== '',
    { types: ['string'], presence: true },
    IGNORED,
  ),
  starts_with: affix('start with', 'startsWith'),
  ends_with: affix('end with', 'endsWith'),
  matches: regex,
  in: listed('in', 'be among', sameAs, (x, list, evaluation) => list.has(x, evaluation)),
  not_in: {
    ...listed('not_in', 'not be among', sameAs, (x, list, evaluation) =>
      not(list.has(x, evaluation)),
    ),
    ifMissing: true,
  },
  contains_any: containing('contains_any', 'have an element among', some),
  contains_all: containing('contains_all', 'have only elements among', every),
};
