import { Injectable } from '@nestjs/common';
import { asJson, contextForm } from '../../base/json/as-json.js';
import { isObject, member } from '../../base/json/json-value.js';
import { REQUEST, type Provided } from '../../base/runtime/provided.js';
import type { ContextPath } from '../../engine/context/context-paths.js';
import { ContextReader, copyAlong } from '../../engine/context/context-reader.js';
import { Engine } from '../../engine/validator/engine.js';
import { Activity, type Checked } from '../host/activity.js';
import { Facts } from '../host/facts.js';
import type { FactInput } from '../options/json-fact.decorator.js';
import { log } from '../options/log.js';
import type { HandlerCall } from './outcomes.js';
import { requestMembers } from './request-members.js';

const NO_PATHS: readonly ContextPath[] = [];

/** Makes what `$context` is for one request: the host's own context, the request and the way to the facts. */
@Injectable()
export class RequestContext {
  constructor(
    private readonly engine: Engine,
    private readonly activity: Activity,
    private readonly facts: Facts,
  ) {}

  /** `given` is the host's own context. Throws if a part that enforced rules read cannot be copied. */
  open(call: HandlerCall, payload: unknown, given: unknown): Checked {
    const reader = this.engine.active.contextReader;
    try {
      return this.openWith(reader, call, payload, given);
    } catch (error) {
      // An audited rule set must never change a response.
      const checked = this.openWith(reader.enforced!, call, payload, given);
      log.error(
        'Audited rule sets read a part of the context that cannot be copied, and take it for missing',
        error,
      );
      return { ...checked, isWhole: false };
    }
  }

  private openWith(
    reader: ContextReader,
    call: HandlerCall,
    payload: unknown,
    given: unknown,
  ): Checked {
    const whole = this.activity.keepsPayloads ? wholeCopyOf(given) : undefined;
    const own = whole || given === undefined ? whole?.context : reader.read(given);
    const wanted = member(own, REQUEST) === undefined ? reader.memberReader(REQUEST) : undefined;
    const request = wanted?.copy(requestMembers(call, wanted.paths));
    // V8 is slow to add a member to a spread copy. The host's context has none of this name.
    const context = request === undefined ? own : isObject(own) ? { request, ...own } : { request };
    const evaluation = this.engine.open(payload, context);
    evaluation.provided = new ProvidedByRequest(own, call, this.facts);
    return { evaluation, isWhole: whole !== undefined, requestPaths: wanted?.paths ?? NO_PATHS };
  }
}

class ProvidedByRequest implements Provided {
  constructor(
    readonly own: unknown,
    private readonly call: HandlerCall,
    private readonly facts: Facts,
  ) {}

  readRequest(names: ContextPath): unknown {
    return copyAlong(requestMembers(this.call, [names]), names);
  }

  async loadFact(name: string, body: unknown, signal: AbortSignal): Promise<unknown> {
    // Not a copy, so that an address that is lost fails only a fact that reads it.
    const request = requestMembers(this.call, [[]]) ?? {};
    for (const part of ['params', 'query', 'headers']) request[part] ??= {};
    return this.facts.load(name, {
      body,
      request,
      execution: this.call.execution,
      signal,
    } as FactInput);
  }
}

/** For the activity log, which must never fail a request over a part that no rule reads. */
function wholeCopyOf(context: unknown): { context: unknown } | undefined {
  try {
    return { context: asJson(context, contextForm) };
  } catch {
    return undefined;
  }
}
