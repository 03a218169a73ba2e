import type { IssueCollector } from '../../base/issues/issue-collector.js';
import { InvalidRuleSetError, type Issue } from '../../base/issues/issue.js';
import { MERGE_KEY } from '../../base/issues/unknown-name.js';
import { isList, isObject, member, type JsonObject } from '../../base/json/json-value.js';
import type { LoadContext } from '../components/component.js';
import type { Role } from '../components/decorators.js';
import { declares } from '../components/definition.js';
import type { Registry } from '../components/registry.js';
import type { Condition, Custom, Label } from '../conditions/condition.js';
import type { TreeBudget } from '../conditions/tree-budget.js';
import type { ListUses } from '../lists/list-uses.js';
import { takeMessages } from './translations.js';
import { wrongId } from './wrong-id.js';

/** Where in the tree a list of conditions stands. */
interface Nesting {
  readonly role: Role;
  readonly depth: number;
  /** Under `none-of` or among matchers, one value of a many-valued path is enough. */
  readonly oneIsEnough: boolean;
  readonly excusedAs: boolean;
}

/** Stands for a condition that has faults. It fails as a component would, so `onError` decides. */
export function brokenCondition(id: string, excusedAs: boolean, issues: readonly Issue[]): Custom {
  const ask = () => ({ truth: undefined, error: { cause: new InvalidRuleSetError(issues) } });
  return { kind: 'custom', label: { id }, excusedAs, ask };
}

/** Turns the matchers and rules of one rule set into conditions, noting every fault. */
export class ConditionLoader {
  /** Whether a rule so far has its message in other languages. */
  hasMessages = false;

  constructor(
    private readonly registry: Registry,
    private readonly budget: TreeBudget,
    private readonly lists: ListUses,
  ) {}

  top(ruleSet: unknown, role: Role, issues: IssueCollector): Condition[] {
    return this.list(ruleSet, issues, {
      role,
      depth: 1,
      oneIsEnough: role === 'matcher',
      excusedAs: role === 'rule',
    });
  }

  private list(parent: unknown, issues: IssueCollector, nesting: Nesting): Condition[] {
    const key = `${nesting.role}s`;
    const list = member(parent, key);
    return isList(list)
      ? list.map((source, i) => this.one(source, issues.at(key).at(i), nesting))
      : [];
  }

  private one(source: unknown, issues: IssueCollector, nesting: Nesting): Condition {
    const before = issues.all.length;
    // A parent is sound if only its children have faults: each of them stands in for itself.
    let ofChildren = 0;
    const children: LoadContext['children'] = (role, negated = false, levels = 1) => {
      const start = issues.all.length;
      const list = this.list(source, issues, {
        role,
        depth: nesting.depth + levels,
        oneIsEnough: nesting.oneIsEnough || negated,
        excusedAs: nesting.excusedAs !== negated,
      });
      ofChildren += issues.all.length - start;
      return list;
    };
    const condition = this.budget.allows(nesting.depth, issues)
      ? this.load(source, issues, nesting, children)
      : undefined;
    if (condition && issues.all.length - before === ofChildren) return condition;
    const id = member(source, 'id');
    return brokenCondition(
      typeof id === 'string' ? id : 'unknown',
      nesting.excusedAs,
      issues.all.slice(before, before + 10),
    );
  }

  private load(
    source: unknown,
    issues: IssueCollector,
    nesting: Nesting,
    children: LoadContext['children'],
  ): Condition | undefined {
    const { role, depth, oneIsEnough, excusedAs } = nesting;
    if (!isObject(source)) return issues.add('must be an object with an `id`');
    const { id } = source;
    if (id === undefined && '<<' in source) return issues.at('<<').add(MERGE_KEY);
    if (typeof id !== 'string')
      return issues.at('id').add(id === undefined ? 'is required' : 'must be a string');
    const component = this.registry.get(id);
    if (component?.role !== role) return issues.at('id').add(wrongId(id, role, this.registry));

    const label: { -readonly [Key in keyof Label]: Label[Key] } = {
      id: component.id,
      fields: source,
    };
    const fields: JsonObject = { ...source };
    if (!declares(component.definition, 'id')) delete fields.id;
    for (const name of role === 'rule' ? (['message', 'code'] as const) : []) {
      const text = fields[name];
      if (text === undefined) continue;
      if (typeof text === 'string' && text !== '') label[name] = text;
      if (declares(component.definition, name)) continue;
      if (!label[name]) issues.at(name).add('must be a string that is not empty');
      delete fields[name];
    }
    const messages = role === 'rule' && takeMessages(fields, component.definition, issues);
    if (messages) {
      label.messages = messages;
      this.hasMessages = true;
    }
    for (const key of Object.keys(fields)) {
      if (key !== 'matchers' && key !== 'rules') issues.at(key).refuseLargeIntegers(fields[key]);
    }
    const quantifier = oneIsEnough ? 'some' : 'every';
    return component.load({
      fields,
      issues,
      label,
      quantifier,
      excusedAs,
      depth,
      budget: this.budget,
      facts: this.registry.facts,
      lists: this.lists,
      children,
    });
  }
}
