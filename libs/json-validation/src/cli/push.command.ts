// `json-validation push`: saves rule files on a server.

import { isDeepStrictEqual } from 'node:util';
import { InvalidRuleSetError } from '../base/issues/issue.js';
import { messageOf } from '../base/issues/message-of.js';
import { isList, isObject, member } from '../base/json/json-value.js';
import type { Engine } from '../engine/validator/engine.js';
import {
  namesUnknownList,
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
import {
  borrowLists,
  planLists,
  printListChange,
  readServerLists,
  reportKeptLists,
  saveList,
  type ListChange,
  type ServerLists,
} from './push-lists.js';
import { whyBeyondRole } from './push-role.js';
import { createEngine, type CommonOptions } from './setup.js';
import { plural, UsageError, type Terminal } from './terminal.js';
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
  // A server from before lists has no such route, which matters only if the files have any.
  const readingLists = reading.then(() => readServerLists(client));
  const serverLists = await readingLists.catch((): ServerLists => new Map());
  const borrowed = borrowLists(serverLists, engine);

  let ruleSets: RuleSetFromFile[];
  let hasComponents = true;
  try {
    ruleSets = files.loadRuleSets();
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    // The list may well be on the server, which could not be asked.
    if (error.faults.every(namesUnknownList)) await readingLists;
    if (error.faults.some(({ pointer }) => pointer?.endsWith('/id')))
      hasComponents = !(await borrowComponents(client, engine).catch(() => false));
    ruleSets = files.loadRuleSets(isUnchecked);
  }
  reportWarnings(
    ruleSets.filter(({ loaded }) => loaded.issues.length === 0),
    terminal,
  );
  const checked = ruleSets.filter(({ loaded }) => !isUnchecked(loaded));
  const testable = checked.filter(
    ({ loaded }) => hasComponents && !loaded.lists.some((name) => borrowed.includes(name)),
  );
  if ((await reportTests(testable, engine, terminal, false)) > 0)
    return terminal.line('Tests fail; nothing was pushed', 'red');

  await (files.lists.length > 0 ? readingLists : reading);
  const lists = await planLists(files.lists, serverLists, client);
  // Such a push is more likely given the wrong path than meant to delete every rule set.
  if (options.prune && ruleSets.length === 0 && files.lists.length > 0)
    throw new UsageError('the files hold only lists, so --prune would delete every rule set');
  const changes = changesOf(ruleSets, onServer, options);
  const intended = {
    ruleSets: ruleSets.map(({ loaded }) => loaded.source),
    deleted: changes.deleted,
    lists,
  };
  const refusal = await whyBeyondRole(intended, onServer, serverLists, client);
  if (refusal && !options.dryRun) throw new UsageError(`nothing was pushed: ${refusal}`);
  if (refusal) terminal.warn(`a real push would be refused: ${refusal}`);
  if (!(await send({ lists, ruleSets, checked }, options, client, terminal))) return;

  if (options.dryRun && checked.some((one) => one.loaded.source.tests && !testable.includes(one)))
    terminal.warn(
      `tests were not run: they need the server's ${hasComponents ? 'lists' : 'components'}, and run there on a real push`,
    );
  terminal.record({
    dryRun: !!options.dryRun,
    ...changes,
    ...(lists.length > 0 && {
      lists: lists.map(({ list, change, entries }) => ({ name: list.name, change, entries })),
    }),
  });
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
  const written = lists.filter(({ change }) => change !== 'unchanged').length;
  const ofLists =
    lists.length > 0 ? `; ${written} of ${plural(lists.length, 'list')} added or changed` : '';
  if (options.prune) reportKeptLists(serverLists, borrowed, terminal);
  terminal.line(
    `${options.dryRun ? 'Dry run against' : 'Pushed to'} ${client.url}: ${counts}${kept}${ofLists}`,
  );
}

interface Push {
  readonly lists: readonly ListChange[];
  readonly ruleSets: readonly RuleSetFromFile[];
  /** The rule sets that the server will check. */
  readonly checked: readonly RuleSetFromFile[];
}

/** Gives false after reporting a refusal. Each list is printed once saved, as a later request may fail. */
async function send(
  { lists, ruleSets, checked }: Push,
  { dryRun, prune }: PushOptions,
  client: AdminClient,
  terminal: Terminal,
): Promise<boolean> {
  const toWrite = lists.filter(({ change }) => change !== 'unchanged');
  let sent = checked;
  let saved = 0;
  try {
    // Switched off, the drafts are loaded and never run, so their lists need no entries.
    if (dryRun || toWrite.length > 0)
      await client.request('POST /check', {
        payload: null,
        ruleSets: checked.map(({ loaded }) => ({ ...loaded.source, mode: 'off' })),
        ...(toWrite.length > 0 && {
          lists: toWrite.map(({ list: { name, type } }) => ({ name, type, entries: [] })),
        }),
      });
    for (const change of toWrite) {
      if (!dryRun) await saveList(change.list, client).then(() => saved++);
      printListChange(change, terminal);
    }
    sent = ruleSets;
    const sources = ruleSets.map(({ loaded }) => loaded.source);
    if (!dryRun) await client.request('PUT /', sources, prune ? { prune: true } : {});
    return true;
  } catch (error) {
    const outcome = `${plural(saved, 'list')} had been saved by then`;
    if (!(error instanceof InvalidRuleSetError))
      throw saved > 0 ? new UsageError(`${messageOf(error)}; ${outcome}`) : error;
    reportRefusal(error, sent, terminal);
    if (saved > 0) terminal.warn(outcome);
    terminal.line(
      `The server refused the rule sets; ${saved > 0 ? 'none' : 'nothing'} was changed`,
      'red',
    );
    return false;
  }
}

function changesOf(
  ruleSets: readonly RuleSetFromFile[],
  onServer: ReadonlyMap<string, unknown>,
  { prune }: PushOptions,
) {
  const changes = {
    added: [] as string[],
    changed: [] as string[],
    unchanged: [] as string[],
    deleted: [] as string[],
    kept: [] as string[],
  };
  const others = new Set(onServer.keys());
  for (const { source } of ruleSets.map(({ loaded }) => loaded)) {
    const old = onServer.get(source.name);
    changes[
      old === undefined ? 'added' : isDeepStrictEqual(old, source) ? 'unchanged' : 'changed'
    ].push(source.name);
    others.delete(source.name);
  }
  changes[prune ? 'deleted' : 'kept'] = [...others];
  return changes;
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
}
