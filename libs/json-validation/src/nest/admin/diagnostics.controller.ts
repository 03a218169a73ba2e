import { Get, Post, Req, Res } from '@nestjs/common';
import { messageOf } from '../../base/issues/message-of.js';
import { asJson } from '../../base/json/as-json.js';
import { quote } from '../../base/json/quote.js';
import { zod } from '../../base/libraries/libraries.js';
import { Slices } from '../../base/runtime/slices.js';
import { DocumentFault, documentsOf } from '../../engine/evaluation/documents.js';
import type { Explanation } from '../../engine/evaluation/verdict.js';
import { Engine } from '../../engine/validator/engine.js';
import { loadDrafts } from '../../engine/validator/load-drafts.js';
import { bodyPlace, type Place } from '../../language/paths/place.js';
import { Replica } from '../../storage/replica.js';
import { Handlers } from '../handlers/handlers.js';
import { Activity } from '../host/activity.js';
import { Lifecycle } from '../host/lifecycle.js';
import { Documented, listOf, objectOf, Tagged, TEXT, VIOLATION } from '../host/openapi.js';
import { Telemetry } from '../host/telemetry.js';
import type { HttpRequest } from '../transports/http-request.js';
import { readFieldsOf } from './admin-body.js';
import { BOOLEAN, DENIED, INTEGER, INVALID, ISSUES, OBJECT, ruleSetDocs } from './admin-docs.js';
import { badRequest } from './admin-errors.js';
import { AdminHttp } from './admin-http.js';
import { AdminsOnly } from './admission.js';

/** The routes that say what the rules do, and change nothing. */
@Tagged()
@AdminsOnly()
export class DiagnosticsController {
  constructor(
    private readonly http: AdminHttp,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly lifecycle: Lifecycle,
    private readonly telemetry: Telemetry,
    private readonly activity: Activity,
    private readonly decorated: Handlers,
  ) {}

  @Post('check')
  @Documented(() => ({
    summary: 'Explain a payload against the live rule sets or against drafts',
    body: objectOf(
      {
        payload: {},
        context: {},
        scopes: listOf(TEXT),
        handler: TEXT,
        ruleSets: listOf(ruleSetDocs()),
      },
      ['payload'],
    ),
    responses: {
      200: {
        description: 'The verdict and its explanation',
        schema: objectOf({
          valid: BOOLEAN,
          violations: listOf(VIOLATION),
          audited: listOf(VIOLATION),
          ruleSets: listOf(OBJECT),
        }),
      },
      ...INVALID,
      ...DENIED,
    },
  }))
  async check(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const z = zod();
    const { payload, context, scopes, handler, ruleSets } = await readFieldsOf(
      request,
      z.object({
        payload: z.unknown().nonoptional(),
        context: z.unknown().optional(),
        scopes: z.array(z.string().min(1)).optional(),
        handler: z.string().optional(),
        ruleSets: z.array(z.unknown()).optional(),
      }),
    );
    try {
      asJson(context);
    } catch (error) {
      throw badRequest('/context', messageOf(error));
    }
    // A draft whose tests still fail is just what somebody wants to try.
    const drafts =
      ruleSets && (await loadDrafts(ruleSets, this.engine, { tested: false, at: '/ruleSets' }));
    if (handler === undefined)
      return this.http.json(
        response,
        await this.engine.explain(payload, { context, scopes }, { drafts }),
      );

    const found = this.decorated.all().find(({ name }) => name === handler);
    if (!found)
      throw badRequest(
        '/handler',
        `there is no handler ${quote(handler)}; GET /handlers lists them`,
      );
    if (scopes) throw badRequest('/scopes', 'cannot stand beside `handler`, which has its own');
    const documents = documentsOf(found.placement, this.engine.open(payload));
    if (documents instanceof DocumentFault) throw badRequest('/payload', documents.message);
    const explain = (document: Place) =>
      this.engine.explain(document.value, { context, scopes: found.scopes }, { drafts, document });
    this.http.json(response, await explainWorst(documents ?? [bodyPlace(payload)], explain));
  }

  @Get('status')
  @Documented(() => ({
    summary: 'The state of this instance',
    responses: {
      200: {
        description: 'Its revision, its broken rule sets and its counters',
        schema: objectOf(
          {
            revision: INTEGER,
            syncedAt: TEXT,
            stale: BOOLEAN,
            cause: TEXT,
            broken: listOf(objectOf({ name: TEXT, issues: ISSUES })),
            unusedScopes: listOf(TEXT),
            counters: OBJECT,
            activity: {},
          },
          ['revision', 'syncedAt', 'stale', 'broken', 'unusedScopes', 'counters'],
        ),
      },
      ...DENIED,
    },
  }))
  async status(@Res() response: unknown): Promise<void> {
    const { revision, syncedAt, stale, failure } = this.replica;
    const stored = await this.replica.ruleSets.list();
    const { active } = this.engine;
    this.http.json(response, {
      revision,
      syncedAt,
      stale,
      cause: failure?.reason,
      broken: stored
        .filter(({ issues }) => issues.length > 0)
        .map(({ name, issues }) => ({ name, issues })),
      unusedScopes: this.lifecycle.unusedScopes,
      counters: this.telemetry.counters([
        ...active.fixed.values(),
        ...stored.flatMap(({ name }) => active.stored.get(name) ?? []),
      ]),
      activity: this.activity.state,
    });
  }
}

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
