import { Inject, Injectable, type CallHandler } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { isPromise } from '../../base/json/as-json.js';
import { DocumentFault, documentsOf } from '../../engine/evaluation/documents.js';
import type { CompiledRuleSet } from '../../engine/rule-index/compiled-rule-set.js';
import { Engine } from '../../engine/validator/engine.js';
import type { Checked } from '../host/activity.js';
import { Lifecycle } from '../host/lifecycle.js';
import { afterPipes } from '../internals/pipe-hook.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { heldStreamOf } from '../transports/event-stream.js';
import { transportOf } from '../transports/transport-of.js';
import { Batch, NO_PAYLOAD, NOT_JSON, type Refusal } from '../transports/transport.js';
import { Outcomes, type HandlerCall } from './outcomes.js';
import { PipedValues } from './piped-values.js';
import { RequestContext } from './request-context.js';

/** What an interceptor gives: the handler's result, or what stands in for it. */
type Handled = Observable<unknown> | Promise<Observable<unknown>>;

/** Undefined lets the handler run. */
type Decision = Refusal | undefined | Promise<Refusal | undefined>;

const NO_HOOK = 'A handler cannot be checked after its pipes';
const NOT_DATA = 'A pipe gave a value that rules cannot read';
const NO_CONTEXT = 'The `context` option failed';

/**
 * Takes one call from its payload to a decision, and then runs the handler or refuses. It makes no
 * promise for a payload that passes, unless the context or a component does.
 */
@Injectable()
export class RequestValidator {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly lifecycle: Lifecycle,
    private readonly contexts: RequestContext,
    private readonly outcomes: Outcomes,
  ) {}

  /** For the interceptor, which runs before the pipes. */
  validate(call: HandlerCall, next: CallHandler): Handled {
    const { execution, options } = call;
    const stream = heldStreamOf(execution);
    if (!(options.afterPipes ?? this.settings.afterPipes)) {
      const decision = this.withPayload(call, this.sent(call));
      return this.act(call, decision, () => (stream?.release(), next.handle())) as Handled;
    }
    try {
      afterPipes(execution, (parameters, args, run) => {
        const piped = new PipedValues(execution, parameters, args);
        const decision = this.withPiped(call, piped, this.sent(call));
        return this.act(call, decision, () => (stream?.release(), run()));
      });
    } catch (error) {
      return this.refuse(call, this.outcomes.noVerdict(call, NO_HOOK, error));
    }
    return next.handle();
  }

  private sent({ execution }: HandlerCall): unknown {
    return transportOf(execution).payload(execution, this.settings);
  }

  private act(call: HandlerCall, decision: Decision, run: () => unknown): unknown {
    if (decision instanceof Promise) return decision.then((late) => this.act(call, late, run));
    return decision ? this.refuse(call, decision) : run();
  }

  private refuse({ execution }: HandlerCall, refusal: Refusal): Handled {
    return transportOf(execution).refuse(refusal, execution, this.settings);
  }

  private withPiped(call: HandlerCall, values: PipedValues, sent: unknown): Decision {
    if (sent instanceof Promise) return sent.then((late) => this.withPiped(call, values, late));
    let payload: unknown, calls: HandlerCall[];
    try {
      payload = values.payload(sent);
      // V8 is slow to add a member to a spread copy.
      const { execution, options } = call;
      calls = values.requests().map((piped) => ({ execution, options, piped }));
    } catch (error) {
      return this.outcomes.noVerdict(call, NOT_DATA, error);
    }
    if (calls.length === 1) return this.withPayload(calls[0]!, payload);
    return firstRefusal(calls, (each) => this.withPayload(each, payload));
  }

  private withPayload(call: HandlerCall, payload: unknown): Decision {
    if (payload instanceof Promise) return payload.then((late) => this.withPayload(call, late));
    if (payload instanceof Batch)
      return firstRefusal(payload.payloads, (each) => this.withPayload(call, each));
    if (payload === NOT_JSON) return this.outcomes.notJson(call);
    if (payload !== NO_PAYLOAD) return this.withDocument(call, payload);
    if ((call.options.bodyless ?? this.settings.bodyless) === 'skip') return undefined;
    return this.withDocument({ ...call, options: { ...call.options, at: undefined } }, undefined);
  }

  private withDocument(call: HandlerCall, payload: unknown): Decision {
    if (!this.engine.ready)
      return this.lifecycle.start().then(
        () => this.withDocument(call, payload),
        (error: unknown) => this.outcomes.noVerdict(call, 'The module cannot start', error),
      );
    let given: unknown;
    try {
      given = this.settings.context?.(call.execution);
    } catch (error) {
      return this.outcomes.noVerdict(call, NO_CONTEXT, error);
    }
    if (!isPromise(given)) return this.withContext(call, payload, given);
    return Promise.resolve(given).then(
      (late) => this.withContext(call, payload, late),
      (error: unknown) => this.outcomes.noVerdict(call, NO_CONTEXT, error),
    );
  }

  private withContext(call: HandlerCall, payload: unknown, given: unknown): Decision {
    let checked: Checked;
    try {
      checked = this.contexts.open(call, payload, given);
    } catch (error) {
      const message = given === undefined ? 'The request cannot be read' : NO_CONTEXT;
      return this.outcomes.noVerdict(call, message, error);
    }
    const { evaluation, isWhole, requestPaths } = checked;
    // V8 puts a function that is assigned straight to a property into the old heap, and the request with it.
    const language = () => transportOf(call.execution).language?.(call.execution);
    evaluation.language = language;
    const { scopes } = call.options;
    const startedAt = this.outcomes.start();
    const documents = documentsOf(call.options, evaluation);
    if (documents instanceof DocumentFault)
      return this.outcomes.wrongShape(call, documents, checked);
    const passed: CompiledRuleSet[] = [];
    const result = documents
      ? this.engine.evaluateDocuments(evaluation, documents, scopes, passed)
      : this.engine.evaluate(evaluation, scopes, passed);
    const progress = { evaluation, isWhole, requestPaths, documents, passed, startedAt };
    return result instanceof Promise
      ? result.then((late) => this.outcomes.conclude(call, progress, late))
      : this.outcomes.conclude(call, progress, result);
  }
}

async function firstRefusal<Item>(
  items: readonly Item[],
  decide: (item: Item) => Decision,
): Promise<Refusal | undefined> {
  for (const item of items) {
    const refusal = await decide(item);
    if (refusal) return refusal;
  }
  return undefined;
}
