// The routes that say who is calling, and who has changed what.

import { readChanges } from '../../../storage/change-log.js';
import { ADMIN_ROLES } from '../../options/roles.js';
import { bound } from '../query-parameters.js';
import { json, jsonList } from '../reply.js';
import { route } from '../route.js';

const USUAL_CHANGES = 1000;
const MOST_CHANGES = 10_000;

export const teamRoutes = {
  me: route('GET /me', {
    summary: "The caller's name and role",
    needs: 'viewer',
    answer: (z) => z.object({ author: z.string().nullable(), role: z.enum(ADMIN_ROLES) }),
    responses: { 200: '`author` is the name that their changes are saved under' },
    handle: async ({ caller }) =>
      json({ author: (await caller.author()) ?? null, role: caller.role }),
  }),

  changes: route('GET /changes', {
    summary: 'List the changes to all rule sets and lists',
    needs: 'viewer',
    query: { limit: bound(), before: bound() },
    answer: (z) =>
      z.array(
        z.object({
          revision: z.int(),
          at: z.string(),
          author: z.string().nullable(),
          kind: z.enum(['rule-set', 'list']),
          name: z.string(),
          change: z.enum(['created', 'changed', 'deleted']),
        }),
      ),
    responses: {
      200: `Newest first: ${USUAL_CHANGES} without \`limit\`, and at most ${MOST_CHANGES}`,
    },
    handle({ query: { before, limit } }, { replica }) {
      const most = limit === Infinity ? USUAL_CHANGES : Math.min(limit, MOST_CHANGES);
      return jsonList(readChanges(replica, before, most), (change) => change);
    },
  }),
};
