// The routes that read and change the shared lists.

import { quote } from '../../../base/json/quote.js';
import type { Zod } from '../../../base/libraries/libraries.js';
import { compareNames } from '../../../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../../../engine/validator/engine.js';
import { LIST_TYPE_NAMES } from '../../../language/lists/list-types.js';
import type { LoadedList } from '../../../language/lists/load-list.js';
import { NotStoredError } from '../../../storage/store-errors.js';
import { readBody } from '../admin-body.js';
import { adminError, badRequest } from '../admin-errors.js';
import { pageOf } from '../entry-page.js';
import { knownHistory } from '../known-history.js';
import { bound, text } from '../query-parameters.js';
import { json, jsonList, jsonWithEntries, NO_CONTENT } from '../reply.js';
import { entriesShape, listPatchShape, listShape } from '../route-docs.js';
import { route } from '../route.js';

const SUMMARY = 'The list without its entries, with its revision as the ETag';
const UNKNOWN = 'No such stored list or revision';
const CONFLICT = 'The list is fixed or declared, or rule sets use it';
const TOO_LARGE = 'The body is too large';

const summaryShape = (z: Zod) =>
  z.object({
    name: z.string(),
    type: z.enum(LIST_TYPE_NAMES),
    description: z.string().optional(),
    size: z.int().nullable(),
    fixed: z.boolean(),
    usedBy: z.array(z.string()),
  });

export const listRoutes = {
  lists: route('GET /lists', {
    summary: 'List the shared lists, without their entries',
    needs: 'viewer',
    answer: (z) => z.array(summaryShape(z)),
    responses: { 200: 'By name. `size` is null for a list that could not be loaded' },
    async handle(_, { engine, replica }) {
      await replica.refresh();
      const users = usersByList(engine);
      const lists = engine.lists.all().sort((a, b) => compareNames(a.name, b.name));
      return jsonList(lists, (list) => summaryOf(list, users));
    },
  }),

  getList: route('GET /lists/:name', {
    summary: 'Read a list, or a page of its entries',
    needs: 'viewer',
    query: { q: text(/^/, 'one text'), limit: bound(), after: text(/^/, 'one value') },
    answer: listShape,
    responses: {
      200: 'The list with its entries ordered by value, and its revision as the ETag',
      404: UNKNOWN,
      503: 'Its entries could not be loaded',
    },
    async handle({ request, query }, { engine, replica, settings }) {
      const name = request.params.name!;
      await replica.refresh();
      const list = engine.lists.get(name);
      const isFixed = list?.kind === 'fixed';
      const revision = isFixed ? 0 : replica.lists.revisionOf(name);
      if (isFixed && !settings.showFixed)
        throw adminError(404, `The list ${quote(name)} is fixed, so its entries are not shown`);
      if (!list && revision === 0) throw new NotStoredError(name, undefined, 'list');
      if (!list?.entries)
        throw adminError(503, `The list ${quote(name)} could not be loaded; GET /status says why`);
      const { type, description } = list;
      const after = type === 'number' ? asNumber(query.after) : query.after;
      const entries = await pageOf(list.entries, { ...query, after }, engine.limits);
      return jsonWithEntries({ name, type, description }, entries, revision);
    },
  }),

  saveList: route('PUT /lists/:name', {
    summary: 'Add or replace a list. Without `entries`, those that are stored stay',
    needs: 'author',
    conditional: true,
    takesEntries: true,
    body: listShape,
    answer: summaryShape,
    responses: { 200: SUMMARY, 201: SUMMARY, 409: CONFLICT, 413: TOO_LARGE },
    async handle({ request, write }, { listWriter, engine }) {
      const list = await listWriter.load(await readBody(request), request.params.name);
      const { revision, change } = await listWriter.save(list, await write());
      return written(list.name, engine, { revision, status: change === 'created' ? 201 : 200 });
    },
  }),

  changeList: route('PATCH /lists/:name', {
    summary: 'Add and remove entries',
    needs: 'author',
    conditional: true,
    takesEntries: true,
    fields: listPatchShape,
    answer: summaryShape,
    responses: {
      200: SUMMARY,
      404: UNKNOWN,
      409: 'The list is fixed, or could not be loaded',
      413: TOO_LARGE,
    },
    async handle({ request, fields, write }, { listWriter, engine }) {
      const name = request.params.name!;
      const patch = await fields();
      const { revision } = await listWriter.change(name, patch, await write());
      return written(name, engine, { revision });
    },
  }),

  removeList: route('DELETE /lists/:name', {
    summary: 'Delete a list',
    needs: 'author',
    conditional: true,
    responses: { 204: 'Deleted', 404: UNKNOWN, 409: CONFLICT },
    async handle({ request, write }, { listWriter }) {
      await listWriter.remove(request.params.name!, await write());
      return NO_CONTENT;
    },
  }),

  listRevisions: route('GET /lists/:name/revisions', {
    summary: 'List who added and removed what',
    needs: 'viewer',
    query: { limit: bound(), before: bound() },
    answer: (z) =>
      z.array(
        z.object({
          revision: z.int(),
          at: z.string(),
          author: z.string().nullable(),
          change: z.enum(['created', 'changed', 'deleted']),
          type: z.enum(LIST_TYPE_NAMES).optional(),
          description: z.string().optional(),
          size: z.int().optional(),
          addedCount: z.int().optional(),
          removedCount: z.int().optional(),
          added: entriesShape().optional(),
          removed: entriesShape().optional(),
          damaged: z.literal(true).optional(),
        }),
      ),
    responses: {
      200: 'Newest first. Of a large change, `added` and `removed` have only the first entries',
      404: UNKNOWN,
    },
    handle: ({ request, query }, { listWriter }) =>
      jsonList(knownHistory(listWriter, request.params.name!, query, 'list'), (one) => one),
  }),

  rollbackList: route('POST /lists/:name/rollback', {
    summary: 'Save an earlier revision of a list as a new one',
    needs: 'author',
    conditional: true,
    fields: (z) => z.object({ revision: z.int().min(1) }),
    answer: summaryShape,
    responses: { 200: SUMMARY, 204: 'Deleted, as in that revision', 404: UNKNOWN, 409: CONFLICT },
    async handle({ request, fields, write }, { listWriter, engine }) {
      const name = request.params.name!;
      const { revision: to } = await fields();
      const { revision } = await listWriter.rollback(name, to, await write());
      return written(name, engine, { revision });
    },
  }),
};

function asNumber(after: string | undefined): number | undefined {
  if (after === undefined) return undefined;
  if (after.trim() !== '' && Number.isFinite(Number(after))) return Number(after);
  throw badRequest('', 'the query parameter `after` must be a number, as the entries are');
}

function usersByList({ active }: Engine): Map<string, string[]> {
  const users = new Map<string, string[]>();
  for (const origin of [active.fixed, active.stored])
    for (const { ruleSet } of origin.values())
      for (const list of ruleSet.lists) {
        if (!users.has(list)) users.set(list, []);
        users.get(list)!.push(ruleSet.name);
      }
  return users;
}

function summaryOf(
  { name, type, description, entries, kind }: LoadedList,
  users: Map<string, string[]>,
) {
  const usedBy = users.get(name)?.sort() ?? [];
  return { name, type, description, size: entries?.size ?? null, fixed: kind === 'fixed', usedBy };
}

function written(name: string, engine: Engine, options: { revision: number; status?: number }) {
  const list = engine.lists.get(name);
  return list ? json(summaryOf(list, usersByList(engine)), options) : NO_CONTENT;
}
