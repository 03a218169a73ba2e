import { check, type Failure } from '../../conditions/check.js';
import { group, type Condition, type Group } from '../../conditions/condition.js';
import type { TreeBudget } from '../../conditions/tree-budget.js';
import type { IssueCollector } from '../../issues/issue-collector.js';
import { isList, isNothing, isObject } from '../../json/json-value.js';
import { cut } from '../../json/quote.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import type { Truth } from '../../runtime/truth.js';
import { Fields } from './fields.js';
import { OPERATORS, type Operator, type Relation } from './operators.js';
import { PRE_OPERATIONS, type Transform } from './pre-operations.js';

export const COMPOSITES = { and: 'all', or: 'any', not: 'none' } as const;
export const LEAF_FIELDS = ['type', 'path', 'preoperation', 'defaultResult'];
const TYPES: Record<string, Operator | Group['kind']> = { ...COMPOSITES, ...OPERATORS };

/** Parses a json-rules rule into the condition tree, noting every fault. */
export function readExpression(
  source: unknown,
  issues: IssueCollector,
  budget: TreeBudget,
  depth = 1,
): Condition | undefined {
  if (!budget.allows(depth, issues)) return undefined;
  if (!isObject(source)) return issues.add('must be an object with a `type`');
  const fields = new Fields(source, issues);
  const meaning = fields.choice('type', 'type', TYPES);
  const type = source.type as string;
  if (meaning === undefined) return undefined;
  if (typeof meaning !== 'string') {
    issues.refuseUnknownFields(source, [...LEAF_FIELDS, ...meaning.fields]);
    return readLeaf(type, meaning, fields);
  }
  issues.refuseUnknownFields(source, ['type', 'children']);
  const children = fields.get('children');
  if (!isList(children)) return fields.expected('children', 'a list of rules');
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
  const x = leaf.transform ? leaf.transform(value, evaluation) : value;
  return x === undefined ? undefined : leaf.holds(x, evaluation, operand);
}

function readLeaf(type: string, operator: Operator, fields: Fields): Condition | undefined {
  const path = fields.path('path');
  const ifMissing = fields.flag('defaultResult', operator.ifMissing);
  const before = readPreOperation(fields);
  const relation = operator.parse(fields);
  if (!path || !relation) return undefined;

  const { holds, demand, operandPath, members } = relation;
  const listable = members && members.containers.length === 0 && !ifMissing && !before;
  const describe = ({ but }: Failure) =>
    `Value of ${cut(path.text, 160)}${before ? `, after \`${before.name}\`,` : ''} must ${demand}${but}`;
  return {
    kind: 'field',
    label: { id: type },
    path,
    quantifier: 'every',
    check: check(
      testLeaf,
      { ifMissing, transform: before?.transform, holds },
      {
        describe,
        operandPath,
        constraint: listable ? { kind: 'one-of', values: [...members.scalars] } : undefined,
      },
    ),
  };
}

function readPreOperation(leaf: Fields): { name: string; transform: Transform } | undefined {
  const source = leaf.get('preoperation');
  if (isNothing(source)) return undefined;
  if (!isObject(source)) return leaf.expected('preoperation', 'an object with an `operation`');
  const fields = new Fields(source, leaf.issues.at('preoperation'));
  const operation = fields.choice('operation', 'operation', PRE_OPERATIONS);
  if (!operation) return undefined;
  fields.issues.refuseUnknownFields(source, ['operation', ...operation.fields]);
  const transform = operation.parse(fields);
  return transform && { name: source.operation as string, transform };
}
