import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { unknownName } from '../../../base/issues/unknown-name.js';
import { isList, isObject, member } from '../../../base/json/json-value.js';
import { quote } from '../../../base/json/quote.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Failure } from '../../conditions/check.js';
import { group, type Condition } from '../../conditions/condition.js';
import type { TreeBudget } from '../../conditions/tree-budget.js';
import { parseDialectPath } from '../../paths/parse-path.js';
import {
  affordsOpening,
  OPERATORS,
  scalarsOf,
  type Comparison,
  type Operator,
} from './operators.js';

const DEFAULT_COMPLEXITY = 42;
const NAMES = ['and', 'or', ...Object.keys(OPERATORS)];

/** Parses a JSON-Filter into the condition tree, noting every fault. */
export function readFilter(
  filter: unknown,
  start: IssueCollector,
  budget: TreeBudget,
  { depth: startDepth = 1, maxComplexity = DEFAULT_COMPLEXITY } = {},
): Condition | undefined {
  let complexity = 0;
  const read = (source: unknown, issues: IssueCollector, depth: number): Condition | undefined => {
    if (++complexity === maxComplexity + 1)
      start.add(`more than ${maxComplexity} operators (maxComplexity)`);
    if (!budget.allows(depth, issues)) return undefined;
    const [key, ...others] = isObject(source) ? Object.keys(source) : [];
    if (key === undefined) return issues.add('must be an object whose first key names an operator');
    const name = key.toLowerCase();
    const at = issues.at(key);
    if (!NAMES.includes(name)) return at.add(unknownName('operator', key, NAMES));
    for (const other of others.filter((candidate) => NAMES.includes(candidate.toLowerCase()))) {
      issues
        .at(other)
        .add(`a second operator beside \`${name}\`; join them with \`and\` or \`or\``);
    }
    const body = member(source, key);
    if (name !== 'and' && name !== 'or') return readComparison(name, body, at);
    if (!isList(body)) return at.add('must be a list of filters');
    const parts = body.map((child, i) => read(child, at.at(i), depth + 1));
    return group(
      name === 'and' ? 'all' : 'any',
      name,
      parts.filter((part) => part !== undefined),
    );
  };
  return read(filter, start, startDepth);
}

interface Leaf {
  readonly searches: boolean;
  readonly comparison: Comparison;
}

function testLeaf(
  result: unknown,
  { searches, comparison }: Leaf,
  evaluation: EvaluationContext,
): Truth {
  if (result === undefined) return false;
  if (isList(result) && !affordsOpening(result, evaluation)) return undefined;
  const values = scalarsOf(result);
  return (searches || values.length === 1) && comparison(values, evaluation);
}

function readComparison(
  name: string,
  body: unknown,
  issues: IssueCollector,
): Condition | undefined {
  if (!isObject(body)) return issues.add('must be an object with `field` and `value`');
  const operator = OPERATORS[name]!;
  const field = member(body, 'field');
  const operand = member(body, 'value');
  const path =
    typeof field === 'string'
      ? issues.at('field').catching(() => parseDialectPath(field))
      : issues.at('field').add('must be a path');
  const fault = operandFault(operator, operand);
  const comparison = fault
    ? issues.at('value').add(fault)
    : operator.prepare(operand, issues.at('value'));
  if (!path || !comparison) return undefined;

  const describe = ({ path: where, value, but, hidden }: Failure): string => {
    const count = scalarsOf(value).length;
    const demand = `Value of ${where} must ${operator.demand} ${operator.secret ? 'the listed values' : hidden ? 'the given value' : quote(operand)}`;
    if (value === undefined || operator.searches || count === 1) return demand + but;
    return `${demand}, but it has ${count} comparable values, not exactly one`;
  };
  return {
    kind: 'field',
    label: { id: name, pointer: issues.pointer },
    path,
    quantifier: 'every',
    check: check(
      testLeaf,
      { searches: !!operator.searches, comparison },
      {
        describe,
        constraint: operator.constraint?.(operand),
        hints: () => ({
          ...operator.hints(operand),
          pathField: 'field',
          operandField: 'value',
          opensLists: true,
        }),
        falseIfUnreadable: true,
      },
    ),
  };
}

function operandFault({ takes }: Operator, operand: unknown): string | undefined {
  const isPlain = (value: unknown): boolean =>
    isList(value) ? value.every(isPlain) : value !== null && !isObject(value);
  if (operand === undefined) return 'is required';
  if (takes === 'pattern' && typeof operand !== 'string') return 'must be a pattern';
  if (takes === 'list' && !isList(operand)) return 'must be a list';
  return isPlain(operand) ? undefined : 'cannot be or hold null or an object';
}
