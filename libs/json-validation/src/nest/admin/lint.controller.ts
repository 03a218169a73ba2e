import { Get, Post, Req, Res } from '@nestjs/common';
import { zod } from '../../base/libraries/libraries.js';
import { Engine } from '../../engine/validator/engine.js';
import { loadDrafts } from '../../engine/validator/load-drafts.js';
import { isInScope, type LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { WARNING_CODES } from '../../language/rule-sets/rule-set.js';
import { Replica } from '../../storage/replica.js';
import { Handlers } from '../handlers/handlers.js';
import { Linter } from '../host/linter.js';
import { Documented, listOf, objectOf, Tagged, TEXT } from '../host/openapi.js';
import { sentBytes, type HttpRequest } from '../transports/http-request.js';
import { readFieldsOf } from './admin-body.js';
import { BOOLEAN, DENIED, INVALID, OBJECT, ruleSetDocs } from './admin-docs.js';
import { AdminHttp } from './admin-http.js';
import { AdminsOnly } from './admission.js';

const WARNING = objectOf({
  ruleSet: TEXT,
  pointer: TEXT,
  code: { ...TEXT, enum: WARNING_CODES },
  message: TEXT,
});

/** The routes that help to write a rule set: what it will run on, and what looks wrong in it. */
@Tagged()
@AdminsOnly()
export class LintController {
  constructor(
    private readonly http: AdminHttp,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly linter: Linter,
    private readonly decorated: Handlers,
  ) {}

  @Post('lint')
  @Documented(() => ({
    summary: 'Find likely mistakes in drafts, or in the live rule sets',
    body: { type: 'object', properties: { ruleSets: listOf(ruleSetDocs()) } },
    responses: {
      200: { description: 'The warnings', schema: objectOf({ warnings: listOf(WARNING) }) },
      ...INVALID,
      ...DENIED,
    },
  }))
  async lint(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const z = zod();
    const fields = z.object({ ruleSets: z.array(z.unknown()).optional() });
    const { ruleSets } = sentBytes(request)
      ? await readFieldsOf(request, fields, { keepsSpellings: true })
      : {};
    if (!ruleSets) return this.http.json(response, { warnings: await this.linter.lintLive() });
    // A warning may be the very reason why a draft's tests fail.
    const drafts = await loadDrafts(ruleSets, this.engine, { tested: false, at: '/ruleSets' });
    const written = drafts.map((loaded, index) => ({ loaded, value: ruleSets[index] }));
    this.http.json(response, { warnings: await this.linter.lintDrafts(written) });
  }

  @Get('handlers')
  @Documented(() => ({
    summary: 'List the decorated handlers, and the rule sets that apply to each',
    responses: {
      200: {
        description: '`schema` is the JSON Schema of the checked document',
        schema: listOf(
          objectOf({
            name: TEXT,
            route: TEXT,
            scopes: listOf(TEXT),
            schema: { ...OBJECT, nullable: true },
            ruleSets: listOf(objectOf({ name: TEXT, mode: TEXT, fixed: BOOLEAN })),
          }),
        ),
      },
      ...DENIED,
    },
  }))
  async handlers(@Res() response: unknown): Promise<void> {
    const stored = await this.replica.ruleSets.list();
    const fixed = Array.from(this.engine.active.fixed.values(), ({ ruleSet }) => ruleSet);
    await this.http.jsonList(response, this.decorated.all(), ({ name, route, scopes, schema }) => {
      const applying = (ruleSets: readonly LoadedRuleSet[]) =>
        ruleSets
          .filter((ruleSet) => isInScope(ruleSet, scopes))
          .map((one) => ({ name: one.name, mode: one.mode, fixed: ruleSets === fixed }));
      const ruleSets = [...applying(fixed), ...applying(stored)];
      return { name, route, scopes, schema: schema ?? null, ruleSets };
    });
  }
}
