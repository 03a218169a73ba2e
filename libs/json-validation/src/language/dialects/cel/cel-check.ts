// Makes a rule's CEL expressions into a check, which the rest of the engine treats like any other.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { quote } from '../../../base/json/quote.js';
import { lazy } from '../../../base/libraries/lazy.js';
import { check, type Check, type Inspection } from '../../conditions/check.js';
import type { Path } from '../../paths/path.js';
import { comparedIn } from './compared.js';
import { outlineOf } from './outline.js';
import { holds, newFrame, type Plan } from './plan.js';
import { Planner } from './planner.js';
import { noteReadings } from './readings.js';
import { CelReport, CelTexts } from './report.js';
import { standInFor } from './stand-in.js';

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
): Check | undefined {
  const planner = new Planner(repeated);
  const texts = new CelTexts();
  const before = issues.all.length;
  const names = new Set<string>();
  variables.forEach(({ name, expression }, i) => {
    const at = issues.at('variables').at(i);
    if (names.has(name)) at.at('name').add(`another variable is named ${quote(name)}`);
    names.add(name);
    const node = at.at('expression').catching(() => texts.parse(expression, name));
    at.at('expression').catching(() => planner.addVariable(name, node));
  });
  const planned = (field: string, text: string) =>
    issues.at(field).catching(() => planner.whole(texts.parse(text)));
  const plan = planned('cel', cel);
  const message =
    messageExpression === undefined ? undefined : planned('messageExpression', messageExpression);
  if (!plan || issues.all.length > before) return undefined;

  const report = new CelReport(plan, texts);
  return check(holds, plan, {
    describe: ({ path, inspect }) => report.describe(path, inspect()),
    message: message && ((inspection) => ownMessage(message, inspection)),
    explain: (inspection) => report.explain(inspection),
    readings: (site) => noteReadings(texts.trees, site),
    compares: () =>
      comparedIn(texts.trees)
        .map(({ operands }) =>
          operands.map(({ paths }) => paths).filter(({ length }) => length > 0),
        )
        .flatMap((sides) => (sides.length > 1 ? [sides.flat()] : [])),
    // Parts that run apart would each work the variables out again.
    standIn:
      self.chain && !self.many && variables.length === 0
        ? lazy(() => standInFor(plan, self))
        : undefined,
    outline: self.chain && !self.many ? outlineOf(plan, self) : undefined,
  });
}

function ownMessage(plan: Plan, { masked }: Inspection): string | undefined {
  const text = plan.run(newFrame(masked));
  return typeof text === 'string' && text.trim() !== '' ? text : undefined;
}
