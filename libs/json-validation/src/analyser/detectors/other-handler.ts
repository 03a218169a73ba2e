// `other-handler`: the rules require a member that only some of the rule set's handlers declare.

import { quote } from '../../base/json/quote.js';
import type { Route } from '../../language/paths/route.js';
import { Outlook } from '../survey/outlook.js';
import { describeHandlers, kept, type Group } from '../survey/reach.js';
import { detector, firstMentions } from '../survey/survey.js';
import { pathPointer, type Use } from '../survey/uses.js';

export const otherHandler = detector('other-handler', function* (survey) {
  const { reach, ruleSet } = survey;
  if (!reach || reach.handlers.length < 2) return;
  // What no handler declares is an `unknown-field`.
  const isDeclared = (end: Route) =>
    !!end.parent && survey.shapeAt(end.parent).names().includes(end.key);
  const refusing = new Map<Use, { end: Route; groups: Group[] }>();
  for (const outlook of Outlook.all(survey, reach)) {
    const { handlers } = outlook.group;
    const isNeverChecked = handlers[0]!.takesNoBody && handlers[0]!.skipsBodyless;
    if (isNeverChecked || !outlook.alwaysFails() || !outlook.applies()) continue;
    for (const [use, end] of outlook.lacking)
      kept(refusing, use, () => ({ end, groups: [] })).groups.push(outlook.group);
  }
  const isFirst = firstMentions();
  for (const [use, { end, groups }] of refusing) {
    if (!isDeclared(end) || survey.deadEnd(use.route) || !isFirst(end, use)) continue;
    yield {
      pointer: pathPointer(use),
      message:
        `${quote(end.text)} is required, but is not declared on ${describeHandlers(groups.map(({ handlers }) => handlers))}, so good requests there ${ruleSet.mode === 'enforce' ? 'will be refused' : 'will be refused once this is enforced'}. ` +
        'Use a scope that only the right handlers have, add a matcher on `$context.request.route`, or make the rule `optional`',
    };
  }
});
