import type { SharedActivity } from '../../activity/records.js';
import {
  HISTORY_PAGE,
  LOG_PAGE,
  RuleSetRepository,
  SHARED_ACTIVITY,
  type LogRow,
  type Revision,
  type RuleSetChange,
} from '../rule-set.repository.js';
import { SqlActivity } from './sql-activity.js';
import {
  appendRevisions,
  selectChanges,
  selectHistory,
  selectHistoryPage,
  selectLogPage,
} from './sql-rows.js';
import type { SqlStore } from './sql-store.js';

/** What the SQLite and PostgreSQL repositories have in common: all but the way to connect. */
export abstract class SqlRepository extends RuleSetRepository {
  /** @internal */
  protected abstract readonly store: SqlStore;

  commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]> {
    return this.store.write(changes.length, (db, last) =>
      appendRevisions(db, changes, author, last),
    );
  }

  changesSince(revision: number): Promise<Revision[]> {
    return this.store.read((db) => selectChanges(db, revision));
  }

  history(name: string): Promise<Revision[]> {
    return this.store.read((db) => selectHistory(db, name));
  }

  /** @internal */
  override [HISTORY_PAGE](name: string, before: number, limit: number): Promise<Revision[]> {
    return this.store.read((db) => selectHistoryPage(db, name, before, limit));
  }

  /** @internal */
  override [LOG_PAGE](before: number, limit: number): Promise<LogRow[]> {
    return this.store.read((db) => selectLogPage(db, before, limit));
  }

  /** @internal */
  override [SHARED_ACTIVITY](): SharedActivity {
    return new SqlActivity(this.store);
  }

  override async open(): Promise<void> {
    await this.store.open();
  }

  override close(): Promise<void> {
    return this.store.close();
  }
}
