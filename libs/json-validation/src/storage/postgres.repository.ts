import type { Client, Pool } from 'pg';
import { optionsChecker } from '../issues/options.js';
import { CONNECT_TIMEOUT_MS, Listener, postgresBackend } from './postgres-connection.js';
import { RuleSetRepository, type Revision, type RuleSetChange } from './rule-set.repository.js';
import { loadDriver, SqlStore } from './sql-store.js';

/** `pool` is a `pg.Pool`, which stays yours to end. */
export type PostgresOptions =
  { connectionString: string } | { pool: { connect(): Promise<unknown> } };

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
    })
    // Left to itself, pg would connect to whatever the environment suggests.
    .refine(
      ({ connectionString, pool }) => (pool ? connectionString === undefined : !!connectionString),
      'must have either `connectionString` or `pool`',
    ),
);

/** Keeps rule sets in PostgreSQL, for any number of instances. Needs the `pg` package. */
export class PostgresRuleSetRepository extends RuleSetRepository {
  private readonly store: SqlStore;
  private readonly listeners: Listener[] = [];
  private newClient: (() => Client) | undefined;

  constructor(options: PostgresOptions) {
    super();
    const { connectionString, pool: given } = checkOptions(options);
    this.store = new SqlStore(async () => {
      const pg = await loadDriver('pg', () => import('pg'));
      const pool =
        given ??
        new pg.Pool({
          connectionString,
          max: 4,
          keepAlive: true,
          connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        });
      // LISTEN keeps its connection for good, so it does not take one of the pool's.
      const { options: settings } = pool;
      this.newClient = () =>
        new pg.Client({
          ...settings,
          password: settings.password,
          keepAlive: true,
          connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        });
      return postgresBackend(pool, !given);
    });
  }

  commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]> {
    return this.store.commit(changes, author);
  }

  changesSince(revision: number): Promise<Revision[]> {
    return this.store.changesSince(revision);
  }

  history(name: string): Promise<Revision[]> {
    return this.store.history(name);
  }

  override async open(onChange?: () => void): Promise<void> {
    await this.store.open();
    if (!onChange) return;
    const listener = new Listener(this.newClient!, onChange);
    this.listeners.push(listener);
    await listener.start();
  }

  override async close(): Promise<void> {
    await Promise.all(this.listeners.splice(0).map((listener) => listener.close()));
    await this.store.close();
  }
}
