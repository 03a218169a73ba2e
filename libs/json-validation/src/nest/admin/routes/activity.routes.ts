// The routes that show what the rules have done, and what a change would do.

import type { ActivityLog } from '../../../activity/activity-log.js';
import { impactOf } from '../../../activity/impact.js';
import { OUTCOMES, type ActivityEvent, type Sample } from '../../../activity/records.js';
import { documentsIn } from '../../../activity/replay.js';
import { quote } from '../../../base/json/quote.js';
import type { Engine } from '../../../engine/validator/engine.js';
import { loadDrafts } from '../../../engine/validator/load-drafts.js';
import type { LoadedRuleSet } from '../../../language/rule-sets/load-rule-set.js';
import type { Activity } from '../../host/activity.js';
import { adminError, badRequest } from '../admin-errors.js';
import { FIXED_LIST, loadDraftLists } from '../draft-lists.js';
import { bound, oneOf, text } from '../query-parameters.js';
import { json, jsonLines, jsonList } from '../reply.js';
import { draftListsShape, objectShape, ruleSetShape } from '../route-docs.js';
import { route } from '../route.js';

const NAME = text(/[^]/, 'one name');
const LIMIT = bound('a whole number above 0');
const OFF = 'The `activity` option is false';

export const activityRoutes = {
  events: route('GET /activity', {
    summary: 'List refusals, audit findings and errors, newest first',
    needs: 'viewer',
    query: {
      id: text(/^[!-~]{1,100}$/, 'the id of an event'),
      ruleSet: NAME,
      handler: NAME,
      before: text(/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/, 'the id of an event'),
      outcome: oneOf(OUTCOMES),
      limit: LIMIT,
    },
    answer: (z) => z.array(objectShape()),
    responses: { 200: 'The events', 404: OFF },
    handle(call, { activity }) {
      const log = logOf(activity);
      const { id, ...filters } = call.query;
      const events = log.find('events', { ...filters, id: id?.toLowerCase() });
      return jsonList(events, (event) => JSON.parse(event) as ActivityEvent);
    },
  }),

  sample: route('GET /activity/sample', {
    summary: 'Give the documents of the sampled requests as JSON Lines, newest first',
    needs: 'viewer',
    query: { limit: LIMIT, handler: NAME },
    responses: { 200: 'One document on each line', 404: OFF },
    handle: ({ query }, { activity, engine }) =>
      jsonLines(documentsFrom(logOf(activity).find('samples', query), engine)),
  }),

  impact: route('POST /impact', {
    summary:
      'Replay the sampled requests as if these rule sets and lists were saved, and those rule sets removed',
    needs: 'viewer',
    fields: (z) =>
      z.object({
        ruleSets: z.array(ruleSetShape()).optional(),
        remove: z.array(z.string()).optional(),
        lists: draftListsShape(z).optional(),
      }),
    answer: (z) =>
      z.object({
        sampled: z.int(),
        newlyRefused: z.int(),
        newlyPassed: z.int(),
        unknown: z.int(),
        examples: z.array(objectShape()),
        notKept: z.array(z.string()).optional(),
      }),
    responses: { 200: 'How many verdicts would change, with examples', 404: OFF },
    async handle({ fields }, services) {
      const { activity, engine, replica } = services;
      const { ruleSets = [], remove = [], lists: draftLists } = await fields();
      const samples = logOf(activity).find('samples', { limit: Infinity });
      const lists = await loadDraftLists(draftLists, services);
      const fixedList = [...lists.values()].findIndex(({ kind }) => kind === 'fixed');
      if (fixedList >= 0) throw badRequest(`/lists/${fixedList}/name`, FIXED_LIST);
      const drafts = await loadDrafts(ruleSets, engine, { tested: false, lists, at: '/ruleSets' });
      const { stored, fixed } = engine.active;
      const missing = remove.findIndex((name) => !stored.has(name));
      if (missing >= 0)
        throw badRequest(
          `/remove/${missing}`,
          `there is no stored rule set ${quote(remove[missing])}`,
        );
      const taken = drafts.findIndex(({ name }) => fixed.has(name));
      if (taken >= 0)
        throw badRequest(
          `/ruleSets/${taken}/name`,
          'belongs to a fixed rule set, which only a deploy can change',
        );
      const revisionOf = ({ name, lists: used }: LoadedRuleSet) =>
        Math.max(
          fixed.has(name) ? 0 : replica.revisionOf(name),
          ...used.map((list) => replica.lists.revisionOf(list)),
        );
      return json(await impactOf({ drafts, remove, lists, revisionOf }, samples, engine));
    },
  }),
};

function logOf({ log }: Activity): ActivityLog {
  if (!log) throw adminError(404, 'No activity is kept, because the `activity` option is false');
  return log;
}

async function* documentsFrom(samples: AsyncIterable<string>, engine: Engine): AsyncGenerator {
  for await (const stored of samples) {
    const sample = JSON.parse(stored) as Sample;
    for (const { value } of documentsIn(sample, engine.open(sample.payload)) ?? [])
      if (value !== undefined) yield value;
  }
}
