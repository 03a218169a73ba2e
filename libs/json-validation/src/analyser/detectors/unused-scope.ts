import { quote } from '../../base/json/quote.js';
import { levenshtein } from '../../base/libraries/libraries.js';
import type { Detector } from '../survey/warning.js';

/** A scope that no handler has, which is usually misspelt. */
export const unusedScope: Detector = {
  code: 'unused-scope',
  *find({ ruleSet, knownScopes }) {
    if (!knownScopes) return;
    for (const [index, scope] of (ruleSet.source.scopes ?? []).entries()) {
      if (knownScopes.has(scope)) continue;
      yield {
        pointer: `/scopes/${index}`,
        message:
          `no handler has the scope ${quote(scope)}, so it brings no request to this rule set. ${cure(scope, knownScopes)} ` +
          'If your own code passes this scope to RuleSetValidator, list `unused-scope` in `ignoreWarnings`',
      };
    }
  },
};

function cure(scope: string, known: ReadonlySet<string>): string {
  const { closest, distance } = levenshtein();
  const nearest = known.size > 0 ? closest(scope.toLowerCase(), [...known]) : undefined;
  return nearest && distance(scope.toLowerCase(), nearest.toLowerCase()) <= 2
    ? `Did you mean ${quote(nearest)}?`
    : 'Add it to the `scopes` of a `@ValidateJsonContent()`.';
}
