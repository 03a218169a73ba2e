/** From the least to the most trusted. Each may do all that those before it may. */
export const ADMIN_ROLES = ['viewer', 'author', 'admin'] as const;

export type AdminRole = 'viewer' | 'author' | 'admin';

export const isAdminRole = (value: unknown): value is AdminRole =>
  ADMIN_ROLES.includes(value as AdminRole);

export const reaches = (role: AdminRole, needed: AdminRole): boolean =>
  ADMIN_ROLES.indexOf(role) >= ADMIN_ROLES.indexOf(needed);
