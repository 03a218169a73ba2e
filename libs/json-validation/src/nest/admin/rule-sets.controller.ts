import { Delete, Get, Post, Put, Req, Res } from '@nestjs/common';
import { zod } from '../../base/libraries/libraries.js';
import type { HistoryRange } from '../../storage/history.js';
import { Replica } from '../../storage/replica.js';
import { RuleSetWriter, type Write } from '../../storage/rule-set-writer.js';
import type { Revision } from '../../storage/rule-set.repository.js';
import { NotStoredError } from '../../storage/store-errors.js';
import { Documented, listOf, objectOf, Tagged, TEXT } from '../host/openapi.js';
import type { HttpRequest } from '../transports/http-request.js';
import { readBody, readFieldsOf } from './admin-body.js';
import { BOOLEAN, DENIED, inQuery, INTEGER, INVALID, ruleSetDocs } from './admin-docs.js';
import { badRequest } from './admin-errors.js';
import { AdminHttp, queryOf } from './admin-http.js';
import { AdminsOnly } from './admission.js';

const NAME = { name: 'name', in: 'path', required: true, schema: TEXT };
const IF_MATCH = { name: 'If-Match', in: 'header', required: false, schema: TEXT };
const MINIMAL = { 204: { description: 'Saved, with Prefer: return=minimal' } };
const UNKNOWN = { 404: { description: 'No such rule set or revision' } };
const TAKEN = { 409: { description: 'The name is taken' } };
const STALE = { 412: { description: 'If-Match names another revision' } };
const all = () => ({ description: 'The stored rule sets, by name', schema: listOf(ruleSetDocs()) });
const one = () => ({
  description: 'The rule set, with its revision as the ETag',
  schema: ruleSetDocs(),
});

/** The routes that read and change the stored rule sets. */
@Tagged()
@AdminsOnly()
export class RuleSetsController {
  constructor(
    private readonly http: AdminHttp,
    private readonly replica: Replica,
    private readonly writer: RuleSetWriter,
  ) {}

  @Get()
  @Documented(() => ({
    summary: 'List the stored rule sets',
    parameters: [inQuery('limit', INTEGER), inQuery('after', TEXT)],
    responses: { 200: all(), ...DENIED },
  }))
  async list(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const limit = countOf(request, 'limit');
    const after = queryOf(request, 'after', /^/, 'one name');
    await this.replica.refresh();
    const ruleSets = await this.replica.ruleSets.list();
    const start = after === undefined ? 0 : ruleSets.findLastIndex(({ name }) => name <= after) + 1;
    await this.http.jsonList(
      response,
      ruleSets.slice(start, start + limit),
      ({ source }) => source,
    );
  }

  @Post()
  @Documented(() => ({
    summary: 'Add one rule set or a list, all or nothing',
    body: { oneOf: [ruleSetDocs(), listOf(ruleSetDocs())] },
    responses: { 200: all(), ...MINIMAL, ...INVALID, ...TAKEN, ...DENIED },
  }))
  async create(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const ruleSets = await this.writer.load(await readBody(request));
    await this.writer.create(ruleSets, await this.listWrite(request));
    await this.sendAll(request, response);
  }

  @Put()
  @Documented(() => ({
    summary: 'Save a list of rule sets, all or nothing',
    parameters: [inQuery('prune', BOOLEAN)],
    body: listOf(ruleSetDocs()),
    responses: { 200: all(), ...MINIMAL, ...INVALID, ...TAKEN, ...DENIED },
  }))
  async saveAll(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const prune = queryOf(request, 'prune', /^(?:true|false)$/, 'true or false') === 'true';
    const ruleSets = await this.writer.load(await readBody(request));
    await this.writer.saveAll(ruleSets, prune, await this.listWrite(request));
    await this.sendAll(request, response);
  }

  @Get('rule-sets/:name')
  @Documented(() => ({
    summary: 'Read a rule set',
    parameters: [NAME],
    responses: { 200: one(), ...UNKNOWN, ...DENIED },
  }))
  async get(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const name = request.params.name!;
    await this.replica.refresh();
    const ruleSet = this.replica.ruleSets.get(name);
    if (!ruleSet) throw new NotStoredError(name);
    this.http.json(response, ruleSet.source, { revision: this.replica.revisionOf(name) });
  }

  @Put('rule-sets/:name')
  @Documented(() => ({
    summary: 'Add or replace a rule set',
    parameters: [NAME, IF_MATCH],
    body: ruleSetDocs(),
    responses: { 200: one(), 201: one(), ...INVALID, ...TAKEN, ...STALE, ...DENIED },
  }))
  async save(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const ruleSet = await this.writer.loadOne(await readBody(request), request.params.name);
    const { revision, created } = await this.writer.save(ruleSet, await this.http.write(request));
    this.http.json(response, ruleSet.source, {
      status: created ? 201 : 200,
      revision: revision.revision,
    });
  }

  @Delete('rule-sets/:name')
  @Documented(() => ({
    summary: 'Delete a rule set',
    parameters: [NAME, IF_MATCH],
    responses: { 204: { description: 'Deleted' }, ...UNKNOWN, ...STALE, ...DENIED },
  }))
  async remove(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    await this.writer.remove(request.params.name!, await this.http.write(request));
    this.http.send(response, 204);
  }

  @Get('rule-sets/:name/revisions')
  @Documented(() => ({
    summary: 'List the revisions of a rule set',
    parameters: [NAME, inQuery('limit', INTEGER), inQuery('before', INTEGER)],
    responses: {
      200: {
        description: 'Newest first',
        schema: listOf(
          objectOf({
            revision: INTEGER,
            at: TEXT,
            author: { ...TEXT, nullable: true },
            ruleSet: { ...ruleSetDocs(), nullable: true },
          }),
        ),
      },
      ...UNKNOWN,
      ...DENIED,
    },
  }))
  async revisions(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const name = request.params.name!;
    const range = { limit: countOf(request, 'limit'), before: countOf(request, 'before') };
    await this.http.jsonList(
      response,
      this.history(name, range),
      ({ revision, at, author, ruleSet }) => ({
        revision,
        at,
        author: author ?? null,
        ruleSet,
      }),
    );
  }

  @Post('rule-sets/:name/rollback')
  @Documented(() => ({
    summary: 'Save an earlier revision as a new one',
    parameters: [NAME, IF_MATCH],
    body: objectOf({ revision: INTEGER }),
    responses: { 200: one(), ...INVALID, ...UNKNOWN, ...STALE, ...DENIED },
  }))
  async rollback(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    const z = zod();
    const target = await readFieldsOf(request, z.object({ revision: z.int().min(1) }));
    const write = await this.http.write(request);
    const { ruleSet, revision } = await this.writer.rollback(
      request.params.name!,
      target.revision,
      write,
    );
    if (ruleSet) this.http.json(response, ruleSet, { revision });
    else this.http.send(response, 204);
  }

  /** A page beyond the oldest revision is empty, but a name without any is unknown. */
  private async *history(name: string, range: HistoryRange): AsyncGenerator<Revision> {
    let found = false;
    for await (const revision of this.writer.history(name, range)) {
      found = true;
      yield revision;
    }
    if (!found && !(await this.writer.newest(name))) throw new NotStoredError(name);
  }

  /** Ignoring the header would give a safety that is not there. */
  private async listWrite(request: HttpRequest): Promise<Write> {
    const write = await this.http.write(request);
    if (write.precondition)
      throw badRequest('', 'If-Match and If-None-Match work only on /rule-sets/NAME');
    return write;
  }

  private async sendAll(request: HttpRequest, response: unknown): Promise<void> {
    if (/\breturn\s*=\s*"?minimal\b/i.test(String(request.headers.prefer)))
      this.http.send(response, 204);
    else
      await this.http.jsonList(
        response,
        await this.replica.ruleSets.list(),
        ({ source }) => source,
      );
  }
}

/** A query parameter that bounds a page. Without it, there is no bound. */
function countOf(request: HttpRequest, name: string): number {
  return Number(queryOf(request, name, /^[1-9]\d*$/, 'a whole number, 1 or more') ?? Infinity);
}
