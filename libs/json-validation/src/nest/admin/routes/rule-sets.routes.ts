// The routes that read and change the stored rule sets.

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
import { writeOf } from '../write-of.js';

const ONE = 'The rule set, with its revision as the ETag';
const ALL = 'The stored rule sets, by name';
const UNKNOWN = 'No such rule set or revision';
const TAKEN = 'The name is taken';
const LIST_SAVED = { 200: ALL, 204: 'Saved, with Prefer: return=minimal', 409: TAKEN };
const ruleSetsShape = (z: Zod) => z.array(ruleSetShape());

export const ruleSetRoutes = {
  list: route('GET /', {
    summary: 'List the stored rule sets',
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
    body: (z) => z.xor([ruleSetShape(), ruleSetsShape(z)]),
    answer: ruleSetsShape,
    responses: LIST_SAVED,
    async handle({ request }, services) {
      const ruleSets = await services.writer.load(await readBody(request));
      await services.writer.create(ruleSets, await listWrite(request, services));
      return listSaved(request, services);
    },
  }),

  saveAll: route('PUT /', {
    summary: 'Save a list of rule sets, all or nothing',
    query: { prune: FLAG },
    body: ruleSetsShape,
    answer: ruleSetsShape,
    responses: LIST_SAVED,
    async handle({ request, query: { prune } }, services) {
      const ruleSets = await services.writer.load(await readBody(request));
      await services.writer.saveAll(ruleSets, prune, await listWrite(request, services));
      return listSaved(request, services);
    },
  }),

  get: route('GET /rule-sets/:name', {
    summary: 'Read a rule set',
    answer: ruleSetShape,
    responses: { 200: ONE, 404: UNKNOWN },
    async handle({ request }, { replica }) {
      const name = request.params.name!;
      await replica.refresh();
      const ruleSet = replica.ruleSets.get(name);
      if (!ruleSet) throw new NotStoredError(name);
      return json(ruleSet.source, { revision: replica.revisionOf(name) });
    },
  }),

  save: route('PUT /rule-sets/:name', {
    summary: 'Add or replace a rule set',
    conditional: true,
    body: ruleSetShape,
    answer: ruleSetShape,
    responses: { 200: ONE, 201: ONE, 409: TAKEN },
    async handle({ request }, { writer, settings }) {
      const ruleSet = await writer.loadOne(await readBody(request), request.params.name);
      const { revision, created } = await writer.save(ruleSet, await writeOf(request, settings));
      return json(ruleSet.source, { status: created ? 201 : 200, revision: revision.revision });
    },
  }),

  remove: route('DELETE /rule-sets/:name', {
    summary: 'Delete a rule set',
    conditional: true,
    responses: { 204: 'Deleted', 404: UNKNOWN },
    async handle({ request }, { writer, settings }) {
      await writer.remove(request.params.name!, await writeOf(request, settings));
      return NO_CONTENT;
    },
  }),

  revisions: route('GET /rule-sets/:name/revisions', {
    summary: 'List the revisions of a rule set',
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
    conditional: true,
    fields: (z) => z.object({ revision: z.int().min(1) }),
    answer: ruleSetShape,
    responses: { 200: ONE, 204: 'Deleted, as in that revision', 404: UNKNOWN },
    async handle({ request, fields }, { writer, settings }) {
      const { revision: to } = await fields();
      const write = await writeOf(request, settings);
      const { ruleSet, revision } = await writer.rollback(request.params.name!, to, write);
      return ruleSet ? json(ruleSet, { revision }) : NO_CONTENT;
    },
  }),
};

/** Ignoring the header would give a safety that is not there. */
async function listWrite(request: HttpRequest, { settings }: AdminServices): Promise<Write> {
  const write = await writeOf(request, settings);
  if (write.precondition)
    throw badRequest('', 'If-Match and If-None-Match work only on /rule-sets/NAME');
  return write;
}

async function listSaved(request: HttpRequest, { replica }: AdminServices) {
  if (/\breturn\s*=\s*"?minimal\b/i.test(String(request.headers.prefer))) return NO_CONTENT;
  return jsonList(await replica.ruleSets.list(), ({ source }) => source);
}
