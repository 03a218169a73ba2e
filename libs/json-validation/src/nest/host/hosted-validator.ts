import { relative } from 'node:path';
import type { Issue } from '../../base/issues/issue.js';
import { member } from '../../base/json/json-value.js';
import { inSlices } from '../../base/runtime/slices.js';
import { runTests } from '../../engine/evaluation/rule-set-tests.js';
import { refuseIssues } from '../../engine/validator/engine.js';
import {
  RuleFileError,
  RuleFiles,
  type RuleSetFromFile,
} from '../../engine/validator/load-rule-files.js';
import { RuleSetValidator } from '../../engine/validator/rule-set-validator.js';
import { invalidList, loadList } from '../../language/lists/load-list.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { toFileFaults } from '../../language/rule-sets/read-rule-files.js';
import type { RuleSet } from '../../language/rule-sets/rule-set.js';
import type { Settings } from '../options/settings.js';

/**
 * The validator that Nest injects. Providers get it before the components exist, so early calls
 * wait for the start. Tests wait longer: a component may need its own `onModuleInit` first.
 */
export class HostedValidator extends RuleSetValidator {
  private queued: { name?: string; run: () => unknown }[] | undefined = [];
  private untested: { ruleSet: LoadedRuleSet; refuse: (issues: Issue[]) => void }[] | undefined =
    [];
  private files = new Map<LoadedRuleSet, RuleSetFromFile>();
  private readonly paths = new WeakMap<LoadedRuleSet, string>();

  constructor(private readonly settings: Settings) {
    super({ limits: settings.limits, redact: settings.redact, reveal: settings.reveal });
    this.engine.ready = false;
  }

  override addRuleSet(ruleSet: RuleSet): void {
    if (this.queued) this.queued.push({ name: ruleSet?.name, run: () => this.addRuleSet(ruleSet) });
    else if (this.untested) {
      const loaded = this.engine.loadSound(ruleSet, { isFixed: true });
      this.addUntested(loaded, (issues) => refuseIssues(loaded, issues));
    } else super.addRuleSet(ruleSet);
  }

  override async addRuleSetAsync(ruleSet: RuleSet): Promise<void> {
    if (this.untested) this.addRuleSet(ruleSet);
    else await super.addRuleSetAsync(ruleSet);
  }

  override removeRuleSet(name: string): boolean {
    if (!this.queued) return super.removeRuleSet(name);
    const added = this.queued.findLast((call) => call.name === name) !== undefined;
    this.queued.push({ run: () => this.removeRuleSet(name) });
    return added;
  }

  /** Loads the lists of the options, which the fixed rule sets may name. */
  async loadLists(): Promise<void> {
    for (const [index, given] of this.settings.lists.entries()) {
      const { list, issues } = await inSlices(loadList(given, this.engine.limits));
      if (!list)
        throw invalidList(member(given, 'name'), issues, ` at \`lists[${index}]\` of the options`);
      this.engine.addList(list);
    }
  }

  /** Loads the fixed rule sets: from the options, from files, then from early calls. */
  start(components: ReadonlyMap<object, object>): void {
    const { ruleSets, ruleFiles } = this.settings;
    const queued = this.queued ?? [];
    this.queued = undefined;
    for (const [instance, type] of components) this.engine.registry.add(instance, type);
    // Files come first here, since any fixed rule set may name a list of theirs.
    const fromFiles = new RuleFiles(ruleFiles, this.engine).loadRuleSets();
    for (const ruleSet of ruleSets) this.addRuleSet(ruleSet);
    for (const filed of fromFiles) {
      this.files.set(filed.loaded, filed);
      if (this.settings.showFixed)
        this.paths.set(filed.loaded, relative('.', filed.where('').file));
      this.addUntested(filed.loaded, (issues) => {
        throw new RuleFileError(toFileFaults(filed, issues));
      });
    }
    for (const { run } of queued) run();
  }

  async runBootTests(): Promise<void> {
    for (const { ruleSet, refuse } of this.untested ?? []) {
      const issues = await runTests(ruleSet, this.engine.limits);
      if (issues.length > 0) refuse(issues);
    }
    this.untested = undefined;
  }

  /** Where rule sets came from. It holds the files' text, so it is handed over once and not kept. */
  takeRuleFiles(): ReadonlyMap<LoadedRuleSet, RuleSetFromFile> {
    const { files } = this;
    this.files = new Map();
    return files;
  }

  /** With `showFixed`, the path of a rule set's file from the working directory. */
  fileOf(ruleSet: LoadedRuleSet): string | undefined {
    return this.paths.get(ruleSet);
  }

  private addUntested(ruleSet: LoadedRuleSet, refuse: (issues: Issue[]) => void): void {
    this.engine.addFixed(ruleSet);
    this.untested?.push({ ruleSet, refuse });
  }
}
