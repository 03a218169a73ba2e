// `json-validation push`: saves rule files on a server.

import { isDeepStrictEqual } from 'node:util';
import { InvalidRuleSetError } from '../base/issues/issue.js';
import { isList, isObject, member } from '../base/json/json-value.js';
import type { Engine } from '../engine/validator/engine.js';
import {
  RuleFileError,
  RuleFiles,
  type RuleSetFromFile,
} from '../engine/validator/load-rule-files.js';
import { JsonMatcher, JsonRule, ROLES } from '../language/components/decorators.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { describeFault, toFileFaults } from '../language/rule-sets/read-rule-files.js';
import { isUncheckedInList } from '../storage/unchecked-writes.js';
import { AdminClient } from './admin-client.js';
import { reportWarnings } from './lint.command.js';
import { createEngine, type CommonOptions } from './setup.js';
import { UsageError, type Terminal } from './terminal.js';
import { reportTests } from './test.command.js';

interface PushOptions extends CommonOptions {
  readonly url: string;
  readonly dryRun?: boolean;
  readonly prune?: boolean;
}

export async function push(
  paths: string[],
  options: PushOptions,
  terminal: Terminal,
): Promise<void> {
  const client = new AdminClient(options.url);
  const engine = await createEngine(options);
  // Faults in the files are reported first, even if the server cannot be reached.
  const reading = readStored(client);
  const onServer = await reading.catch(() => new Map<string, unknown>());
  const isUnchecked = ({ name, source }: LoadedRuleSet) =>
    isUncheckedInList(source, onServer.get(name));

  const files = new RuleFiles(paths, engine);
  let ruleSets: RuleSetFromFile[];
  let testsRun = true;
  try {
    ruleSets = files.loadRuleSets();
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    if (error.faults.some(({ pointer }) => pointer?.endsWith('/id')))
      testsRun = !(await borrowComponents(client, engine).catch(() => false));
    ruleSets = files.loadRuleSets(isUnchecked);
  }
  reportWarnings(
    ruleSets.filter(({ loaded }) => loaded.issues.length === 0),
    terminal,
  );
  const checked = ruleSets.filter(({ loaded }) => !isUnchecked(loaded));
  if (testsRun && (await reportTests(checked, engine, terminal, false)) > 0)
    return terminal.line('Tests fail; nothing was pushed', 'red');

  await reading;
  const sources = ruleSets.map(({ loaded }) => loaded.source);
  try {
    // Switched off, the drafts are loaded and never run.
    if (options.dryRun)
      await client.request('POST /check', {
        payload: null,
        ruleSets: checked.map(({ loaded }) => ({ ...loaded.source, mode: 'off' })),
      });
    else await client.request('PUT /', sources, options.prune ? { prune: true } : {});
  } catch (error) {
    if (!(error instanceof InvalidRuleSetError)) throw error;
    return reportRefusal(error, options.dryRun ? checked : ruleSets, terminal);
  }

  const changes = {
    added: [] as string[],
    changed: [] as string[],
    unchanged: [] as string[],
    deleted: [] as string[],
    kept: [] as string[],
  };
  for (const source of sources) {
    const old = onServer.get(source.name);
    changes[
      old === undefined ? 'added' : isDeepStrictEqual(old, source) ? 'unchanged' : 'changed'
    ].push(source.name);
    onServer.delete(source.name);
  }
  changes[options.prune ? 'deleted' : 'kept'] = [...onServer.keys()];

  if (options.dryRun && !testsRun)
    terminal.warn(
      "tests were not run: they need the server's components, and run there on a real push",
    );
  terminal.record({ dryRun: !!options.dryRun, ...changes });
  for (const name of changes.added) terminal.line(`+ ${name}`, 'green');
  for (const name of changes.changed) terminal.line(`~ ${name}`, 'yellow');
  for (const name of changes.deleted) terminal.line(`- ${name}`, 'red');
  const counts = (['added', 'changed', 'deleted', 'unchanged'] as const)
    .map((kind) => `${changes[kind].length} ${kind}`)
    .join(', ');
  const kept =
    changes.kept.length > 0
      ? `; ${changes.kept.length} only on the server (--prune deletes them)`
      : '';
  terminal.line(
    `${options.dryRun ? 'Dry run against' : 'Pushed to'} ${client.url}: ${counts}${kept}`,
  );
}

/** The server's stored rule sets, by name. */
async function readStored(client: AdminClient): Promise<Map<string, unknown>> {
  const stored = await client.request('GET /');
  if (!isList(stored)) throw new UsageError(`${client.url} is not the admin API`);
  return new Map(stored.map((ruleSet) => [String(member(ruleSet, 'name')), ruleSet]));
}

/**
 * A host's components need its injected services, so they seldom load here. Their ids are taken
 * from the server, which checks their definitions and runs the tests before it saves anything.
 */
async function borrowComponents(client: AdminClient, { registry }: Engine): Promise<boolean> {
  let borrowed = false;
  for (const role of ROLES) {
    const definitions = member(await client.request(`GET /schema/${role}s`), 'definitions');
    for (const [id, schema] of Object.entries(isObject(definitions) ? definitions : {})) {
      if (registry.get(id) || !member(schema, 'properties')) continue;
      const Decorator = role === 'matcher' ? JsonMatcher : JsonRule;
      @Decorator({ id })
      class OnServer {
        matches = () => this.apply();
        apply(): never {
          throw new Error(`\`${id}\` runs only on the server`);
        }
      }
      registry.add(new OnServer());
      borrowed = true;
    }
  }
  return borrowed;
}

function reportRefusal(
  { issues }: InvalidRuleSetError,
  ruleSets: readonly RuleSetFromFile[],
  terminal: Terminal,
): void {
  for (const { pointer, message } of issues) {
    const [, index, inner = ''] = /^(?:\/ruleSets)?\/(\d+)(.*)$/s.exec(pointer) ?? [];
    const ruleSet = ruleSets[Number(index)];
    const failures = ruleSet ? toFileFaults(ruleSet, [{ pointer: inner, message }]) : [];
    if (!ruleSet || !/^\/tests\/\d+$/.test(inner)) {
      terminal.error(failures[0] ? describeFault(failures[0]) : message);
      continue;
    }
    terminal.exitWith(1);
    terminal.record({
      file: failures[0]!.file,
      ruleSet: ruleSet.loaded.name,
      tests: ruleSet.loaded.source.tests?.length,
      failures,
    });
    terminal.line(describeFault(failures[0]!));
  }
  terminal.line('The server refused the rule sets; nothing was changed', 'red');
}
