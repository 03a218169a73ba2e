// Shared activity, in tables of its own. Nothing here takes the lock that rule writes wait for, except
// to make those tables.

import { sql } from 'kysely';
import type { Entry, EntryQuery, SharedActivity, RecordKind } from '../../activity/records.js';
import { batches } from '../batches.js';
import { StoreUnavailableError } from '../store-errors.js';
import { inTime } from '../timeouts.js';
import type { SqlBackend, SqlStore } from './sql-store.js';

/** SQLite writes on the event loop, so one transaction must stay small. */
const BATCH = { rows: 200, bytes: 2 ** 20 };

const tableOf = (kind: RecordKind) => `json_validation_${kind}` as const;

/** A name as a word that LIKE can find, whatever characters it has. */
const wordOf = (name: string) => ` ${Buffer.from(name).toString('hex')} `;

export class SqlActivity implements SharedActivity {
  private hasTables = false;

  constructor(private readonly store: SqlStore) {}

  add(kind: RecordKind, entries: readonly Entry[], keep: number): Promise<void> {
    const table = tableOf(kind);
    return this.use(async (backend) => {
      for (const batch of batches(entries, ({ text }) => text.length, BATCH)) {
        const rows = batch.map(({ id, outcome, handler, ruleSets, text }) => ({
          id,
          outcome,
          handler: JSON.stringify(handler),
          rule_sets: ruleSets.map(wordOf).join(''),
          record: text,
        }));
        await backend.run(() =>
          backend.aside(async (db) => {
            await db.insertInto(table).values(rows).execute();
            const newestToGo = db
              .selectFrom(table)
              .select('id')
              .orderBy('id', 'desc')
              .limit(1)
              .offset(keep);
            await db.deleteFrom(table).where('id', '<=', newestToGo).execute();
          }),
        );
      }
    });
  }

  find(kind: RecordKind, { id, outcome, handler, ruleSet, before, limit }: EntryQuery) {
    return this.use((backend) => {
      let query = backend.db.selectFrom(tableOf(kind)).select(['id', 'record as text']);
      if (id !== undefined) query = query.where('id', '=', id);
      if (before !== undefined) query = query.where('id', '<', before);
      if (outcome !== undefined) query = query.where('outcome', '=', outcome);
      if (handler !== undefined) query = query.where('handler', '=', JSON.stringify(handler));
      if (ruleSet !== undefined) query = query.where('rule_sets', 'like', `%${wordOf(ruleSet)}%`);
      return backend.run(() => query.orderBy('id', 'desc').limit(limit).execute());
    });
  }

  private async use<T>(work: (backend: SqlBackend) => Promise<T>): Promise<T> {
    const run = async () => {
      const backend = await this.store.open();
      if (!this.hasTables) await backend.run(() => makeTables(backend));
      this.hasTables = true;
      return work(backend);
    };
    try {
      return await inTime(run());
    } catch (error) {
      this.hasTables = false;
      throw new StoreUnavailableError(error);
    }
  }
}

async function makeTables(backend: SqlBackend): Promise<void> {
  for (const table of [tableOf('events'), tableOf('samples')]) {
    // `if not exists` alone would need the right to create tables even if this one is there.
    const probe = backend.db.selectFrom(table).select('id').limit(0).execute();
    if (await probe.catch(() => undefined)) continue;
    await backend.exclusively((db) =>
      sql`create table if not exists ${backend.table(table)} (
        id text primary key, outcome text not null, handler text not null, rule_sets text not null, record text not null)`.execute(
        db,
      ),
    );
  }
}
