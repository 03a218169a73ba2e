import { Get, Post, Req, Res, UseFilters, UseGuards } from '@nestjs/common';
import { messageOf } from '../../issues/message-of.js';
import { asJson } from '../../json/as-json.js';
import { zod } from '../../libraries/libraries.js';
import { Replica } from '../../storage/replica.js';
import { RuleSetWriter } from '../../storage/rule-set-writer.js';
import { Engine } from '../../validator/engine.js';
import type { HttpRequest } from '../http-request.js';
import { Lifecycle } from '../lifecycle.js';
import { Documented, listOf, objectOf, Tagged, TEXT, VIOLATION } from '../openapi.js';
import { Telemetry } from '../telemetry.js';
import { readFieldsOf } from './admin-body.js';
import { BOOLEAN, DENIED, INTEGER, INVALID, ISSUES, OBJECT, ruleSetDocs } from './admin-docs.js';
import { AdminErrorFilter } from './admin-error.filter.js';
import { badRequest } from './admin-errors.js';
import { AdminHttp } from './admin-http.js';
import { AdminGuard } from './admin.guard.js';

/** The routes that say what the rules do, and change nothing. */
@Tagged()
@UseGuards(AdminGuard)
@UseFilters(AdminErrorFilter)
export class DiagnosticsController {
  constructor(
    private readonly http: AdminHttp,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly writer: RuleSetWriter,
    private readonly lifecycle: Lifecycle,
    private readonly telemetry: Telemetry,
  ) {}

  @Post('check')
  @Documented(() => ({
    summary: 'Explain a payload against the live rule sets or against drafts',
    body: objectOf(
      { payload: {}, context: {}, scopes: listOf(TEXT), ruleSets: listOf(ruleSetDocs()) },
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
    const { payload, context, scopes, ruleSets } = await readFieldsOf(
      request,
      z.object({
        payload: z.unknown().nonoptional(),
        context: z.unknown().optional(),
        scopes: z.array(z.string().min(1)).optional(),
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
      ruleSets && (await this.writer.load(ruleSets, { tested: false, at: '/ruleSets' }));
    this.http.json(response, await this.engine.explain(payload, { context, scopes }, { drafts }));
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
          },
          ['revision', 'syncedAt', 'stale', 'broken', 'unusedScopes', 'counters'],
        ),
      },
      ...DENIED,
    },
  }))
  async status(@Res() response: unknown): Promise<void> {
    const { revision, syncedAt, stale, failure } = this.replica;
    const stored = await this.replica.list();
    const fixed = Array.from(this.engine.active.fixed.values(), ({ ruleSet }) => ruleSet);
    this.http.json(response, {
      revision,
      syncedAt,
      stale,
      cause: failure?.reason,
      broken: stored
        .filter(({ issues }) => issues.length > 0)
        .map(({ name, issues }) => ({ name, issues })),
      unusedScopes: this.lifecycle.unusedScopes,
      counters: this.telemetry.counters([...fixed, ...stored]),
    });
  }
}
