import { listHost } from './stored-lists.js';

export const ROLES = ['viewer', 'author', 'admin'];
export const TOKENS = [
  { name: 'vera', token: 'viewer-token', role: 'viewer' },
  { name: 'arno', token: 'author-token', role: 'author' },
  { name: 'ada', token: 'admin-token', role: 'admin' },
];

/** A host with a token for each role, and under the role's name a way to call the admin API with it. */
export async function teamHost(repository?, options = {}, more?) {
  const host = await listHost(repository, { auth: { tokens: TOKENS }, ...options }, more);
  const as = (role) => (method, path, body?, headers?) =>
    host.admin(method, path, body, { authorization: `Bearer ${role}-token`, ...headers });
  return {
    ...host,
    viewer: as('viewer'),
    author: as('author'),
    admin: as('admin'),
    withToken: as,
    /** The store's newest revision, whoever made it. */
    revision: async () => (await host.replica.sync(), host.replica.revision),
  };
}
