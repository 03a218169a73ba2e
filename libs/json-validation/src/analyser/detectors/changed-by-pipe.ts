// `changed-by-pipe`: a caller can send a value that gets past a condition, and that a pipe then turns
// into one that would not have. Where it can, this finds such a pair of values and tries both.

import { quote } from '../../base/json/quote.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Route } from '../../language/paths/route.js';
import type { PipeChange } from '../shapes/pipe-change.js';
import { Outlook } from '../survey/outlook.js';
import { describeHandlers } from '../survey/reach.js';
import { detector, firstMentions, type Survey } from '../survey/survey.js';
import { canTry, expressionOf, TRIAL_WORK, truthWith } from '../survey/trial.js';
import { pathPointer, type Use } from '../survey/uses.js';
import { disguisesOf, onlyChangesCase, type Disguise } from './disguises.js';
import { literal } from './type-mismatch.js';

export const changedByPipe = detector('changed-by-pipe', function* (survey) {
  const { reach } = survey;
  if (!reach) return;
  const isFirst = firstMentions();
  const applying = lazy(
    () =>
      new Set(
        Outlook.all(survey, reach)
          .filter((one) => one.applies())
          .flatMap(({ group }) => group.handlers),
      ),
  );
  for (const use of survey.uses) {
    if (!survey.affords(use.route.depth * reach.handlers.length)) return;
    const route = testsElements(use) ? use.route.step('elements') : use.route;
    for (const { change, handlers } of reach.changesAt(route)) {
      const slip = slipOf(use, route, change, survey);
      const open = slip ? handlers.filter((one) => applying().has(one)) : [];
      if (open.length === 0 || !isFirst(route, use)) continue;
      const by = open[0] === handlers[0] ? change.by : 'a pipe';
      yield {
        pointer: pathPointer(use),
        message:
          `rules see ${quote(route.text)} before the pipes, and on ${describeHandlers([open])}, ${by} ${change.kind === 'defaults' ? 'gives it a default' : `${change.kind} it`}. ` +
          `So ${slip}. To check what the handler gets, set \`afterPipes: true\` on the module or on \`@ValidateJsonContent()\``,
      };
    }
  }
});

const testsElements = ({ hints, leaf: { condition } }: Use) =>
  !!hints.contains || (condition.kind === 'unique' && !condition.path.many);

/** Whether this truth of a test lets a request through. A matcher does so by being false. */
const letsThrough = (truth: boolean | undefined, { sign }: Use['polarity'], inRule: boolean) =>
  truth !== undefined && (sign === 0 || truth === (inRule === sign > 0));

/** How a caller gets past, in words. */
function slipOf(use: Use, route: Route, change: PipeChange, survey: Survey): string | undefined {
  const { hints, polarity, inRule, leaf } = use;
  const outcome = inRule ? 'pass this rule' : 'have the rule set skipped';
  const gainsByDiffering = letsThrough(!!hints.negated, polarity, inRule);
  // What else an expression reads is not known, so it cannot be tried. What it compares with is known.
  const isUntried =
    !canTry(leaf) || (!!expressionOf(leaf) && leaf.uses.some((one) => one.route !== use.route));
  const compared = hints.equals ?? hints.contains ?? [];
  const found = disguisesOf(use, change).find(
    (one) =>
      survey.affords(2 * TRIAL_WORK) &&
      (getsPast(use, route, one) ||
        (isUntried &&
          one.sent !== undefined &&
          gainsByDiffering &&
          compared.includes(one.piped))) &&
      !isSettledElsewhere(use, route, one, survey),
  );
  if (found) {
    const act = found.sent === undefined ? 'leaves it out' : `sends ${literal(found.sent)}`;
    return found.isGuess
      ? `a caller may ${outcome} with a request that reaches the handler with ${literal(found.piped)}`
      : `a caller who ${act} will ${outcome}, and the handler gets ${literal(found.piped)}`;
  }

  if (change.kind === 'defaults' || (change.kind === 'converts' && change.to === 'string'))
    return undefined;
  const { condition } = leaf;
  const ignoresCase =
    hints.ignoreCase ||
    hints.pattern?.startsWith('(?i)') ||
    ('ignoreCase' in condition && condition.ignoreCase);
  if (ignoresCase && onlyChangesCase(change)) return undefined;
  if (condition.kind === 'unique' && letsThrough(true, polarity, inRule))
    return `a caller may ${outcome} with values that differ only until the handler gets them`;
  return change.kind === 'transforms' && hints.pattern !== undefined && gainsByDiffering
    ? `a caller may ${outcome} with a value that matches the pattern only when the handler gets it`
    : undefined;
}

function getsPast(use: Use, route: Route, { sent, piped }: Disguise): boolean {
  const { leaf, other, hints, inRule } = use;
  if (!canTry(leaf)) return false;
  const operand = other ? [[other, hints.operand === 'list' ? [piped] : piped] as const] : [];
  const [before, after] = [sent, piped].map((value) =>
    truthWith(leaf, [...operand, [route, value]]),
  );
  return before !== after && letsThrough(before, leaf.polarity, inRule);
}

/** Another rule on the same value refuses what is sent, or all rules are content with what it becomes. */
function isSettledElsewhere(use: Use, route: Route, disguise: Disguise, survey: Survey): boolean {
  if (!survey.affords(survey.uses.length)) return true;
  const rules = survey.uses.filter(({ inRule }) => inRule);
  const passes = ({ leaf }: Use, value: unknown) =>
    survey.affords(TRIAL_WORK) &&
    letsThrough(truthWith(leaf, [[route, value]]), leaf.polarity, true);
  const readsOnlyThis = ({ leaf }: Use) =>
    canTry(leaf) && leaf.uses.every((one) => one.route === use.route);
  return use.inRule
    ? rules.some(
        (one) => readsOnlyThis(one) && one.leaf.polarity.isAlone && !passes(one, disguise.sent),
      )
    : !survey.isPartial &&
        rules.length > 0 &&
        !!use.hints.presence &&
        rules.every((one) => readsOnlyThis(one) && passes(one, disguise.piped));
}
