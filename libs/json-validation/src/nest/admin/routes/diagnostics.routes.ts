// The routes that say what the rules do, and change nothing.

import { outputSchemaOf } from '../../../analyser/shapes/declared-schema.js';
import { messageOf } from '../../../base/issues/message-of.js';
import { asJson } from '../../../base/json/as-json.js';
import { quote } from '../../../base/json/quote.js';
import { Slices } from '../../../base/runtime/slices.js';
import { DocumentFault, documentsOf } from '../../../engine/evaluation/documents.js';
import type { Explanation } from '../../../engine/evaluation/verdict.js';
import { loadDrafts } from '../../../engine/validator/load-drafts.js';
import { bodyPlace, type Place } from '../../../language/paths/place.js';
import { nowField } from '../../../language/rule-sets/rule-set-fields.js';
import { badRequest } from '../admin-errors.js';
import { loadDraftLists } from '../draft-lists.js';
import { json } from '../reply.js';
import {
  draftListsShape,
  issuesShape,
  objectShape,
  ruleSetShape,
  violationsShape,
} from '../route-docs.js';
import { route } from '../route.js';

const YEAR_10000 = Date.UTC(10_000, 0);

export const diagnosticRoutes = {
  check: route('POST /check', {
    summary: 'Explain a payload against the live rule sets or against drafts',
    needs: 'viewer',
    fields: (z) =>
      z.object({
        payload: z.unknown().nonoptional(),
        context: z.unknown().optional(),
        scopes: z.array(z.string().min(1)).optional(),
        now: nowField(z)
          .refine(
            (now) => typeof now === 'string' || (now >= 0 && now < YEAR_10000),
            'must be milliseconds since 1970, before the year 10000',
          )
          .optional(),
        language: z.string().optional(),
        handler: z.string().optional(),
        ruleSets: z.array(ruleSetShape()).optional(),
        lists: draftListsShape(z).optional(),
      }),
    answer: (z) =>
      z.object({
        valid: z.boolean(),
        violations: violationsShape(z),
        audited: violationsShape(z),
        ruleSets: z.array(objectShape()),
      }),
    responses: { 200: 'The verdict and its explanation' },
    async handle({ fields }, services) {
      const { engine, handlers } = services;
      // All the documents of one body see the same time.
      const {
        payload,
        context,
        scopes,
        now = Date.now(),
        language,
        handler,
        ruleSets,
        lists: draftLists,
      } = await fields();
      try {
        asJson(context);
      } catch (error) {
        throw badRequest('/context', messageOf(error));
      }
      const lists = await loadDraftLists(draftLists, services);
      // A draft whose tests still fail is just what somebody wants to try.
      const drafts =
        ruleSets && (await loadDrafts(ruleSets, engine, { tested: false, lists, at: '/ruleSets' }));
      if (handler === undefined)
        return json(
          await engine.explain(
            payload,
            { context, scopes, now, language },
            { drafts, lists, isTrial: true },
          ),
        );

      const found = handlers.all().find(({ name }) => name === handler);
      if (!found)
        throw badRequest(
          '/handler',
          `there is no handler ${quote(handler)}; GET /handlers lists them`,
        );
      if (scopes) throw badRequest('/scopes', 'cannot stand beside `handler`, which has its own');
      const documents = documentsOf(found.placement, engine.open(payload));
      if (documents instanceof DocumentFault) throw badRequest('/payload', documents.message);
      const explain = (document: Place) =>
        engine.explain(
          document.value,
          { context, scopes: found.scopes, now, language },
          { drafts, lists, document, isTrial: true },
        );
      return json(await explainWorst(documents ?? [bodyPlace(payload)], explain));
    },
  }),

  facts: route('GET /facts', {
    summary: 'List the facts that rules can read',
    needs: 'viewer',
    answer: (z) =>
      z.array(
        z.object({
          name: z.string(),
          description: z.string().nullable(),
          schema: objectShape().nullable(),
        }),
      ),
    responses: { 200: '`schema` is the JSON Schema of `$context.NAME`' },
    handle: (_, { engine }) =>
      json(
        Array.from(engine.registry.facts, ([name, { description = null, schema }]) => ({
          name,
          description,
          schema: (schema && outputSchemaOf(schema)) ?? null,
        })),
      ),
  }),

  status: route('GET /status', {
    summary: 'The state of this instance',
    needs: 'viewer',
    answer: (z) =>
      z.object({
        revision: z.int(),
        syncedAt: z.string(),
        stale: z.boolean(),
        cause: z.string().optional(),
        broken: z.array(z.object({ name: z.string(), issues: issuesShape(z) })),
        brokenLists: z.array(z.object({ name: z.string(), issues: issuesShape(z) })).optional(),
        unusedScopes: z.array(z.string()),
        counters: objectShape(),
        activity: z.unknown().optional(),
      }),
    responses: { 200: 'Its revision, its broken rule sets and lists, and its counters' },
    async handle(_, { engine, replica, lifecycle, telemetry, activity }) {
      const { revision, syncedAt, stale, failure } = replica;
      const stored = await replica.ruleSets.list();
      const { active } = engine;
      const brokenLists = replica.lists.broken;
      return json({
        revision,
        // An application that has booted has read its store.
        syncedAt: syncedAt?.toISOString() as string,
        stale,
        cause: failure?.reason,
        broken: stored
          .filter(({ issues }) => issues.length > 0)
          .map(({ name, issues }) => ({ name, issues })),
        brokenLists: brokenLists.length > 0 ? brokenLists : undefined,
        unusedScopes: lifecycle.unusedScopes,
        counters: telemetry.counters([
          ...active.fixed.values(),
          ...stored.flatMap(({ name }) => active.stored.get(name) ?? []),
        ]),
        activity: activity.state,
      });
    },
  }),
};

/** That of the first document that is refused, or else of the first that is audited, or else of the first. */
async function explainWorst(
  documents: readonly Place[],
  explain: (document: Place) => Promise<Explanation>,
): Promise<Explanation> {
  const slices = new Slices();
  let worst: Explanation | undefined;
  for (const document of documents) {
    const explanation = await explain(document);
    if (!explanation.valid) return explanation;
    if (!worst || (worst.audited.length === 0 && explanation.audited.length > 0))
      worst = explanation;
    await slices.pause();
  }
  return worst ?? { valid: true, violations: [], audited: [], ruleSets: [] };
}
