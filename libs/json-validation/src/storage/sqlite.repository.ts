import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kysely, sql, SqliteDialect, type SqliteDatabase } from 'kysely';
import { optionsChecker } from '../issues/options.js';
import { member } from '../json/json-value.js';
import { RuleSetRepository, type Revision, type RuleSetChange } from './rule-set.repository.js';
import type { Tables } from './sql-format.js';
import { loadDriver, SqlStore, type SqlBackend } from './sql-store.js';

const BUSY_TIMEOUT_MS = 5000;

const checkOptions = optionsChecker('SqliteRuleSetRepository', (z) =>
  // libsql would take a URL for a remote database.
  z.object({ file: z.string('must be a path').regex(/^(?!\w{2,}:\/\/)[^]/) }),
);

/** Keeps rule sets in one SQLite file. Needs the `libsql` package. */
export class SqliteRuleSetRepository extends RuleSetRepository {
  private readonly store: SqlStore;

  /** The file and its folder are made if they are missing. */
  constructor(options: { file: string }) {
    super();
    const { file } = checkOptions(options);
    this.store = new SqlStore(() => connect(file));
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

  override async open(): Promise<void> {
    await this.store.open();
  }

  override close(): Promise<void> {
    return this.store.close();
  }
}

async function connect(file: string): Promise<SqlBackend> {
  const Database = await loadDriver('libsql', () => import('libsql'));
  mkdirSync(dirname(file), { recursive: true });
  const connection = new Database(file);
  connection.exec('pragma busy_timeout = 0');
  const db = new Kysely<Tables>({
    dialect: new SqliteDialect({ database: connection as unknown as SqliteDatabase }),
  });
  return {
    db,
    run: retryWhileBusy,
    exclusively: (work) =>
      db.connection().execute(async (own) => {
        connection.exec('begin immediate');
        try {
          const result = await work(own);
          connection.exec('commit');
          return result;
        } catch (error) {
          if (connection.inTransaction) connection.exec('rollback');
          throw error;
        }
      }),
    hasTables: async (own) =>
      (await sql`select 1 from sqlite_master where name = 'json_validation_state'`.execute(own))
        .rows.length > 0,
    // An acknowledged write must survive a crash and a power cut.
    prepare: async () =>
      void connection.exec('pragma journal_mode = wal; pragma synchronous = full'),
  };
}

/** SQLite's own `busy_timeout` would wait with the event loop, and all requests, stopped. */
async function retryWhileBusy<T>(operation: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return await operation();
    } catch (error) {
      if (!String(member(error, 'code')).startsWith('SQLITE_BUSY') || Date.now() > deadline)
        throw error;
      await sleep(1 + Math.random() * 10);
    }
  }
}
