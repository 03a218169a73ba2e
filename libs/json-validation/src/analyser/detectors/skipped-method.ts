// `skipped-method`: a rule set that needs no body is never asked about a GET or a DELETE.

import { Outlook } from '../survey/outlook.js';
import { describeHandlers } from '../survey/reach.js';
import { detector } from '../survey/survey.js';

export const skippedMethod = detector('skipped-method', function* (survey) {
  const { reach, uses, isPartial, ruleSet } = survey;
  if (!reach || isPartial || ruleSet.rules.children.length === 0) return;
  if (uses.some(({ route }) => route.isInBody)) return;
  const skipping = Outlook.all(survey, reach)
    .filter((outlook) => outlook.group.handlers[0]!.skipsBodyless && outlook.applies())
    .map(({ group }) => group.handlers);
  if (skipping.length === 0) return;
  yield {
    pointer: ruleSet.scopes.length > 0 ? '/scopes' : '',
    message:
      `this rule set reads no body, but requests without one are not checked on ${describeHandlers(skipping)}, so they will get through whatever it says. ` +
      "To check them, set `bodyless: 'check'` on `@ValidateJsonContent()` there. If it is not meant for them, add a matcher on `$context.request.method`",
  };
});
