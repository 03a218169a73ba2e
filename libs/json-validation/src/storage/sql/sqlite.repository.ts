import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Kysely, sql, SqliteDialect, type SqliteDatabase } from 'kysely';
import { optionsChecker } from '../../base/issues/options.js';
import { member } from '../../base/json/json-value.js';
import { TIMEOUTS } from '../timeouts.js';
import { storageIn, type Database, type Tables } from './sql-format.js';
import { loadDriver, SqlStore, type SqlBackend } from './sql-store.js';
import { SqlRepository } from './sql.repository.js';

const BUSY_TIMEOUT_MS = 5000;

const checkOptions = optionsChecker('SqliteRuleSetRepository', (z) =>
  // libsql would take a URL for a remote database.
  z.object({ file: z.string('must be a path').regex(/^(?!\w{2,}:\/\/)[^]/) }),
);

/** Keeps rule sets in one SQLite file. Needs the `libsql` package. */
export class SqliteRuleSetRepository extends SqlRepository {
  /** @internal */
  protected readonly store: SqlStore;

  /** The file and its folder are made if they are missing. */
  constructor(options: { file: string }) {
    super();
    const { file } = checkOptions(options);
    this.store = new SqlStore(() => connect(file));
  }
}

async function connect(file: string): Promise<SqlBackend> {
  const Driver = await loadDriver('libsql', () => import('libsql'));
  mkdirSync(dirname(file), { recursive: true });
  const connection = new Driver(file);
  connection.exec('pragma busy_timeout = 0');
  const db = new Kysely<Tables>({
    dialect: new SqliteDialect({ database: connection as unknown as SqliteDatabase }),
  });
  let isOurs = false;

  const transaction = <T>(begin: string, work: (db: Database) => Promise<T>) =>
    db.connection().execute(async (own) => {
      connection.exec(begin);
      try {
        const result = await work(own);
        connection.exec('commit');
        return result;
      } catch (error) {
        if (connection.inTransaction) connection.exec('rollback');
        throw error;
      }
    });

  /**
   * Moves the write-ahead log into the file, which is then complete by itself. Gives false if
   * another connection is in the way. A failure loses nothing, as the log is then left as it is.
   */
  const mergeLog = () =>
    sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db).then(
      ({ rows }) => !rows[0]?.busy,
      () => false,
    );

  const exclusively: SqlBackend['exclusively'] = async (work, checkDeadline) => {
    const result = await transaction('begin immediate', async (own) => {
      const done = await work(own);
      await nextTurn();
      checkDeadline?.();
      return done;
    });
    // Not only on close, which a host without shutdown hooks never calls.
    await nextTurn();
    await mergeLog();
    await nextTurn();
    return result;
  };

  return {
    ...storageIn(db),
    run: retryWhileBusy,
    snapshot: (work) => transaction('begin', work),
    exclusively,
    aside: exclusively,
    hasTables: async (own) =>
      (await sql`select 1 from sqlite_master where name = 'json_validation_state'`.execute(own))
        .rows.length > 0,
    async prepare() {
      // An acknowledged write must survive a crash and a power cut.
      connection.exec(
        'pragma journal_mode = wal; pragma synchronous = full; pragma wal_autocheckpoint = 0',
      );
      isOurs = true;
    },
    async close() {
      // libsql does not really close while statements await collection, so SQLite would not merge.
      const deadline = Date.now() + TIMEOUTS.close;
      if (isOurs) while (!(await mergeLog()) && Date.now() < deadline) await sleep(20);
      await db.destroy();
    },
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
