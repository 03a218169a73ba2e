// The routes that help to write a rule set: what it will run on, and what looks wrong in it.

import { loadDrafts } from '../../../engine/validator/load-drafts.js';
import { isInScope, type LoadedRuleSet } from '../../../language/rule-sets/load-rule-set.js';
import { WARNING_CODES } from '../../../language/rule-sets/rule-set.js';
import { sentBytes } from '../../transports/http-request.js';
import { loadDraftLists } from '../draft-lists.js';
import { json, jsonList } from '../reply.js';
import { draftListsShape, objectShape, ruleSetShape } from '../route-docs.js';
import { route } from '../route.js';

export const lintRoutes = {
  lint: route('POST /lint', {
    summary: 'Find likely mistakes in drafts, or in the live rule sets',
    needs: 'viewer',
    fields: (z) =>
      z.object({
        ruleSets: z.array(ruleSetShape()).optional(),
        lists: draftListsShape(z).optional(),
      }),
    answer(z) {
      const warning = z.object({
        ruleSet: z.string(),
        pointer: z.string(),
        code: z.enum(WARNING_CODES),
        message: z.string(),
      });
      return z.object({ warnings: z.array(warning) });
    },
    responses: { 200: 'The warnings' },
    async handle({ request, fields }, services) {
      const { engine, linter } = services;
      const { ruleSets, lists: draftLists } = sentBytes(request)
        ? await fields({ keepsSpellings: true })
        : {};
      const lists = await loadDraftLists(draftLists, services);
      if (!ruleSets) return json({ warnings: await linter.lintLive() });
      // A warning may be the very reason why a draft's tests fail.
      const drafts = await loadDrafts(ruleSets, engine, { tested: false, lists, at: '/ruleSets' });
      const written = drafts.map((loaded, index) => ({ loaded, value: ruleSets[index] }));
      return json({ warnings: await linter.lintDrafts(written) });
    },
  }),

  handlers: route('GET /handlers', {
    summary: 'List the decorated handlers, and the rule sets that apply to each',
    needs: 'viewer',
    answer: (z) =>
      z.array(
        z.object({
          name: z.string(),
          route: z.string(),
          scopes: z.array(z.string()),
          schema: objectShape().nullable(),
          skipsBodyless: z.literal(true).optional(),
          ruleSets: z.array(z.object({ name: z.string(), mode: z.string(), fixed: z.boolean() })),
        }),
      ),
    responses: {
      200: '`schema` is the JSON Schema of the checked document. With `skipsBodyless`, no rule set checks a request that has no body',
    },
    async handle(_, { engine, replica, handlers }) {
      const stored = await replica.ruleSets.list();
      const fixed = Array.from(engine.active.fixed.values(), ({ ruleSet }) => ruleSet);
      return jsonList(handlers.all(), ({ name, route, scopes, schema, skipsBodyless }) => {
        const applying = (ruleSets: readonly LoadedRuleSet[]) =>
          ruleSets
            .filter((ruleSet) => isInScope(ruleSet, scopes))
            .map((one) => ({ name: one.name, mode: one.mode, fixed: ruleSets === fixed }));
        const ruleSets = [...applying(fixed), ...applying(stored)];
        return {
          name,
          route,
          scopes,
          schema: schema ?? null,
          skipsBodyless: skipsBodyless || undefined,
          ruleSets,
        };
      });
    },
  }),
};
