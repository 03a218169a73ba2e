import { quote } from '../../base/json/quote.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import {
  describeFault,
  readRuleFiles,
  toFileFaults,
  type FiledRuleSet,
  type FileFault,
} from '../../language/rule-sets/read-rule-files.js';
import type { Engine } from './engine.js';

export interface RuleSetFromFile extends FiledRuleSet {
  readonly loaded: LoadedRuleSet;
}

/** Rule files cannot be used. */
export class RuleFileError extends Error {
  override readonly name = 'RuleFileError';

  constructor(readonly faults: readonly FileFault[]) {
    super(`Invalid rule files:\n${faults.map(describeFault).join('\n')}`);
  }
}

/** Reads and checks rule files, for the module and the command line alike. Runs no tests. */
export function loadRuleFiles(
  paths: readonly string[],
  engine: Engine,
  isUnchecked?: (ruleSet: LoadedRuleSet) => boolean,
): RuleSetFromFile[] {
  const { ruleSets: filed, faults } = readRuleFiles(paths);
  const byName = new Map<string, FiledRuleSet>();
  const ruleSets = filed.map((ruleSet) => {
    const loaded = engine.load(ruleSet.value);
    const issues = isUnchecked?.(loaded) ? [] : [...loaded.issues];
    const first = byName.get(loaded.name);
    if (first && loaded.name) {
      const { file, line } = first.where('/name');
      issues.push({
        pointer: '/name',
        message: `${quote(loaded.name)} is also the name of the rule set at ${file}:${line}`,
      });
    } else byName.set(loaded.name, ruleSet);
    for (const fault of toFileFaults(ruleSet, issues)) faults.push(fault);
    return { ...ruleSet, loaded };
  });
  if (faults.length > 0) throw new RuleFileError(faults);
  return ruleSets;
}
