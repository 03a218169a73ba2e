// Revisions as rows, and the queries that move any number of them in batches.

import { sql, type Selectable } from 'kysely';
import { Slices } from '../../base/runtime/slices.js';
import { BATCH_ROWS, batches } from '../batches.js';
import { LIST_PREFIX } from '../reserved-names.js';
import {
  toRevisions,
  type LogRow,
  type Revision,
  type RuleSetChange,
} from '../rule-set.repository.js';
import type { Database, Tables } from './sql-format.js';

type Row = Selectable<Tables['json_validation_revisions']>;
/** A row's number and size, which are known before the row is fetched. */
type Key = { revision: Row['revision']; bytes: number };

/** Neither database reads the text to answer this. */
const BYTES = sql<number>`octet_length(rule_set)`.as('bytes');
const DELETION_BYTES = 'null'.length;
/** Rows that one query looks through for the newest of each name. */
const SCAN_ROWS = 2000;

/** Numbers the changes from `last + 1`, unless one of them conflicts. */
export async function appendRevisions(
  db: Database,
  changes: readonly RuleSetChange[],
  author: string | undefined,
  last: number,
): Promise<Revision[]> {
  const newest = await selectNewest(db, changes);
  const revisions = await toRevisions(changes, author, last, (name) => newest.get(name));
  const slices = new Slices();
  for (const batch of batches(toRows(revisions), (row) => row.rule_set.length)) {
    await slices.pause();
    await db.insertInto('json_validation_revisions').values(batch).execute();
  }
  const revision = last + revisions.length;
  await db.updateTable('json_validation_state').set({ revision }).execute();
  return revisions;
}

/** The newest revision of each name changed after `revision`. */
export async function selectChanges(db: Database, revision: number): Promise<Revision[]> {
  const slices = new Slices();
  const changes: Revision[] = [];
  for (let after = revision; ;) {
    await slices.pause();
    const keys = await db
      .selectFrom('json_validation_revisions as r')
      .select((row) => [
        'r.revision',
        BYTES,
        row
          .selectFrom('json_validation_revisions as n')
          .select('n.revision')
          .whereRef('n.name', '=', 'r.name')
          .whereRef('n.revision', '>', 'r.revision')
          .orderBy('n.name')
          .orderBy('n.revision')
          .limit(1)
          .as('next'),
      ])
      .where('r.revision', '>', after)
      .orderBy('r.revision')
      .limit(SCAN_ROWS)
      .execute();
    const newest = keys.filter(({ next }) => next === null);
    for (const batch of batches(newest, bytesOf)) {
      await slices.pause();
      changes.push(...(await selectRows(db, batch)));
    }
    if (keys.length < SCAN_ROWS) return changes;
    after = Number(keys.at(-1)!.revision);
  }
}

export async function selectHistory(db: Database, name: string): Promise<Revision[]> {
  const slices = new Slices();
  const all: Revision[] = [];
  for (;;) {
    const page = await selectHistoryPage(db, name, all.at(-1)?.revision ?? Infinity, Infinity);
    if (page.length === 0) return all;
    all.push(...page);
    await slices.pause();
  }
}

/** One batch of a name's revisions, newest first. */
export async function selectHistoryPage(
  db: Database,
  name: string,
  before: number,
  limit: number,
): Promise<Revision[]> {
  const keys = await db
    .selectFrom('json_validation_revisions')
    .select(['revision', BYTES])
    .where('name', '=', JSON.stringify(name))
    .where('revision', '<', Math.min(before, Number.MAX_SAFE_INTEGER))
    .orderBy('revision', 'desc')
    .limit(Math.min(limit, BATCH_ROWS))
    .execute();
  const [page] = batches(keys, bytesOf);
  return page ? (await selectRows(db, page)).reverse() : [];
}

/** Of all the rows' texts, it reads only the headers of lists' changes. */
export async function selectLogPage(
  db: Database,
  before: number,
  limit: number,
): Promise<LogRow[]> {
  const listStart = JSON.stringify(LIST_PREFIX).slice(0, -1);
  const endsListChange = sql<boolean>`octet_length(r.rule_set) = ${sql.lit(DELETION_BYTES)}
    and substr(r.name, 1, ${sql.lit(listStart.length)}) = ${listStart}`;
  const rows = await db
    .selectFrom('json_validation_revisions as r')
    .select((row) => {
      const previous = row
        .selectFrom('json_validation_revisions as p')
        .whereRef('p.name', '=', 'r.name')
        .whereRef('p.revision', '<', 'r.revision')
        .orderBy('p.name', 'desc')
        .orderBy('p.revision', 'desc')
        .limit(1);
      return [
        'r.revision',
        'r.name',
        'r.at',
        'r.author',
        BYTES,
        previous.select(BYTES).as('bytesBefore'),
        row.case().when(endsListChange).then(previous.select('p.rule_set')).end().as('header'),
      ];
    })
    .where('r.revision', '<', Math.min(before, Number.MAX_SAFE_INTEGER))
    .orderBy('r.revision', 'desc')
    .limit(limit)
    .execute();
  return rows.map(({ bytes, bytesBefore, header, ...row }) => {
    const { ruleSet, ...made } = fromRow({ ...row, rule_set: header ?? 'null' });
    const existed = Number(bytesBefore ?? DELETION_BYTES) !== DELETION_BYTES;
    return { ...made, isDeletion: Number(bytes) === DELETION_BYTES, existed, header: ruleSet };
  });
}

/** The number of the newest revision, if any, of each name whose change depends on it. */
async function selectNewest(db: Database, changes: readonly RuleSetChange[]) {
  const slices = new Slices();
  const newest = new Map<string, number>();
  const conditional = changes.filter(({ ifRevision }) => ifRevision !== undefined);
  for (const batch of batches(conditional, ({ name }) => name.length)) {
    await slices.pause();
    const names = batch.map(({ name }) => JSON.stringify(name));
    const rows = await db
      .selectFrom('json_validation_revisions')
      .select((row) => ['name', row.fn.max('revision').as('revision')])
      .where('name', 'in', names)
      .groupBy('name')
      .execute();
    for (const { name, revision } of rows) newest.set(JSON.parse(name), Number(revision));
  }
  return newest;
}

function bytesOf({ bytes }: Key): number {
  return Number(bytes);
}

async function selectRows(db: Database, keys: readonly Key[]): Promise<Revision[]> {
  const numbers = keys.map(({ revision }) => revision);
  const rows = await db
    .selectFrom('json_validation_revisions')
    .selectAll()
    .where('revision', 'in', numbers)
    .orderBy('revision')
    .execute();
  return rows.map(fromRow);
}

function* toRows(revisions: readonly Revision[]): Generator<Row> {
  for (const { revision, name, at, author, ruleSet } of revisions) {
    yield {
      revision,
      name: JSON.stringify(name),
      at,
      author: JSON.stringify(author),
      rule_set: JSON.stringify(ruleSet),
    };
  }
}

function fromRow({ revision, name, at, author, rule_set: ruleSet }: Row): Revision {
  return {
    name: JSON.parse(name),
    revision: Number(revision),
    at,
    author: JSON.parse(author),
    ruleSet: parseRuleSet(ruleSet),
  };
}

/** Damaged text is handed on as it is. It then loads as a broken rule set, and can be replaced. */
function parseRuleSet(text: string): Revision['ruleSet'] {
  try {
    return JSON.parse(text);
  } catch {
    return text as unknown as Revision['ruleSet'];
  }
}
