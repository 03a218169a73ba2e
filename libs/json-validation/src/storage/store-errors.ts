import { messageOf } from '../json/issue.js';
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
