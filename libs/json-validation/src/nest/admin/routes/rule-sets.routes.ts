// The routes that read the rule sets, and change the stored ones.

import type { Zod } from '../../../base/libraries/libraries.js';
import type { Write } from '../../../storage/rule-set-writer.js';
import { NotStoredError } from '../../../storage/store-errors.js';
import type { HttpRequest } from '../../transports/http-request.js';
import { readBody } from '../admin-body.js';
import { badRequest } from '../admin-errors.js';
import type { AdminServices } from '../admin-services.js';
import { knownHistory } from '../known-history.js';
import { bound, FLAG, text } from '../query-parameters.js';
import { json, jsonList, NO_CONTENT } from '../reply.js';
import { ruleSetShape } from '../route-docs.js';
import { route } from '../route.js';

const ONE = 'The rule set, with its revision as the ETag';
const ALL = 'The stored rule sets, by name';
const UNKNOWN = 'No such rule set or revision';
const TAKEN = 'The name is taken';
const LIST_SAVED = { 200: ALL, 204: 'Saved, with Prefer: return=minimal', 409: TAKEN };
const ruleSetsShape = (z: Zod) => z.array(ruleSetShape());

export const ruleSetRoutes = {
  list: route('GET /', {
    summary: 'List the stored rule sets',
    needs: 'viewer',
    query: { limit: bound(), after: text(/^/, 'one name') },
    answer: ruleSetsShape,
    responses: { 200: ALL },
    async handle({ query: { limit, after } }, { replica }) {
      await replica.refresh();
      const ruleSets = await replica.ruleSets.list();
      const start =
        after === undefined ? 0 : ruleSets.findLastIndex(({ name }) => name <= after) + 1;
      return jsonList(ruleSets.slice(start, start + limit), ({ source }) => source);
    },
  }),

  create: route('POST /', {
    summary: 'Add one rule set or a list, all or nothing',
    needs: 'author',
    body: (z) => z.xor([ruleSetShape(), ruleSetsShape(z)]),
    answer: ruleSetsShape,
    responses: LIST_SAVED,
    async handle({ request, write }, services) {
      const ruleSets = await services.writer.load(await readBody(request));
      await services.writer.create(ruleSets, unconditional(await write()));
      return listSaved(request, services);
    },
  }),

  saveAll: route('PUT /', {
    summary: 'Save a list of rule sets, all or nothing',
    needs: 'author',
    query: { prune: FLAG },
    body: ruleSetsShape,
    answer: ruleSetsShape,
    responses: LIST_SAVED,
    async handle({ request, write, query: { prune } }, services) {
      const ruleSets = await services.writer.load(await readBody(request));
      await services.writer.saveAll(ruleSets, prune, unconditional(await write()));
      return listSaved(request, services);
    },
  }),

  fixed: route('GET /fixed', {
    summary: 'List the fixed rule sets, if the `showFixed` option allows it',
    needs: 'viewer',
    answer: (z) => z.array(z.object({ ruleSet: ruleSetShape(), file: z.string().nullable() })),
    responses: { 200: 'In the order in which they were added. Without `showFixed`, none' },
    handle: (_, { engine, settings, validator }) =>
      jsonList(settings.showFixed ? [...engine.active.fixed.values()] : [], ({ ruleSet }) => ({
        ruleSet: ruleSet.source,
        file: validator.fileOf(ruleSet) ?? null,
      })),
  }),

  get: route('GET /rule-sets/:name', {
    summary: 'Read a rule set',
    needs: 'viewer',
    answer: ruleSetShape,
    responses: { 200: ONE, 404: UNKNOWN },
    async handle({ request }, { replica, engine, settings }) {
      const name = request.params.name!;
      await replica.refresh();
      const stored = replica.ruleSets.get(name);
      if (stored) return json(stored.source, { revision: replica.revisionOf(name) });
      const fixed = settings.showFixed && engine.active.fixed.get(name);
      if (!fixed) throw new NotStoredError(name);
      return json(fixed.ruleSet.source);
    },
  }),

  save: route('PUT /rule-sets/:name', {
    summary: 'Add or replace a rule set',
    needs: 'author',
    conditional: true,
    body: ruleSetShape,
    answer: ruleSetShape,
    responses: { 200: ONE, 201: ONE, 409: TAKEN },
    async handle({ request, write }, { writer }) {
      const ruleSet = await writer.loadOne(await readBody(request), request.params.name);
      const { revision, created } = await writer.save(ruleSet, await write());
      return json(ruleSet.source, { status: created ? 201 : 200, revision: revision.revision });
    },
  }),

  remove: route('DELETE /rule-sets/:name', {
    summary: 'Delete a rule set',
    needs: 'author',
    conditional: true,
    responses: { 204: 'Deleted', 404: UNKNOWN },
    async handle({ request, write }, { writer }) {
      await writer.remove(request.params.name!, await write());
      return NO_CONTENT;
    },
  }),

  revisions: route('GET /rule-sets/:name/revisions', {
    summary: 'List the revisions of a rule set',
    needs: 'viewer',
    query: { limit: bound(), before: bound() },
    answer: (z) =>
      z.array(
        z.object({
          revision: z.int(),
          at: z.string(),
          author: z.string().nullable(),
          ruleSet: ruleSetShape().nullable(),
        }),
      ),
    responses: { 200: 'Newest first', 404: UNKNOWN },
    handle({ request, query }, { writer }) {
      const revisions = knownHistory(writer, request.params.name!, query, 'rule set');
      return jsonList(revisions, ({ revision, at, author, ruleSet }) => ({
        revision,
        at,
        author: author ?? null,
        ruleSet,
      }));
    },
  }),

  rollback: route('POST /rule-sets/:name/rollback', {
    summary: 'Save an earlier revision as a new one',
    needs: 'author',
    conditional: true,
    fields: (z) => z.object({ revision: z.int().min(1) }),
    answer: ruleSetShape,
    responses: { 200: ONE, 204: 'Deleted, as in that revision', 404: UNKNOWN },
    async handle({ request, fields, write }, { writer }) {
      const { revision: to } = await fields();
      const { ruleSet, revision } = await writer.rollback(request.params.name!, to, await write());
      return ruleSet ? json(ruleSet, { revision }) : NO_CONTENT;
    },
  }),
};

/** Ignoring the header would give a safety that is not there. */
function unconditional(write: Write): Write {
  if (write.precondition)
    throw badRequest('', 'If-Match and If-None-Match work only on /rule-sets/NAME');
  return write;
}

async function listSaved(request: HttpRequest, { replica }: AdminServices) {
  if (/\breturn\s*=\s*"?minimal\b/i.test(String(request.headers.prefer))) return NO_CONTENT;
  return jsonList(await replica.ruleSets.list(), ({ source }) => source);
}
