// The transactions behind the SQLite and PostgreSQL repositories.

import { messageOf } from '../../base/issues/message-of.js';
import { member } from '../../base/json/json-value.js';
import { StoreFault } from '../store-errors.js';
import { commitDeadline } from '../timeouts.js';
import { FORMAT, migrate, refuseNewerFormat, type Database, type Storage } from './sql-format.js';

/** What differs between SQLite and PostgreSQL. */
export interface SqlBackend extends Storage {
  /** Runs one whole operation, which it may repeat. */
  run<T>(operation: () => Promise<T>): Promise<T>;
  /** A transaction whose queries all see the tables as they were at one moment. */
  snapshot<T>(work: (db: Database) => Promise<T>): Promise<T>;
  /**
   * A transaction that overlaps no other writer's. Hence revisions commit in the order of their
   * numbers. It commits within `TIMEOUTS.commit` of calling `checkDeadline`, or never.
   */
  exclusively<T>(work: (db: Database) => Promise<T>, checkDeadline?: () => void): Promise<T>;
  /** A transaction on tables other than the rule sets', of which no other instance is told. */
  aside(work: (db: Database) => Promise<void>): Promise<void>;
  hasTables(db: Database): Promise<boolean>;
  /** Called once the format is known to be ours. */
  prepare?(): Promise<void>;
  /** Called before the first tables are made, in their transaction. */
  makeRoom?(db: Database): Promise<void>;
  close(): Promise<void>;
}

const NO_STATE =
  'the table json_validation_state has lost its row; if no restore is running, restore a backup';

/** A database whose format and state are checked, whatever is kept in it. It connects on first use. */
export class SqlStore {
  private backend: Promise<SqlBackend> | undefined;

  constructor(private readonly connect: () => Promise<SqlBackend>) {}

  open(): Promise<SqlBackend> {
    this.backend ??= this.start().catch((error: unknown) => {
      this.backend = undefined;
      throw error;
    });
    return this.backend;
  }

  async close(): Promise<void> {
    const opening = this.backend;
    this.backend = undefined;
    await (await opening?.catch(() => undefined))?.close();
  }

  /** `work` gets the store's newest revision. `size` is the number of changes, which adds to its time. */
  async write<T>(size: number, work: (db: Database, last: number) => Promise<T>): Promise<T> {
    const checkDeadline = commitDeadline(size);
    const backend = await this.open();
    const checked = async (db: Database) => {
      const state = await soundState(db);
      // A newer release may have migrated the database since this one started.
      refuseNewerFormat(state.format);
      return work(db, state.revision);
    };
    return backend.run(() => backend.exclusively(checked, checkDeadline));
  }

  async read<T>(query: (db: Database) => Promise<T>): Promise<T> {
    const backend = await this.open();
    return backend.run(() => backend.snapshot((db) => soundState(db).then(() => query(db))));
  }

  private async start(): Promise<SqlBackend> {
    const backend = await this.connect();
    const formatOf = async (db: Database): Promise<number> => {
      if (!(await backend.hasTables(db))) return 0;
      const [state] = await db.selectFrom('json_validation_state').select('format').execute();
      if (!state) throw new StoreFault(NO_STATE);
      refuseNewerFormat(state.format);
      return state.format;
    };
    try {
      await backend.run(async () => {
        const current = (await formatOf(backend.db)) === FORMAT;
        await backend.prepare?.();
        if (current) return;
        await backend.exclusively(async (db) => {
          // Asked again under the lock, since another instance may be starting too.
          const format = await formatOf(db);
          if (format === 0) await backend.makeRoom?.(db);
          await migrate({ db, table: backend.table }, format);
        });
      });
      return backend;
    } catch (error) {
      await backend.close();
      throw error;
    }
  }
}

/** Half-restored tables look like a store with fewer rule sets, unless the two are compared. */
async function soundState(db: Database): Promise<{ format: number; revision: number }> {
  // A restore locks the revisions first. Taking the locks in another order could deadlock it.
  const state = await db
    .selectFrom((from) =>
      from
        .selectFrom('json_validation_revisions')
        .select((row) => row.fn.max('revision').as('newest'))
        .as('r'),
    )
    .crossJoin('json_validation_state as s')
    .select(['s.format', 's.revision', 'r.newest'])
    .executeTakeFirst();
  if (!state) throw new StoreFault(NO_STATE);
  const [revision, newest] = [Number(state.revision), Number(state.newest ?? 0)];
  if (revision !== newest) {
    throw new StoreFault(
      `json_validation_state is at revision ${revision}, but json_validation_revisions ends at ${newest}; if no restore is running, restore a backup`,
    );
  }
  return { format: state.format, revision };
}

/** Loads an optional peer, or says which package to install. */
export async function loadDriver<T>(name: string, load: () => Promise<{ default: T }>): Promise<T> {
  try {
    return (await load()).default;
  } catch (error) {
    if (!String(member(error, 'code')).endsWith('MODULE_NOT_FOUND')) throw error;
    throw new Error(
      `the \`${name}\` package is missing; run \`npm install ${name}\` (${messageOf(error).split('\n')[0]})`,
      { cause: error },
    );
  }
}
