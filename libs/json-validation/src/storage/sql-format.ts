// The stored format and its migrations.

import { sql, type Kysely } from 'kysely';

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
}

export type Database = Kysely<Tables>;

/** Migration n makes format version n + 1. Released ones never change. */
const MIGRATIONS: readonly ((db: Database) => Promise<void>)[] = [
  async (db) => {
    await sql`create table json_validation_state (
      id integer primary key check (id = 1), format integer not null, revision bigint not null)`.execute(
      db,
    );
    await sql`create table json_validation_revisions (
      revision bigint primary key, name text not null, at text not null, author text not null, rule_set text not null)`.execute(
      db,
    );
    await sql`create index json_validation_revisions_name on json_validation_revisions (name, revision)`.execute(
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
    throw new Error(
      `the database has format version ${format}, and this release knows ${FORMAT}; upgrade nestjs-json-validation`,
    );
  }
}

/** Runs inside a transaction that no other instance's migration can overlap. */
export async function migrate(db: Database, from: number): Promise<void> {
  for (const migration of MIGRATIONS.slice(from)) await migration(db);
  await db.updateTable('json_validation_state').set({ format: FORMAT }).execute();
}
