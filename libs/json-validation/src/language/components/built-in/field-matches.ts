import { isNothing } from '../../../base/json/json-value.js';
import { quote } from '../../../base/json/quote.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check } from '../../conditions/check.js';
import { TEXT } from '../../conditions/views.js';
import { compilePattern, matches, type Pattern } from '../../patterns/pattern.js';
import { prefixesOf, type Prefixes } from '../../patterns/prefixes.js';
import { ADD_IGNORE_CASE, fieldComponent, flag } from './built-in.js';

function hasMatch(value: unknown, pattern: Pattern, evaluation: EvaluationContext): Truth {
  if (typeof value === 'string') return matches(pattern, value, evaluation);
  return isNothing(value) ? false : undefined;
}

export const fieldMatches = fieldComponent({
  name: 'field-matches',
  description: 'The pattern is found in the string. Anchor it with ^ and $ to match the whole',
  fields: (z) => ({
    pattern: z.string().describe('A regular expression in RE2 syntax'),
    ignoreCase: flag('Match without regard to case'),
  }),
  check({ pattern, ignoreCase }, { issues }) {
    const compiled = issues.at('pattern').catching(() => compilePattern(pattern, { ignoreCase }));
    let known: { starts: Prefixes | undefined } | undefined;
    return (
      compiled &&
      check(hasMatch, compiled, {
        constraint: {
          kind: 'prefix',
          view: TEXT,
          starts: () => (known ??= { starts: prefixesOf(pattern, ignoreCase) }).starts,
        },
        hints: () => ({
          operandField: 'pattern',
          types: ['string'],
          pattern,
          ignoreCase,
          forAnyCase: ADD_IGNORE_CASE,
        }),
        describe: ({ path, but }) => `Value of ${path} must match ${quote(pattern)}${but}`,
      })
    );
  },
});
