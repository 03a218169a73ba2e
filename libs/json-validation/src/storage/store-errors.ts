import { messageOf } from '../base/issues/message-of.js';
import { isObject } from '../base/json/json-value.js';
import { quote } from '../base/json/quote.js';
import { RevisionConflictError } from './rule-set.repository.js';

/** A new rule set's name belongs to another one. */
export class NameTakenError extends RevisionConflictError {
  override readonly name = 'NameTakenError';

  constructor(ruleSet: string, fixed: boolean) {
    super(ruleSet);
    this.message = fixed
      ? `The name \`${ruleSet}\` belongs to a fixed rule set, which only a deploy can change`
      : `A different rule set is already named \`${ruleSet}\`; use PUT to replace it`;
  }
}

/** A write that the list's state does not allow. Like its parent, it is answered with 409. */
export class ListConflictError extends NameTakenError {
  constructor(list: string, why: string) {
    super(list, false);
    this.message = `The list ${quote(list)} ${why}`;
  }
}

export class ListInUseError extends ListConflictError {
  constructor(
    list: string,
    action: string,
    readonly usedBy: readonly string[],
  ) {
    super(list, `cannot ${action} while rule sets use it: ${someOf(usedBy)}`);
  }
}

/** A write that may change only drafts would touch what is enforced. Nothing was saved. */
export class EnforcedError extends Error {
  override readonly name = 'EnforcedError';
}

export function someOf(names: readonly string[]): string {
  const first = names.slice(0, 10).map((name) => quote(name));
  return first.join(', ') + (names.length > 10 ? ` and ${names.length - 10} more` : '');
}

export class ListChangedError extends RevisionConflictError {
  constructor(list: string) {
    super(list);
    this.message = `The list ${quote(list)} has changed since the given revision`;
  }
}

export class ListsChangedError extends NameTakenError {
  constructor(ruleSet: string) {
    super(ruleSet, false);
    this.message = `A list that ${quote(ruleSet)} uses has just changed its type, so nothing was saved`;
  }
}

export class ReservedNameError extends NameTakenError {
  constructor(ruleSet: string) {
    super(ruleSet, false);
    this.message = `The name \`${ruleSet}\` is reserved for storing lists`;
  }
}

export class NotStoredError extends Error {
  override readonly name = 'NotStoredError';

  constructor(name: string, revision?: number, kind: 'rule set' | 'list' = 'rule set') {
    super(
      `There is no ${revision === undefined ? '' : `revision ${revision} of a `}stored ${kind} \`${name}\``,
    );
  }
}

/** A failure that storage found itself. Its message names no host or account. */
export class StoreFault extends Error {}

export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
  /** The cause, as an administrator is told it. */
  readonly reason: string;

  constructor(cause: unknown, reason?: string) {
    super(`The rule set repository is unavailable: ${messageOf(cause)}`, { cause });
    this.reason = reason ?? (cause instanceof StoreFault ? cause.message : describeCause(cause));
  }
}

/** By PostgreSQL's SQLSTATE, SQLite's result code or the system's error code. */
const CAUSES: readonly (readonly [code: RegExp, cause: string])[] = [
  [/^42501$/, 'permission denied; the database role lacks a grant that it needs'],
  [/^(?:25006$|SQLITE_READONLY|EROFS$)/, 'the database is read-only'],
  [/^(?:53100|SQLITE_FULL|ENOSPC|EDQUOT)$/, "the database's disk is full"],
  [/^(?:42P01|3F000)$/, 'a table does not exist; if no restore is running, restore a backup'],
  [/^(?:28...|3D000)$/, 'the database refused the login'],
  [/^53300$/, 'the database has too many connections'],
  [/^57P0[123]$/, 'the database is stopping or starting'],
  [/^(?:55P03$|40P01$|SQLITE_BUSY)/, 'another connection keeps the database locked'],
  [/^(?:XX00[12]$|SQLITE_CORRUPT|SQLITE_NOTADB)/, "the database's files are damaged"],
  [
    /^(?:58030$|SQLITE_IOERR|SQLITE_CANTOPEN)/,
    'the database cannot read or write its files; its disk may be full',
  ],
  [
    /^(?:08...|ECONN\w+|EPIPE|ETIMEDOUT|E\w+UNREACH|ENOTFOUND|EAI_AGAIN)$/,
    'the database cannot be reached',
  ],
];

/** Safe to send. A driver's own message can name hosts and accounts, so it goes only to the log. */
function describeCause(error: unknown): string {
  const code = isObject(error) ? String(error.code) : '';
  return CAUSES.find(([form]) => form.test(code))?.[1] ?? "the application's log has the cause";
}
