import { messageOf } from '../issues/message-of.js';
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

export class NotStoredError extends Error {
  override readonly name = 'NotStoredError';

  constructor(ruleSet: string, revision?: number) {
    super(
      `There is no ${revision === undefined ? '' : `revision ${revision} of a `}stored rule set \`${ruleSet}\``,
    );
  }
}

export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';

  constructor(cause: unknown) {
    super(`The rule set repository is unavailable: ${messageOf(cause)}`, { cause });
  }
}

const TIMEOUT_MS = 10_000;

/** A repository that hangs counts as one that is away. `extraMs` is for calls that move much data. */
export function inTime<T>(call: Promise<T>, extraMs = 0): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`no answer within ${TIMEOUT_MS + extraMs} ms`)),
      TIMEOUT_MS + extraMs,
    );
  });
  return Promise.race([call, late]).finally(() => clearTimeout(timer));
}
