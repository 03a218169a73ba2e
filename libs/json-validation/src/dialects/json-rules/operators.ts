import { inOrder, isList, isNothing, isNumber, type Order } from '../../json/json-value.js';
import { quote } from '../../json/quote.js';
import { endsInGathering, type Path } from '../../paths/path.js';
import { compileJavaPattern, translateJavaPattern } from '../../patterns/java-pattern.js';
import { matches, matchesPayloadPattern } from '../../patterns/pattern.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import { every, not, some, type Truth } from '../../runtime/truth.js';
import {
  exactly,
  membersOf,
  ValueList,
  type Expansion,
  type Members,
} from '../../runtime/value-list.js';
import type { Fields } from './fields.js';
import { isSame, sameAs } from './same.js';

/** An operator with its operands read. `x` is present, and has been through the pre-operation. */
export interface Relation {
  readonly holds: (x: unknown, evaluation: EvaluationContext, operand: unknown) => Truth;
  /** Ends the sentence "the value must ...". */
  readonly demand: string;
  readonly operandPath?: Path | undefined;
  /** All the values for which it holds, where they can be listed. */
  readonly members?: ValueList | undefined;
}

export interface Operator {
  readonly fields: readonly string[];
  /** The result for a missing value, unless the rule has a `defaultResult`. */
  readonly ifMissing?: true;
  readonly parse: (fields: Fields) => Relation | undefined;
}

const VALUE = ['value', 'extractValueFromPath'];
const TEXT = [...VALUE, 'ignoreCase'];
const LIST = ['values', 'valuesPath', 'extractValues'];

function extracted(
  fields: Fields,
  name: string,
  verb: string,
  holds: Relation['holds'],
): Relation | undefined {
  const operandPath = fields.path(name);
  if (!operandPath) return undefined;

  return {
    holds: endsInGathering(operandPath)
      ? (x, evaluation, operand) => holds(x, evaluation, operand ?? [])
      : holds,
    operandPath,
    demand: `${verb} the value of ${quote(operandPath.text)}`,
  };
}

function equality(verb: string, negated: boolean): Operator['parse'] {
  const sign = (truth: Truth) => (negated ? not(truth) : truth);
  return (fields) => {
    if (fields.flag('extractValueFromPath')) {
      return extracted(fields, 'value', verb, (x, evaluation, operand) =>
        sign(isNothing(operand) ? x === null : isSame(x, operand, evaluation)),
      );
    }
    const value = fields.get('value');
    if (value === undefined) return fields.expected('value', 'a JSON value');
    const same = new ValueList(sameAs(value));
    return {
      holds: (x, evaluation) => sign(same.has(x, evaluation)),
      demand: `${verb} ${quote(value)}`,
      members: negated ? undefined : same,
    };
  };
}

function comparison(order: Order, verb: string): Operator {
  const holds = (x: unknown, operand: unknown) => isNumber(x) && inOrder(x, order, operand);
  return {
    fields: VALUE,
    parse(fields) {
      if (fields.flag('extractValueFromPath'))
        return extracted(fields, 'value', verb, (x, _, operand) => holds(x, operand));
      const value = fields.get('value');
      if (typeof value !== 'number') return fields.expected('value', 'a number');
      return { holds: (x) => holds(x, value), demand: `${verb} ${value}` };
    },
  };
}

function between(fields: Fields): Relation {
  const [lower, upper] = [fields.numeric('lowerBound'), fields.numeric('upperBound')];
  const above = fields.flag('includeLowerBound', true) ? '>=' : '>';
  const below = fields.flag('includeUpperBound') ? '<=' : '<';
  return {
    holds: (x) => inOrder(x, above, lower) && inOrder(x, below, upper),
    demand: `be ${above} ${lower} and ${below} ${upper}`,
  };
}

type TextTest = (text: string, evaluation: EvaluationContext, operand: string) => Truth;

/** `prepare` gets the operand if the rule holds it, and undefined if the payload does. */
function textual(
  verb: string,
  prepare: (ignoreCase: boolean, literal: string | undefined) => TextTest,
): Operator {
  const guarded = (test: TextTest, x: unknown, evaluation: EvaluationContext, operand: unknown) =>
    typeof x === 'string' &&
    typeof operand === 'string' &&
    x !== '' &&
    operand !== '' &&
    test(x, evaluation, operand);
  return {
    fields: TEXT,
    parse(fields) {
      const ignoreCase = fields.flag('ignoreCase');
      if (fields.flag('extractValueFromPath')) {
        const test = prepare(ignoreCase, undefined);
        return extracted(fields, 'value', verb, (x, evaluation, operand) =>
          guarded(test, x, evaluation, operand),
        );
      }
      const given = fields.get('value');
      if (typeof given !== 'string' && typeof given !== 'number')
        return fields.expected('value', 'a string');
      const value = String(given);
      const test = fields.issues.at('value').catching(() => prepare(ignoreCase, value));
      return (
        test && {
          holds: (x, evaluation) => guarded(test, x, evaluation, value),
          demand: `${verb} ${quote(value)}`,
        }
      );
    },
  };
}

function affix(verb: string, method: 'startsWith' | 'endsWith'): Operator {
  return textual(verb, (ignoreCase) => (text, evaluation, operand) => {
    if (!ignoreCase) return text[method](operand);
    return evaluation.scan(text) && evaluation.scan(operand)
      ? text.toLowerCase()[method](operand.toLowerCase())
      : undefined;
  });
}

const regex = textual('match', (ignoreCase, literal) => {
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
});

function unary(
  demand: string,
  holds: (x: unknown) => boolean,
  fields: readonly string[] = [],
): Operator {
  return {
    fields,
    parse(given) {
      for (const flag of fields.filter((name) => name !== 'value')) given.flag(flag);
      return { holds, demand };
    },
  };
}

type ListTest = (x: unknown, list: Members, evaluation: EvaluationContext) => Truth;

function listed(type: string, verb: string, expand: Expansion, test: ListTest): Operator {
  return {
    fields: LIST,
    parse(fields) {
      const values = fields.get('values');
      if (fields.flag('extractValues')) {
        if (!isNothing(values) && !isList(values)) fields.expected('values', 'a list');
        return extracted(
          fields,
          'valuesPath',
          verb,
          (x, evaluation, operand) =>
            isList(operand) && test(x, membersOf(operand, evaluation, expand), evaluation),
        );
      }
      fields.optionalText('valuesPath', 'a path', String);
      if (!isList(values)) return fields.expected('values', 'a list');
      const list = new ValueList(values.flatMap(expand));
      return {
        holds: (x, evaluation) => values.length > 0 && test(x, list, evaluation),
        // A list of refused values is no business of the sender's.
        demand: `${verb} ${type === 'not_in' ? 'the listed values' : quote(values)}`,
        members: type === 'in' ? list : undefined,
      };
    },
  };
}

function containing(type: string, verb: string, quantify: typeof some): Operator {
  return listed(type, verb, exactly, (x, list, evaluation) => {
    if (!isList(x)) return false;
    return evaluation.spend(x.length)
      ? quantify(x, (element) => list.has(element, evaluation))
      : undefined;
  });
}

export const OPERATORS: Readonly<Record<string, Operator>> = {
  equals: { fields: VALUE, parse: equality('equal', false) },
  not_equals: { fields: VALUE, ifMissing: true, parse: equality('not equal', true) },
  greater_than: comparison('>', 'be greater than'),
  greater_than_equals: comparison('>=', 'be at least'),
  less_than: comparison('<', 'be less than'),
  less_than_equals: comparison('<=', 'be at most'),
  between: {
    fields: ['lowerBound', 'upperBound', 'includeLowerBound', 'includeUpperBound'],
    parse: between,
  },
  exists: unary('exist', (x) => x !== null),
  not_exists: { ...unary('not exist', (x) => x === null), ifMissing: true },
  empty: unary('be an empty string', (x) => x === '', TEXT),
  not_empty: unary('be a string that is not empty', (x) => typeof x === 'string' && x !== '', TEXT),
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
