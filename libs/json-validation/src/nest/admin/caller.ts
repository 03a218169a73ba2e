import { scalarText, type JsonObject } from '../../base/json/json-value.js';
import { ADMIN_ROLES, isAdminRole, reaches, type AdminRole } from '../options/roles.js';
import type { Settings } from '../options/settings.js';
import type { HttpRequest } from '../transports/http-request.js';
import { adminError, beyondRole } from './admin-errors.js';
import { admissionOf } from './admin.guard.js';

export interface Caller {
  readonly role: AdminRole;
  /** The host is asked only by the routes that need the name. */
  readonly author: () => Promise<string | undefined>;
}

/**
 * Throws unless the guard has let the caller in, with the role that is needed. It is no part of the
 * guard, since the `role` option may depend on guards that `adminDecorators` add after it.
 */
export async function callerOf(
  request: HttpRequest,
  needed: AdminRole,
  settings: Settings,
): Promise<Caller> {
  const { context, holder } = admissionOf(request);
  const most = holder?.role ?? 'admin';
  const given: unknown = settings.role ? await settings.role(context) : most;
  if (!isAdminRole(given))
    throw adminError(403, `You have none of the roles ${ADMIN_ROLES.join(', ')}`);
  const role = reaches(most, given) ? given : most;
  if (!reaches(role, needed)) throw beyondRole(role, `This needs the role ${needed}`);

  const named = () =>
    settings.author
      ? settings.author(context)
      : (request.user?.id ?? (request.user as JsonObject | undefined)?.sub);
  return { role, author: async () => holder?.name ?? scalarText(await named()) };
}
