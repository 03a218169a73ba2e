// Makes a rule's CEL expressions into a check, which the rest of the engine treats like any other.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { quote } from '../../../base/json/quote.js';
import { lazy } from '../../../base/libraries/lazy.js';
import { check, type Check, type Inspection, type Purpose } from '../../conditions/check.js';
import type { ListUses } from '../../lists/list-uses.js';
import type { Path } from '../../paths/path.js';
import { checkTypes } from './checker/checker.js';
import { comparedIn } from './compared.js';
import { contextPathsIn, contextSeenBy } from './context-reads.js';
import { holds, newFrame, type Plan } from './plan.js';
import { planner } from './planner.js';
import { noteReads } from './reads.js';
import { CelReport } from './report.js';
import { Resolver } from './resolver.js';
import type { CelNode } from './syntax.js';
import { translate } from './translation.js';
import { listNamesIn } from './visitor.js';
import { readsClock } from './written.js';

export interface CelRule {
  readonly cel: string;
  readonly variables?: readonly { name: string; expression: string }[] | undefined;
  readonly messageExpression?: string | undefined;
}

/**
 * `self` is the path of the value that is tested. `repeated`: the rule may be evaluated for many values
 * of one payload. Gives undefined after noting faults.
 */
export function celCheck(
  { cel, variables = [], messageExpression }: CelRule,
  self: Path,
  repeated: boolean,
  issues: IssueCollector,
  lists: ListUses,
): Check | undefined {
  const resolver = new Resolver(lists);
  const roots = new Map<string, CelNode>();
  const before = issues.all.length;
  const resolve = (place: readonly (string | number)[], text: string, name?: string): void => {
    const at = place.reduce((outer, key) => outer.at(key), issues);
    at.catching(() => roots.set(place.join('/'), resolver.expression(text, name)));
  };
  const names = new Set<string>();
  variables.forEach(({ name, expression }, i) => {
    const at = issues.at('variables').at(i);
    if (names.has(name)) at.at('name').add(`another variable is named ${quote(name)}`);
    names.add(name);
    resolve(['variables', i, 'expression'], expression, name);
  });
  resolve(['cel'], cel);
  if (messageExpression !== undefined) resolve(['messageExpression'], messageExpression);
  if (issues.all.length > before) return undefined;
  return checkOf(roots, [cel, variables, messageExpression ?? ''], self, repeated);
}

/** `roots`: the rule's expressions by their fields, variables first. */
function checkOf(
  roots: ReadonlyMap<string, CelNode>,
  source: unknown,
  self: Path,
  repeated: boolean,
): Check {
  const contextPaths = () => contextPathsIn(roots, source);
  const planOf = planner(contextSeenBy(contextPaths));
  const plans = new Map<string, Plan>();
  for (const [field, root] of roots) plans.set(field, planOf(root, repeated));
  const [plan, message] = [plans.get('cel')!, plans.get('messageExpression')];
  const hasVariables = roots.size > (message ? 2 : 1);
  const report = new CelReport(plan, [...roots.values()]);
  const translation = (purpose: Purpose) =>
    self.chain && !self.many ? lazy(() => translate(plan, { self, purpose })) : undefined;
  const namingLists = [...roots].filter(([, root]) => listNamesIn(root).length > 0);
  return check(holds, plan, {
    listFields: namingLists.length > 0 ? namingLists.map(([field]) => field) : undefined,
    describe: ({ path, inspect }) => report.describe(path, inspect()),
    hints: () => ({
      readsClock: [...roots].some(
        ([field, root]) => field !== 'messageExpression' && readsClock(root),
      ),
    }),
    expression: {
      message: (inspection) => message && ownMessage(message, inspection),
      explain: (inspection) => report.explain(inspection),
      reads: (site) => noteReads(roots, site),
      contextPaths,
      checkTypes: (site) => checkTypes(roots, site),
      compares: () =>
        comparedIn([...roots.values()])
          .map(({ operands }) =>
            operands.map(({ paths }) => paths).filter(({ length }) => length > 0),
          )
          .flatMap((sides) => (sides.length > 1 ? [sides.flat()] : [])),
      reasoning: translation('reasoning'),
      // Parts that run apart would each work the variables out again.
      code: hasVariables ? undefined : translation('code'),
    },
  });
}

function ownMessage(plan: Plan, { masked }: Inspection): string | undefined {
  const text = plan.run(newFrame(masked));
  return typeof text === 'string' && text.trim() !== '' ? text : undefined;
}
