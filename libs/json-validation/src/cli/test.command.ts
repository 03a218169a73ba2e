// `json-validation test`: loads rule files and runs their tests.

import { runTests } from '../engine/evaluation/rule-set-tests.js';
import type { Engine } from '../engine/validator/engine.js';
import { RuleFiles, type RuleSetFromFile } from '../engine/validator/load-rule-files.js';
import { describeFault, toFileFaults } from '../language/rule-sets/read-rule-files.js';
import { reportWarnings } from './lint.command.js';
import { createEngine, type CommonOptions } from './setup.js';
import { plural, type Terminal } from './terminal.js';

export async function test(
  paths: string[],
  options: CommonOptions,
  terminal: Terminal,
): Promise<void> {
  const engine = await createEngine(options);
  const files = new RuleFiles(paths, engine);
  const ruleSets = files.loadRuleSets();
  reportWarnings(ruleSets, terminal);
  for (const { loaded: list } of files.lists) {
    const size =
      list.kind === 'declared' ? 'declared' : plural(list.entries.size, 'entry', 'entries');
    terminal.line(`- list ${list.name} (${list.type}, ${size})`, 'dim');
  }
  const failed = await reportTests(ruleSets, engine, terminal, true);
  const total = ruleSets.reduce((sum, { loaded }) => sum + (loaded.source.tests?.length ?? 0), 0);
  terminal.line(
    `${plural(ruleSets.length, 'rule set')}, ${plural(total, 'test')}: ${total - failed} passed, ${failed} failed`,
    failed ? 'red' : 'green',
  );
}

/** Gives the number of tests that fail. */
export async function reportTests(
  ruleSets: readonly RuleSetFromFile[],
  engine: Engine,
  terminal: Terminal,
  listAll: boolean,
): Promise<number> {
  let failed = 0;
  for (const ruleSet of ruleSets) {
    const { name, source } = ruleSet.loaded;
    const failures = toFileFaults(ruleSet, await runTests(ruleSet.loaded, engine.limits));
    const tests = source.tests?.length ?? 0;
    failed += failures.length;
    if (failures.length > 0) terminal.exitWith(1);
    else if (!listAll) continue;
    terminal.record({ file: ruleSet.where('').file, ruleSet: name, tests, failures });
    terminal.line(
      `${failures.length > 0 ? '✗' : tests > 0 ? '✓' : '-'} ${name} (${plural(tests, 'test')})`,
      failures.length > 0 ? 'red' : tests > 0 ? 'green' : 'dim',
    );
    for (const failure of failures) terminal.line(`  ${describeFault(failure)}`);
  }
  return failed;
}
