import { Get, Post, Req, Res } from '@nestjs/common';
import type { ActivityLog } from '../../activity/activity-log.js';
import { impactOf } from '../../activity/impact.js';
import { OUTCOMES, type Sample } from '../../activity/records.js';
import { documentsIn } from '../../activity/replay.js';
import { quote } from '../../base/json/quote.js';
import { zod } from '../../base/libraries/libraries.js';
import { Engine } from '../../engine/validator/engine.js';
import { loadDrafts } from '../../engine/validator/load-drafts.js';
import { Replica } from '../../storage/replica.js';
import { Activity } from '../host/activity.js';
import { Documented, listOf, objectOf, Tagged, TEXT } from '../host/openapi.js';
import type { HttpRequest } from '../transports/http-request.js';
import { readFieldsOf } from './admin-body.js';
import { DENIED, inQuery, INTEGER, INVALID, OBJECT, ruleSetDocs } from './admin-docs.js';
import { adminError, badRequest } from './admin-errors.js';
import { AdminHttp, queryOf } from './admin-http.js';
import { AdminsOnly } from './admission.js';

const PRINTABLE = /^[!-~]{1,100}$/;
const OFF = { 404: { description: 'The `activity` option is false' } };

/** The routes that show what the rules have done, and what a change would do. */
@Tagged()
@AdminsOnly()
export class ActivityController {
  constructor(
    private readonly http: AdminHttp,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly activity: Activity,
  ) {}

  @Get('activity')
  @Documented(() => ({
    summary: 'List refusals, audit findings and errors, newest first',
    parameters: [
      ...['id', 'ruleSet', 'handler', 'before'].map((name) => inQuery(name, TEXT)),
      inQuery('outcome', { ...TEXT, enum: OUTCOMES }),
      inQuery('limit', INTEGER),
    ],
    responses: {
      200: { description: 'The events', schema: listOf(OBJECT) },
      ...INVALID,
      ...DENIED,
      ...OFF,
    },
  }))
  async events(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const events = logOf(this.activity).find('events', {
      id: queryOf(request, 'id', PRINTABLE, 'the id of an event')?.toLowerCase(),
      before: queryOf(
        request,
        'before',
        /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/,
        'the id of an event',
      ),
      outcome: queryOf(
        request,
        'outcome',
        /^(?:refused|audited|error)$/,
        `one of ${OUTCOMES.join(', ')}`,
      ),
      ruleSet: queryOf(request, 'ruleSet', /[^]/, 'one name'),
      handler: queryOf(request, 'handler', /[^]/, 'one name'),
      limit: limitOf(request),
    });
    await this.http.jsonList(response, events, (text) => JSON.parse(text));
  }

  @Get('activity/sample')
  @Documented(() => ({
    summary: 'Give the documents of the sampled requests as JSON Lines, newest first',
    parameters: [inQuery('limit', INTEGER), inQuery('handler', TEXT)],
    responses: { 200: { description: 'One document on each line' }, ...INVALID, ...DENIED, ...OFF },
  }))
  async sample(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const search = {
      limit: limitOf(request),
      handler: queryOf(request, 'handler', /[^]/, 'one name'),
    };
    await this.http.jsonLines(
      response,
      documentsFrom(logOf(this.activity).find('samples', search), this.engine),
    );
  }

  @Post('impact')
  @Documented(() => ({
    summary: 'Replay the sampled requests as if these rule sets were saved, and those removed',
    body: { type: 'object', properties: { ruleSets: listOf(ruleSetDocs()), remove: listOf(TEXT) } },
    responses: {
      200: {
        description: 'How many verdicts would change, with examples',
        schema: objectOf({
          sampled: INTEGER,
          newlyRefused: INTEGER,
          newlyPassed: INTEGER,
          unknown: INTEGER,
          examples: listOf(OBJECT),
        }),
      },
      ...INVALID,
      ...DENIED,
      ...OFF,
    },
  }))
  async impact(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const z = zod();
    const { ruleSets = [], remove = [] } = await readFieldsOf(
      request,
      z.object({
        ruleSets: z.array(z.unknown()).optional(),
        remove: z.array(z.string()).optional(),
      }),
    );
    const samples = logOf(this.activity).find('samples', { limit: Infinity });
    const drafts = await loadDrafts(ruleSets, this.engine, { tested: false, at: '/ruleSets' });
    const { stored, fixed } = this.engine.active;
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
    const revisionOf = (name: string) => this.replica.revisionOf(name);
    this.http.json(response, await impactOf({ drafts, remove, revisionOf }, samples, this.engine));
  }
}

function logOf({ log }: Activity): ActivityLog {
  if (!log) throw adminError(404, 'No activity is kept, because the `activity` option is false');
  return log;
}

function limitOf(request: HttpRequest): number {
  return Number(queryOf(request, 'limit', /^[1-9]\d*$/, 'a whole number above 0') ?? Infinity);
}

async function* documentsFrom(samples: AsyncIterable<string>, engine: Engine): AsyncGenerator {
  for await (const text of samples) {
    const sample = JSON.parse(text) as Sample;
    for (const { value } of documentsIn(sample, engine.open(sample.payload)) ?? [])
      if (value !== undefined) yield value;
  }
}
