import { InvalidRuleSetError } from '../../base/issues/issue.js';
import type { AdminRole } from '../options/roles.js';
import { HttpRefusal } from '../transports/refusal.filter.js';

export function adminError(status: number, message: string): HttpRefusal {
  return new HttpRefusal(status, { statusCode: status, message });
}

export function badRequest(pointer: string, message: string): InvalidRuleSetError {
  return new InvalidRuleSetError([{ pointer, message }], 'request');
}

const MAY: Record<AdminRole, string> = {
  viewer: 'A viewer may read everything and try payloads and drafts, but change nothing',
  author:
    'An author may write only rule sets that are in `audit` or `off` mode before and after, and lists that no enforced rule set uses',
  admin: 'An admin may do everything',
};

export function beyondRole(role: AdminRole, why: string): HttpRefusal {
  return adminError(403, `${why}. ${MAY[role]}`);
}
