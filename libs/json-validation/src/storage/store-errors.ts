import { messageOf } from '../base/issues/message-of.js';
import { RevisionConflictError } from './rule-set.repository.js';
import { describeCause } from './store-causes.js';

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

/** A failure that storage found itself. Its message names no host or account. */
export class StoreFault extends Error {}

export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
  /** The cause, as an administrator is told it. */
  readonly reason: string;

  constructor(cause: unknown) {
    super(`The rule set repository is unavailable: ${messageOf(cause)}`, { cause });
    this.reason = cause instanceof StoreFault ? cause.message : describeCause(cause);
  }
}
