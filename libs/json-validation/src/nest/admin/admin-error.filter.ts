import { Catch, type ArgumentsHost } from '@nestjs/common';
import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { RevisionConflictError } from '../../storage/rule-set.repository.js';
import {
  EnforcedError,
  NameTakenError,
  NotStoredError,
  StoreUnavailableError,
} from '../../storage/store-errors.js';
import { log } from '../options/log.js';
import { HttpRefusal, RefusalFilter } from '../transports/refusal.filter.js';
import { adminError, beyondRole } from './admin-errors.js';

function toRefusal(error: Error): HttpRefusal {
  if (error instanceof HttpRefusal) return error;
  if (error instanceof InvalidRuleSetError)
    return new HttpRefusal(400, { message: error.message, issues: error.issues });
  if (error instanceof EnforcedError) return beyondRole('author', error.message);
  if (error instanceof NotStoredError) return adminError(404, error.message);
  if (error instanceof RevisionConflictError)
    return adminError(error instanceof NameTakenError ? 409 : 412, error.message);
  // The whole message can name hosts and accounts.
  log.error(error.message);
  const { reason } = error as StoreUnavailableError;
  return adminError(
    503,
    `The rule set repository is unavailable: ${reason}. The last known rule sets stay in force`,
  );
}

/** Bound to the admin controllers, so that it wins over a host's catch-all filter. */
@Catch(
  EnforcedError,
  HttpRefusal,
  InvalidRuleSetError,
  NotStoredError,
  RevisionConflictError,
  StoreUnavailableError,
)
export class AdminErrorFilter extends RefusalFilter {
  override catch(error: Error, context: ArgumentsHost): void {
    super.catch(toRefusal(error), context);
  }
}
