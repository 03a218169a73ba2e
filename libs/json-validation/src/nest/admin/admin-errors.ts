import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { HttpRefusal } from '../transports/refusal.filter.js';

export function adminError(status: number, message: string): HttpRefusal {
  return new HttpRefusal(status, { statusCode: status, message });
}

export function badRequest(pointer: string, message: string): InvalidRuleSetError {
  return new InvalidRuleSetError([{ pointer, message }], 'request');
}
