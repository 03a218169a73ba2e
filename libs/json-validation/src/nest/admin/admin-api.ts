import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { toDefinition, type Definition } from '../../components/definition.js';
import { IssueCollector } from '../../issues/issue-collector.js';
import { InvalidRuleSetError } from '../../issues/issue.js';
import { messageOf } from '../../issues/message-of.js';
import { asJson } from '../../json/as-json.js';
import { isObject } from '../../json/json-value.js';
import { Replica } from '../../storage/replica.js';
import { RuleSetWriter } from '../../storage/rule-set-writer.js';
import { NotStoredError } from '../../storage/store-errors.js';
import { Engine } from '../../validator/engine.js';
import { Lifecycle } from '../lifecycle.js';
import { Telemetry } from '../telemetry.js';
import { badRequest } from './admin-errors.js';
import type { Exchange } from './exchange.js';

const ROLLBACK = z.object({ revision: z.int().min(1) });
const CHECK = z.object({
  payload: z.unknown().nonoptional(),
  context: z.unknown().optional(),
  scopes: z.array(z.string().min(1)).optional(),
  ruleSets: z.array(z.unknown()).optional(),
});
const DEFINITIONS = { rollback: toDefinition(ROLLBACK), check: toDefinition(CHECK) };

/** What each guarded route does. */
@Injectable()
export class AdminApi {
  constructor(
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly writer: RuleSetWriter,
    private readonly lifecycle: Lifecycle,
    private readonly telemetry: Telemetry,
  ) {}

  async list(exchange: Exchange): Promise<void> {
    const limit = exchange.query('limit', /^[1-9]\d*$/, 'a whole number, 1 or more');
    const after = exchange.query('after', /^/, 'one name');
    await this.replica.refresh();
    const page = this.replica
      .list()
      .filter(({ name }) => after === undefined || name > after)
      .slice(0, Number(limit ?? Infinity));
    exchange.json(
      200,
      page.map(({ source }) => source),
    );
  }

  async create(exchange: Exchange): Promise<void> {
    await this.writer.create(
      await this.writer.load(await exchange.body()),
      await this.listWrite(exchange),
    );
    this.sendAll(exchange);
  }

  async saveAll(exchange: Exchange): Promise<void> {
    const prune = exchange.query('prune', /^(?:true|false)$/, 'true or false') === 'true';
    await this.writer.saveAll(
      await this.writer.load(await exchange.body()),
      prune,
      await this.listWrite(exchange),
    );
    this.sendAll(exchange);
  }

  async get(exchange: Exchange): Promise<void> {
    const { name } = exchange;
    await this.replica.refresh();
    const ruleSet = this.replica.get(name);
    if (!ruleSet) throw new NotStoredError(name);
    exchange.json(200, ruleSet.source, this.replica.revisionOf(name));
  }

  async save(exchange: Exchange): Promise<void> {
    const ruleSet = await this.writer.loadOne(await exchange.body(), exchange.name);
    const { revision, created } = await this.writer.save(ruleSet, await exchange.write());
    exchange.json(created ? 201 : 200, ruleSet.source, revision.revision);
  }

  async remove(exchange: Exchange): Promise<void> {
    await this.writer.remove(exchange.name, await exchange.write());
    exchange.send(204);
  }

  async revisions(exchange: Exchange): Promise<void> {
    const history = await this.writer.history(exchange.name);
    if (history.length === 0) throw new NotStoredError(exchange.name);
    exchange.json(
      200,
      history.map(({ revision, at, author, ruleSet }) => ({
        revision,
        at,
        author: author ?? null,
        ruleSet,
      })),
    );
  }

  async rollback(exchange: Exchange): Promise<void> {
    const target = (await parseBody(exchange, DEFINITIONS.rollback)) as z.output<typeof ROLLBACK>;
    const { ruleSet, revision } = await this.writer.rollback(
      exchange.name,
      target.revision,
      await exchange.write(),
    );
    if (ruleSet) exchange.json(200, ruleSet, revision);
    else exchange.send(204);
  }

  async check(exchange: Exchange): Promise<void> {
    const { payload, context, scopes, ruleSets } = (await parseBody(
      exchange,
      DEFINITIONS.check,
    )) as z.output<typeof CHECK>;
    try {
      asJson(context);
    } catch (error) {
      throw badRequest('/context', messageOf(error));
    }
    // A draft whose tests still fail is just what somebody wants to try.
    const drafts =
      ruleSets && (await this.writer.load(ruleSets, { tested: false, at: '/ruleSets' }));
    exchange.json(200, await this.engine.explain(payload, { context, scopes }, drafts));
  }

  status(exchange: Exchange): void {
    const { revision, syncedAt, stale } = this.replica;
    const stored = this.replica.list();
    const fixed = Array.from(this.engine.active.fixed.values(), ({ ruleSet }) => ruleSet);
    exchange.json(200, {
      revision,
      syncedAt,
      stale,
      broken: stored
        .filter(({ issues }) => issues.length > 0)
        .map(({ name, issues }) => ({ name, issues })),
      unusedScopes: this.lifecycle.unusedScopes,
      counters: this.telemetry.counters([...fixed, ...stored]),
    });
  }

  /** Ignoring the header would give a safety that is not there. */
  private async listWrite(exchange: Exchange): ReturnType<Exchange['write']> {
    const write = await exchange.write();
    if (write.precondition)
      throw badRequest('', 'If-Match and If-None-Match work only on /rule-sets/NAME');
    return write;
  }

  private sendAll(exchange: Exchange): void {
    if (/\breturn\s*=\s*"?minimal\b/i.test(String(exchange.request.headers.prefer)))
      exchange.send(204);
    else
      exchange.json(
        200,
        this.replica.list().map(({ source }) => source),
      );
  }
}

async function parseBody(exchange: Exchange, definition: Definition): Promise<unknown> {
  const body = await exchange.body();
  if (!isObject(body)) throw badRequest('', 'the body must be an object');
  const issues = new IssueCollector();
  const parsed = definition.parse(body, issues);
  if (issues.all.length > 0) throw new InvalidRuleSetError(issues.all, 'request');
  return parsed;
}
