// Lints rule sets whose text is at hand, which adds the warnings that only the text can give.

import { lostSpellings } from '../../analyser/detectors/lost-spellings.js';
import { lint, type Surroundings } from '../../analyser/lint.js';
import type { Warning } from '../../analyser/survey/warning.js';
import type { Steps } from '../../base/text/steps.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';

export interface WrittenRuleSet {
  readonly loaded: LoadedRuleSet;
  /** As it was read from the text, and not a copy. */
  readonly value?: unknown;
}

/** The rule sets have different names, and their warnings come in their order. */
export function* lintWritten(
  ruleSets: readonly WrittenRuleSet[],
  surroundings?: Surroundings,
): Steps<Warning[]> {
  const code = 'number-as-text';
  const byName = new Map(ruleSets.map(({ loaded }) => [loaded.name, [] as Warning[]]));
  const subjects = ruleSets.map(({ loaded }) => loaded);
  for (const warning of yield* lint(subjects, surroundings))
    byName.get(warning.ruleSet)!.push(warning);
  for (const { loaded, value } of ruleSets) {
    if (loaded.source.ignoreWarnings?.includes(code)) continue;
    for (const { pointer, message } of lostSpellings(value))
      byName.get(loaded.name)!.push({ ruleSet: loaded.name, pointer, code, message });
    yield;
  }
  return [...byName.values()].flat();
}

/** One line, for a log or a terminal. `place` is its `file:line:column`, if it has one. */
export function describeWarning(
  { ruleSet, pointer, code, message }: Warning,
  place?: string,
): string {
  return `${place ? `${place}: ` : ''}[${ruleSet}] ${pointer ? `${pointer}: ` : ''}${message} (${code})`;
}
