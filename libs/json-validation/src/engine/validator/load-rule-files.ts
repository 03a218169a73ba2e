// Reads and checks rule files, for the module and the command line alike. It runs no tests.

import { quote } from '../../base/json/quote.js';
import { isListType } from '../../language/lists/list-types.js';
import type { SoundList } from '../../language/lists/load-list.js';
import { loadFiledList } from '../../language/rule-sets/load-filed-list.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import {
  describeFault,
  readRuleFiles,
  toFileFaults,
  type FiledDocument,
  type FiledList,
  type FileFault,
} from '../../language/rule-sets/read-rule-files.js';
import type { Engine } from './engine.js';

export interface RuleSetFromFile extends FiledDocument {
  readonly loaded: LoadedRuleSet;
}

export interface ListFromFile extends FiledDocument {
  readonly loaded: SoundList;
}

/** Rule files cannot be used. */
export class RuleFileError extends Error {
  override readonly name = 'RuleFileError';

  constructor(readonly faults: readonly FileFault[]) {
    super(`Invalid rule files:\n${faults.map(describeFault).join('\n')}`);
  }
}

const HOW_TO_DECLARE =
  '(if it is stored on a server, declare it in a rule file with just its `name` and `type`)';

export function namesUnknownList({ message }: { message: string }): boolean {
  return message.includes('unknown list `');
}

/** Making one adds the files' lists to the engine, so that a rule set may stand before its list. */
export class RuleFiles {
  readonly lists: ListFromFile[] = [];
  private readonly ruleSets: readonly FiledDocument[];
  private readonly faults: FileFault[];

  constructor(
    paths: readonly string[],
    private readonly engine: Engine,
  ) {
    const { ruleSets, lists, faults } = readRuleFiles(paths);
    [this.ruleSets, this.faults] = [ruleSets, faults];
    const byName = new Map<string, FiledDocument>();
    for (const filed of lists) this.addList(filed, byName);
  }

  /** Throws RuleFileError for every fault in the files, those of their lists too. */
  loadRuleSets(isUnchecked?: (ruleSet: LoadedRuleSet) => boolean): RuleSetFromFile[] {
    const faults = [...this.faults];
    const byName = new Map<string, FiledDocument>();
    const ruleSets = this.ruleSets.map((ruleSet) => {
      const loaded = this.engine.load(ruleSet.value, undefined, { isFixed: true });
      const issues = (isUnchecked?.(loaded) ? [] : loaded.issues).map(({ pointer, message }) => ({
        pointer,
        message: namesUnknownList({ message }) ? `${message} ${HOW_TO_DECLARE}` : message,
      }));
      const first = byName.get(loaded.name);
      if (first && loaded.name) issues.push(nameTaken(loaded.name, 'rule set', first));
      else byName.set(loaded.name, ruleSet);
      for (const fault of toFileFaults(ruleSet, issues)) faults.push(fault);
      return { ...ruleSet, loaded };
    });
    if (faults.length > 0) throw new RuleFileError(faults);
    return ruleSets;
  }

  private addList(filed: FiledList, byName: Map<string, FiledDocument>): void {
    const { engine, faults } = this;
    const loaded = loadFiledList(filed, engine.limits, faults);
    const { name, type } = filed.value;
    if (typeof name !== 'string' || !isListType(type)) return;
    if (engine.lists.get(name)) {
      faults.push(...toFileFaults(filed, [nameTaken(name, 'list', byName.get(name))]));
      return;
    }
    byName.set(name, filed);
    // A faulty list is still known by name, so that its fault is not repeated for each use.
    engine.addList(
      loaded ?? { name, type, description: undefined, entries: undefined, kind: 'fixed' },
    );
    if (loaded) this.lists.push({ ...filed, loaded });
  }
}

function nameTaken(name: string, kind: string, first: FiledDocument | undefined) {
  const { file, line } = first?.where('/name') ?? {};
  const other = first ? `the ${kind} at ${file}:${line}` : `a ${kind} in the code`;
  return { pointer: '/name', message: `${quote(name)} is also the name of ${other}` };
}
