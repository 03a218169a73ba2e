// The lists' part of `json-validation push`. It never deletes one: a list's entries may have been
// gathered on the server, and then no file could bring them back.

import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../base/issues/message-of.js';
import { isList, member } from '../base/json/json-value.js';
import { quote } from '../base/json/quote.js';
import type { Engine } from '../engine/validator/engine.js';
import { RuleFileError, type ListFromFile } from '../engine/validator/load-rule-files.js';
import { isListType } from '../language/lists/list-types.js';
import type { ListEntry, ListType } from '../language/lists/list.js';
import type { SoundList } from '../language/lists/load-list.js';
import { toFileFaults } from '../language/rule-sets/read-rule-files.js';
import { ServerError, type AdminClient } from './admin-client.js';
import { plural, UsageError, type Terminal } from './terminal.js';

interface ServerList {
  readonly name: string;
  readonly type: ListType;
  readonly description?: string | null;
  /** Null if the server could not load the entries. */
  readonly size: number | null;
  readonly fixed: boolean;
  readonly usedBy: readonly string[];
}

export type ServerLists = ReadonlyMap<string, ServerList>;

export interface ListChange {
  readonly list: SoundList;
  readonly change: 'added' | 'changed' | 'unchanged';
  readonly entries: { added: number; changed: number; removed: number };
}

export async function readServerLists(client: AdminClient): Promise<ServerLists> {
  const lists = await client.request('GET /lists').catch((error: unknown) => {
    if (!(error instanceof ServerError) || error.status !== 404) throw error;
    throw new UsageError(`${client.url} has no lists; upgrade nestjs-json-validation there first`);
  });
  if (!isList(lists) || !lists.every((list) => isListType(member(list, 'type'))))
    throw new UsageError(`${client.url} is not the admin API`);
  return new Map((lists as ServerList[]).map((list) => [list.name, list]));
}

/** Lets rule sets name the lists that only the server has, and gives their names. */
export function borrowLists(onServer: ServerLists, engine: Engine): string[] {
  const borrowed = [...onServer.values()].filter(({ name }) => !engine.lists.get(name));
  for (const { name, type } of borrowed)
    engine.addList({ name, type, description: undefined, entries: undefined, kind: 'declared' });
  return borrowed.map(({ name }) => name);
}

/** Throws RuleFileError for the lists that the server would refuse, before any is written. */
export async function planLists(
  lists: readonly ListFromFile[],
  onServer: ServerLists,
  client: AdminClient,
): Promise<ListChange[]> {
  const faults = lists.flatMap((filed) => {
    const message = obstacle(filed.loaded, onServer.get(filed.loaded.name));
    return message ? toFileFaults(filed, [{ pointer: '', message }]) : [];
  });
  if (faults.length > 0) throw new RuleFileError(faults);
  const changes: ListChange[] = [];
  for (const { loaded } of lists)
    changes.push(await plan(loaded, onServer.get(loaded.name), client));
  return changes;
}

function obstacle(
  { name, type, kind }: SoundList,
  old: ServerList | undefined,
): string | undefined {
  if (old?.fixed && kind !== 'declared')
    return `the list ${quote(name)} is fixed on the server, so only a deploy changes it; leave this file out`;
  if (!old || old.type === type) return undefined;
  const differs = `the list ${quote(name)} has the type \`${old.type}\` on the server`;
  if (kind === 'declared') return `${differs}; declare it with that type, or under a new name`;
  if (old.usedBy.length === 0) return undefined;
  return `${differs}, and keeps it while ${quote(old.usedBy[0])} uses it; give the new list a new name`;
}

async function plan(
  list: SoundList,
  old: ServerList | undefined,
  client: AdminClient,
): Promise<ListChange> {
  const entries = { added: list.entries.size, changed: 0, removed: 0 };
  if (!old) return { list, change: 'added', entries };
  if (list.kind === 'declared') {
    const isNew =
      !old.fixed && list.description !== undefined && list.description !== old.description;
    return { list, change: isNew ? 'changed' : 'unchanged', entries };
  }
  if (old.size === null) return { list, change: 'changed', entries };
  const stored = await client.request('GET /lists/:name', undefined, undefined, list.name);
  for (const entry of member(stored, 'entries') as ListEntry[]) {
    const own = old.type === list.type ? list.entries.get(list.entries.keyOf(entry)) : undefined;
    if (own === undefined) entries.removed++;
    else entries.added--;
    if (own !== undefined && !isDeepStrictEqual(inFull(own), inFull(entry))) entries.changed++;
  }
  const isSame =
    entries.added + entries.changed + entries.removed === 0 &&
    old.type === list.type &&
    (old.description ?? undefined) === list.description;
  return { list, change: isSame ? 'unchanged' : 'changed', entries };
}

const inFull = (entry: ListEntry) => (typeof entry === 'object' ? entry : { value: entry });

export async function saveList(list: SoundList, client: AdminClient): Promise<void> {
  const { name, type, description, kind } = list;
  // Without `entries`, the server leaves the stored ones alone.
  const entries = kind === 'declared' ? undefined : [...list.entries];
  try {
    await client.request('PUT /lists/:name', { name, type, description, entries }, undefined, name);
  } catch (error) {
    throw new UsageError(`saving the list ${quote(name)}: ${messageOf(error)}`);
  }
}

export function reportKeptLists(
  onServer: ServerLists,
  names: readonly string[],
  terminal: Terminal,
): void {
  for (const name of names.filter((one) => !onServer.get(one)!.fixed))
    terminal.line(`  list ${name} is only on the server; --prune deletes no list`, 'dim');
}

export function printListChange({ list, change, entries }: ListChange, terminal: Terminal): void {
  const { name, kind } = list;
  const size = kind === 'declared' ? 'declared' : plural(list.entries.size, 'entry', 'entries');
  const counts = Object.entries(entries)
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `, ${count.toLocaleString('en-US')} ${what}`);
  if (change === 'added') terminal.line(`+ list ${name} (${size})`, 'green');
  else if (change === 'changed')
    terminal.line(`~ list ${name} (${size}${counts.join('')})`, 'yellow');
}
