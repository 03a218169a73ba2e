// Connections to PostgreSQL, guarded so that none can hang the host or end its process.

import { Kysely, PostgresDialect, sql, type PostgresPoolClient } from 'kysely';
import type { Client, Pool, PoolClient, QueryConfig } from 'pg';
import type { Tables } from './sql-format.js';
import type { SqlBackend } from './sql-store.js';

export const CONNECT_TIMEOUT_MS = 5000;
const QUERY_TIMEOUT_MS = 30_000;
const RECONNECT_MS = 500;
const CHANNEL = 'json_validation';
/** An advisory lock's key: "jsonval" in ASCII. */
const LOCK = sql.raw('29963231459369324');

/** pg reports a lost connection as an event, which ends the process unless something listens. */
function ignore(): void {}

export function postgresBackend(pool: Pool, owned: boolean): SqlBackend {
  pool.on('error', ignore);
  const guarded = {
    connect: async () => guard(await pool.connect()),
    async end() {
      if (owned) await pool.end();
      else pool.off('error', ignore);
    },
  };
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: guarded }) });
  return {
    db,
    run: (operation) => operation(),
    exclusively: (work) =>
      // A stricter level would go on reading from before the lock was granted.
      db
        .transaction()
        .setIsolationLevel('read committed')
        .execute(async (transaction) => {
          // The timeout frees the lock of an instance that freezes. The notice goes out on commit.
          await sql`select set_config('idle_in_transaction_session_timeout', '30s', true),
          pg_advisory_xact_lock(${LOCK}), pg_notify(${CHANNEL}, '')`.execute(transaction);
          return work(transaction);
        }),
    async hasTables(own) {
      // `to_regclass` reads a cache, which can miss a table made while this waited for the lock.
      const { rows } = await sql`select 1 from pg_tables
        where tablename = 'json_validation_state' and schemaname = any (current_schemas(false))`.execute(
        own,
      );
      return rows.length > 0;
    },
  };
}

/** A client whose queries cannot hang, and which never returns to the pool after a failure. */
function guard(client: PoolClient): PostgresPoolClient {
  let failure: Error | undefined;
  client.on('error', ignore);
  const query = async (text: string, values: readonly unknown[]) => {
    // Dropping the connection rolls back; asking it to would only wait for a second timeout.
    if (failure) throw failure;
    try {
      return await client.query({
        text,
        values: [...values],
        query_timeout: QUERY_TIMEOUT_MS,
      } as QueryConfig);
    } catch (error) {
      throw (failure = error as Error);
    }
  };
  const release = () => {
    if (!failure) client.off('error', ignore);
    client.release(failure);
  };
  return { query, release } as unknown as PostgresPoolClient;
}

/** Holds a connection for LISTEN, and makes a new one whenever it is lost. */
export class Listener {
  private client: Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;
  /** Connections lost or refused since one last worked. */
  private losses = 0;

  constructor(
    private readonly newClient: () => Client,
    private readonly onChange: () => void,
  ) {}

  async start(): Promise<void> {
    const client = (this.client = this.newClient());
    const lost = () => {
      if (this.closed || this.client !== client) return;
      this.client = undefined;
      client.end().catch(ignore);
      this.timer = setTimeout(() => void this.start(), RECONNECT_MS).unref();
      // The instance then finds out at once, and not at its next poll, whether it is stale. A server
      // that is shutting down may still answer the first time.
      if (++this.losses <= 2) this.onChange();
    };
    client.on('error', lost).on('end', lost).on('notification', this.onChange);
    try {
      await client.connect();
      await client.query({
        text: `listen ${CHANNEL}`,
        query_timeout: QUERY_TIMEOUT_MS,
      } as QueryConfig);
      this.losses = 0;
      // Notices sent while nobody listened are gone.
      this.onChange();
    } catch {
      lost();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.client?.end().catch(ignore);
  }
}
