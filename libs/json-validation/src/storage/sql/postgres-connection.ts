// Connections to PostgreSQL, guarded so that none can hang the host or end its process.

import { Kysely, PostgresDialect, sql, type PostgresPoolClient, type RawBuilder } from 'kysely';
import type { Client, Pool, PoolClient, QueryConfig } from 'pg';
import { briefly, TIMEOUTS } from '../timeouts.js';
import { storageIn, type Database, type Tables } from './sql-format.js';
import type { SqlBackend } from './sql-store.js';

// Both are the same for every schema, since instances may reach one set of tables with and without `schema`.
export const CHANNEL = 'json_validation';
/** An advisory lock's key: "jsonval" in ASCII. */
const LOCK = sql.raw('29963231459369324');

/** pg reports a lost connection as an event, which ends the process unless something listens. */
export function ignore(): void {}

/** `end()` waits for the server's goodbye, which never comes over a dropped connection. */
export function hangUp(client: Client | PoolClient): void {
  (client as Partial<Client>).connection?.stream.destroy();
}

/** The server ends the transaction, and frees its locks, if it hears nothing for this long. */
function endIfSilent(ms: number): RawBuilder<unknown> {
  return sql`set local idle_in_transaction_session_timeout = ${sql.lit(ms)}`;
}

export function postgresBackend(pool: Pool, owned: boolean, schema?: string): SqlBackend {
  // A host's wrapper around its pool may have `connect` alone.
  pool.on?.('error', ignore);
  /** What may be cut off at shutdown. Of the host's pool, that is only what is borrowed. */
  const ours = new Set<PoolClient>();
  const transactions = new Set<Promise<unknown>>();
  if (owned) {
    pool.on('connect', (client) => {
      ours.add(client);
      client.once('end', () => ours.delete(client));
    });
  }
  const guarded = {
    async connect() {
      const client = await pool.connect();
      ours.add(client);
      return guard(client, () => owned || ours.delete(client));
    },
    async end() {
      if (owned) await pool.end();
      else pool.off?.('error', ignore);
    },
  };
  const root = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: guarded }) });
  const { db, table } = storageIn(root, schema);

  function transaction<T>(begin: RawBuilder<unknown>, work: (db: Database) => Promise<T>) {
    const running = db.connection().execute(async (own) => {
      try {
        await begin.execute(own);
        const result = await work(own);
        await sql`commit`.execute(own);
        return result;
      } catch (error) {
        await sql`rollback`.execute(own).catch(ignore);
        throw error;
      }
    });
    transactions.add(running);
    return running.finally(() => transactions.delete(running));
  }

  return {
    db,
    table,
    run: (operation) => operation(),
    snapshot: (work) =>
      transaction(
        // The lock waits out a restore. A snapshot taken before its end would find the new tables empty.
        sql`begin isolation level repeatable read read only; ${endIfSilent(TIMEOUTS.call)};
          lock table ${table('json_validation_revisions')}, ${table('json_validation_state')} in access share mode`,
        work,
      ),
    exclusively: (work, checkDeadline) =>
      transaction(
        // A stricter level would go on reading from before the lock was granted. The notice goes out on commit.
        sql`begin isolation level read committed; ${endIfSilent(TIMEOUTS.call)};
          select pg_advisory_xact_lock(${LOCK}), pg_notify(${sql.lit(CHANNEL)}, '')`,
        async (own) => {
          const result = await work(own);
          // The COMMIT itself may be held up on its way, and only the server can refuse it then.
          await endIfSilent(TIMEOUTS.commit).execute(own);
          checkDeadline?.();
          return result;
        },
      ),
    aside: (work) =>
      transaction(
        // Two instances that trim one table at once could deadlock.
        sql`begin isolation level read committed; ${endIfSilent(TIMEOUTS.call)};
          select pg_advisory_xact_lock(${LOCK} + 1)`,
        work,
      ),
    async hasTables(own) {
      // `to_regclass` reads a cache, which can miss a table made while this waited for the lock.
      const schemas = schema === undefined ? sql`any (current_schemas(false))` : schema;
      const { rows } = await sql`select 1 from pg_tables
        where tablename = 'json_validation_state' and schemaname = ${schemas}`.execute(own);
      return rows.length > 0;
    },
    async makeRoom(own) {
      if (schema === undefined) return;
      // `if not exists` would need the right to create schemas even if this one is there.
      const { rows } = await sql`select 1 from pg_namespace where nspname = ${schema}`.execute(own);
      if (rows.length === 0) await sql`create schema ${sql.id(schema)}`.execute(own);
    },
    async close() {
      await briefly(Promise.allSettled(transactions).then(() => root.destroy()));
      for (const client of ours) hangUp(client);
      await briefly(root.destroy());
    },
  };
}

/** A client whose queries cannot hang, and which never returns to the pool after a failure. */
function guard(client: PoolClient, onRelease: () => unknown): PostgresPoolClient {
  let failure: Error | undefined;
  client.on('error', ignore);
  const query = async (text: string, values: readonly unknown[]) => {
    // Dropping the connection rolls back; asking it to would only wait for a second timeout.
    if (failure) throw failure;
    try {
      return await client.query({
        text,
        values: [...values],
        query_timeout: TIMEOUTS.query,
      } as QueryConfig);
    } catch (error) {
      throw (failure = error as Error);
    }
  };
  const release = () => {
    if (!failure) client.off('error', ignore);
    onRelease();
    client.release(failure);
  };
  return { query, release } as unknown as PostgresPoolClient;
}
