// The stored format, the names of its tables, and its migrations.

import { sql, type Kysely, type RawBuilder } from 'kysely';
import { StoreFault } from '../store-errors.js';

/**
 * Names, authors and rule sets are stored as JSON text: neither database keeps a NUL in plain text,
 * and `jsonb` would reorder keys, on which JSON-Filter depends.
 */
export interface Tables {
  /** One row. */
  json_validation_state: { id: number; format: number; revision: number | string };
  json_validation_revisions: {
    revision: number | string;
    name: string;
    at: string;
    author: string;
    rule_set: string;
  };
  /** These two are no part of the format. They are made on first use, and can be dropped at any time. */
  json_validation_events: ActivityRow;
  json_validation_samples: ActivityRow;
}

interface ActivityRow {
  id: string;
  outcome: string;
  handler: string;
  rule_sets: string;
  record: string;
}

export type Database = Kysely<Tables>;

/** The two ways to name a table. Both put it in the repository's schema, if that has one. */
export interface Storage {
  /** For the query builder. */
  readonly db: Database;
  /** For SQL that is written out. */
  readonly table: (name: keyof Tables) => RawBuilder<unknown>;
}

export function storageIn(db: Database, schema?: string): Storage {
  return schema === undefined
    ? { db, table: (name) => sql.id(name) }
    : { db: db.withSchema(schema), table: (name) => sql.id(schema, name) };
}

/** Migration n makes format version n + 1. Released ones never change. */
const MIGRATIONS: readonly ((storage: Storage) => Promise<void>)[] = [
  async ({ db, table }) => {
    await sql`create table ${table('json_validation_state')} (
      id integer primary key check (id = 1), format integer not null, revision bigint not null)`.execute(
      db,
    );
    await sql`create table ${table('json_validation_revisions')} (
      revision bigint primary key, name text not null, at text not null, author text not null, rule_set text not null)`.execute(
      db,
    );
    await sql`create index json_validation_revisions_name on ${table('json_validation_revisions')} (name, revision)`.execute(
      db,
    );
    await db
      .insertInto('json_validation_state')
      .values({ id: 1, format: 1, revision: 0 })
      .execute();
  },
];

export const FORMAT = MIGRATIONS.length;

export function refuseNewerFormat(format: number): void {
  if (format > FORMAT) {
    throw new StoreFault(
      `the database has format version ${format}, and this release knows ${FORMAT}; upgrade nestjs-json-validation`,
    );
  }
}

/** Runs inside a transaction that no other instance's migration can overlap. */
export async function migrate(storage: Storage, from: number): Promise<void> {
  for (const migration of MIGRATIONS.slice(from)) await migration(storage);
  await storage.db.updateTable('json_validation_state').set({ format: FORMAT }).execute();
}
