// The queries behind the SQLite and PostgreSQL repositories.

import type { Selectable } from 'kysely';
import { messageOf } from '../issues/message-of.js';
import { member } from '../json/json-value.js';
import { toRevisions, type Revision, type RuleSetChange } from './rule-set.repository.js';
import { FORMAT, migrate, refuseNewerFormat, type Database, type Tables } from './sql-format.js';

/** What differs between SQLite and PostgreSQL. */
export interface SqlBackend {
  readonly db: Database;
  /** Runs one whole operation, which it may repeat. */
  run<T>(operation: () => Promise<T>): Promise<T>;
  /** A transaction that overlaps no other writer's. Hence revisions commit in the order of their numbers. */
  exclusively<T>(work: (db: Database) => Promise<T>): Promise<T>;
  hasTables(db: Database): Promise<boolean>;
  /** Called once the format is known to be ours. */
  prepare?(): Promise<void>;
}

/** Rows in one statement, well inside both databases' limits on parameters. */
const BATCH = 500;

/** The one SQL implementation behind both repositories. It connects on first use. */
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
    await (await opening?.catch(() => undefined))?.db.destroy();
  }

  async commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]> {
    const backend = await this.open();
    return backend.run(() =>
      backend.exclusively(async (db) => {
        const state = await db
          .selectFrom('json_validation_state')
          .selectAll()
          .executeTakeFirstOrThrow();
        // A newer release may have migrated the database since this one started.
        refuseNewerFormat(state.format);
        const newest = await newestRevisions(
          db,
          changes.filter(({ ifRevision }) => ifRevision !== undefined),
        );
        const revisions = toRevisions(changes, author, Number(state.revision), (name) =>
          newest.get(name),
        );
        for (const batch of batches(revisions))
          await db.insertInto('json_validation_revisions').values(batch.map(toRow)).execute();
        await db
          .updateTable('json_validation_state')
          .set({ revision: Number(state.revision) + revisions.length })
          .execute();
        return revisions;
      }),
    );
  }

  changesSince(revision: number): Promise<Revision[]> {
    return this.select((db) =>
      db
        .selectFrom('json_validation_revisions as r')
        .selectAll()
        .where('r.revision', '>', revision)
        .where('r.revision', '=', (row) =>
          row
            .selectFrom('json_validation_revisions as n')
            .select((n) => n.fn.max('n.revision').as('newest'))
            .whereRef('n.name', '=', 'r.name'),
        )
        .orderBy('r.revision')
        .execute(),
    );
  }

  history(name: string): Promise<Revision[]> {
    return this.select((db) =>
      db
        .selectFrom('json_validation_revisions')
        .selectAll()
        .where('name', '=', JSON.stringify(name))
        .orderBy('revision', 'desc')
        .execute(),
    );
  }

  private async select(query: (db: Database) => Promise<Row[]>): Promise<Revision[]> {
    const backend = await this.open();
    return (await backend.run(() => query(backend.db))).map(fromRow);
  }

  private async start(): Promise<SqlBackend> {
    const backend = await this.connect();
    const formatOf = async (db: Database): Promise<number> => {
      if (!(await backend.hasTables(db))) return 0;
      const { format } = await db
        .selectFrom('json_validation_state')
        .select('format')
        .executeTakeFirstOrThrow();
      refuseNewerFormat(format);
      return format;
    };
    try {
      await backend.run(async () => {
        const current = (await formatOf(backend.db)) === FORMAT;
        await backend.prepare?.();
        // Asked again under the lock, since another instance may be starting too.
        if (!current) await backend.exclusively(async (db) => migrate(db, await formatOf(db)));
      });
      return backend;
    } catch (error) {
      await backend.db.destroy();
      throw error;
    }
  }
}

type Row = Selectable<Tables['json_validation_revisions']>;

function toRow({ revision, name, at, author, ruleSet }: Revision): Row {
  return {
    revision,
    name: JSON.stringify(name),
    at,
    author: JSON.stringify(author),
    rule_set: JSON.stringify(ruleSet),
  };
}

function fromRow({ revision, name, at, author, rule_set: ruleSet }: Row): Revision {
  return {
    name: JSON.parse(name),
    revision: Number(revision),
    at,
    author: JSON.parse(author),
    ruleSet: parseRuleSet(ruleSet),
  };
}

/** Damaged text is handed on as it is. It then loads as a broken rule set, and can be replaced. */
function parseRuleSet(text: string): Revision['ruleSet'] {
  try {
    return JSON.parse(text);
  } catch {
    return text as unknown as Revision['ruleSet'];
  }
}

async function newestRevisions(
  db: Database,
  changes: readonly RuleSetChange[],
): Promise<Map<string, number>> {
  const newest = new Map<string, number>();
  for (const batch of batches(changes)) {
    const rows = await db
      .selectFrom('json_validation_revisions')
      .select((row) => ['name', row.fn.max('revision').as('revision')])
      .where(
        'name',
        'in',
        batch.map(({ name }) => JSON.stringify(name)),
      )
      .groupBy('name')
      .execute();
    for (const { name, revision } of rows) newest.set(JSON.parse(name), Number(revision));
  }
  return newest;
}

function batches<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, i) =>
    items.slice(i * BATCH, (i + 1) * BATCH),
  );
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
