import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { MERGE_KEY } from '../../../base/issues/unknown-name.js';
import {
  isList,
  isNothing,
  isObject,
  member,
  type JsonObject,
} from '../../../base/json/json-value.js';
import { cut } from '../../../base/json/quote.js';
import { COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Failure } from '../../conditions/check.js';
import { group, type Condition, type Group } from '../../conditions/condition.js';
import type { TreeBudget } from '../../conditions/tree-budget.js';
import { choice, expected, flag, PATH, readFields } from './fields.js';
import { OPERATORS, type Operator, type Relation } from './operators.js';
import { PRE_OPERATIONS, type Transform } from './pre-operations.js';

export const COMPOSITES = { and: 'all', or: 'any', not: 'none' } as const;
const TYPE = choice<Operator | Group['kind']>('type', { ...COMPOSITES, ...OPERATORS });
const OPERATION = choice('operation', PRE_OPERATIONS);

/** The fields that every operator takes beside its own. */
export function leafFields({ ifMissing }: Operator) {
  return {
    path: PATH,
    preoperation: { schema: { $ref: '#/definitions/preoperation' }, read: readPreOperation },
    defaultResult: flag('The result when the path is missing', ifMissing),
  };
}

/** Parses a json-rules rule into the condition tree, noting every fault. */
export function readExpression(
  source: unknown,
  issues: IssueCollector,
  budget: TreeBudget,
  depth = 1,
): Condition | undefined {
  if (!budget.allows(depth, issues)) return undefined;
  if (!isObject(source)) return issues.add('must be an object with a `type`');
  if ('<<' in source) return issues.at('<<').add(MERGE_KEY);
  const meaning = TYPE.read(member(source, 'type'), issues.at('type'));
  const type = source.type as string;
  if (meaning === undefined) return undefined;
  if (typeof meaning !== 'string') {
    return readLeaf(type, meaning, source, issues);
  }
  issues.refuseUnknownFields(source, ['type', 'children']);
  const children = member(source, 'children');
  if (!isList(children)) return expected('a list of rules', children, issues.at('children'));
  const parts = children.map((child, i) =>
    readExpression(child, issues.at('children').at(i), budget, depth + 1),
  );
  return group(
    meaning,
    type,
    parts.filter((part) => part !== undefined),
  );
}

interface Leaf {
  readonly ifMissing: boolean;
  readonly transform: Transform | undefined;
  readonly holds: Relation['holds'];
}

function testLeaf(
  value: unknown,
  leaf: Leaf,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (value === undefined) return leaf.ifMissing;
  if (!evaluation.charge(leaf.transform ? COST.preOperation : 1)) return undefined;
  const x = leaf.transform ? leaf.transform(value, evaluation) : value;
  return x === undefined ? undefined : leaf.holds(x, evaluation, operand);
}

function readLeaf(
  type: string,
  operator: Operator,
  source: JsonObject,
  issues: IssueCollector,
): Condition | undefined {
  const common = leafFields(operator);
  issues.refuseUnknownFields(source, ['type', ...Object.keys({ ...common, ...operator.fields })]);
  const {
    path,
    preoperation: before,
    defaultResult: ifMissing,
  } = readFields(common, source, issues);
  const relation = operator.parse(source, issues);
  if (!path || !relation) return undefined;

  const { holds, demand, operandPath, constraint, hints } = relation;
  // The operand of a secret is as secret, and a refused one is the value itself.
  const describe = ({ but, hidden }: Failure) =>
    `Value of ${cut(path.text, 160)}${before ? `, after \`${before.name}\`,` : ''} must ${hidden ? `meet \`${type}\`` : demand}${but}`;
  return {
    kind: 'field',
    label: { id: type, pointer: issues.pointer },
    path,
    quantifier: 'every',
    check: check(
      testLeaf,
      { ifMissing, transform: before?.transform, holds },
      {
        describe,
        operandPath,
        hints: () => ({
          pathField: 'path',
          operandField: operandPath && 'valuesPath' in operator.fields ? 'valuesPath' : 'value',
          optional: ifMissing && !operator.ifMissing,
          readsClock: before?.readsClock,
          // After a pre-operation, the operator no longer sees the payload's value.
          ...(!before && hints?.()),
        }),
        constraint: ifMissing || before ? undefined : constraint,
      },
    ),
  };
}

function readPreOperation(
  source: unknown,
  issues: IssueCollector,
): { name: string; transform: Transform; readsClock?: boolean } | undefined {
  if (isNothing(source)) return undefined;
  if (!isObject(source)) return expected('an object with an `operation`', source, issues);
  const operation = OPERATION.read(member(source, 'operation'), issues.at('operation'));
  if (!operation) return undefined;
  issues.refuseUnknownFields(source, ['operation', ...Object.keys(operation.fields)]);
  const transform = operation.parse(source, issues);
  return (
    transform && { name: source.operation as string, transform, readsClock: operation.readsClock }
  );
}
