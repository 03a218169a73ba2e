import type { Client, Pool } from 'pg';
import { optionsChecker } from '../../base/issues/options.js';
import { LOG_TO, type StorageLog } from '../rule-set.repository.js';
import { TIMEOUTS } from '../timeouts.js';
import { postgresBackend } from './postgres-connection.js';
import { Listener } from './postgres-listener.js';
import { loadDriver, SqlStore } from './sql-store.js';
import { SqlRepository } from './sql.repository.js';

/** `pool` is a `pg.Pool`, which stays yours to end. */
export type PostgresOptions =
  | {
      connectionString: string;
      /** The schema of the tables, which is made if it is missing. By default, `search_path` decides. */
      schema?: string;
      /** False opens no connection for LISTEN, as PgBouncer needs, and only polls. Default true. */
      listen?: boolean;
    }
  | {
      pool: {
        connect(): Promise<unknown>;
        /** Used to hear of idle connections that are lost, which would otherwise end the process. */
        on?(event: 'error', listener: (error: Error) => void): unknown;
        off?(event: 'error', listener: (error: Error) => void): unknown;
        /** The settings for the LISTEN connection. Without them, the repository only polls. */
        options?: object;
      };
      /** The schema of the tables, which is made if it is missing. By default, `search_path` decides. */
      schema?: string;
      /** False opens no connection for LISTEN, as PgBouncer needs, and only polls. Default true. */
      listen?: boolean;
    };

// PostgreSQL would cut a longer name short, and two applications could end up with the same one.
const SCHEMA_NAME = 'must be a name of 1 to 63 bytes';

const checkOptions = optionsChecker('PostgresRuleSetRepository', (z) =>
  z
    .object({
      connectionString: z.string().optional(),
      pool: z
        .custom<Pool | null>(
          (pool) => !pool || typeof (pool as Pool).connect === 'function',
          'must be a pg.Pool',
        )
        .optional(),
      schema: z
        .string(SCHEMA_NAME)
        .refine(
          (name) => name && !name.includes('\0') && Buffer.byteLength(name) <= 63,
          SCHEMA_NAME,
        )
        .optional(),
      listen: z.boolean().default(true),
    })
    // Left to itself, pg would connect to whatever the environment suggests.
    .refine(
      ({ connectionString, pool }) => (pool ? connectionString === undefined : !!connectionString),
      'must have either `connectionString` or `pool`',
    ),
);

/** Keeps rule sets in PostgreSQL, for any number of instances. Needs the `pg` package. */
export class PostgresRuleSetRepository extends SqlRepository {
  /** @internal */
  protected readonly store: SqlStore;
  private readonly listeners: Listener[] = [];
  private newClient: (() => Client) | undefined;
  private log: StorageLog | undefined;

  constructor(options: PostgresOptions) {
    super();
    const { connectionString, pool: given, schema, listen } = checkOptions(options);
    this.store = new SqlStore(async () => {
      const pg = await loadDriver('pg', () => import('pg'));
      const pool =
        given ??
        new pg.Pool({
          connectionString,
          max: 4,
          keepAlive: true,
          connectionTimeoutMillis: TIMEOUTS.connect,
        });
      // LISTEN keeps its connection for good, so it does not take one of the pool's.
      const { options: settings } = pool;
      const newClient = () =>
        new pg.Client({
          ...settings,
          password: settings.password,
          keepAlive: true,
          connectionTimeoutMillis: TIMEOUTS.connect,
        });
      if (listen && settings) this.newClient = newClient;
      else if (listen)
        this.log?.warn(
          '`pool` has no `options` for LISTEN, so changes arrive only every pollIntervalMs',
        );
      return postgresBackend(pool, !given, schema);
    });
  }

  /** @internal */
  override [LOG_TO](log: StorageLog): void {
    this.log = log;
  }

  override async open(onChange?: () => void): Promise<void> {
    await super.open();
    if (!onChange || !this.newClient) return;
    const listener = new Listener(this.newClient, onChange, this.log);
    this.listeners.push(listener);
    await listener.start();
  }

  override async close(): Promise<void> {
    const listeners = this.listeners.splice(0);
    await Promise.all([...listeners.map((listener) => listener.close()), super.close()]);
  }
}
