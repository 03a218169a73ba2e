// Loads the facts of one document, each at most once. A load is asked for as a component's answer is, so
// it has the same queue, deadline and signal, and fails in the same way.

import { asJson, dataForm, type Form } from '../../base/json/as-json.js';
import { isObject, type JsonObject } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import type {
  ComponentAnswer,
  Custom,
  FactRead,
  PendingCall,
} from '../../language/conditions/condition.js';
import { NOT_LOADED } from '../../language/paths/place.js';

/** A fact has thrown what is to be the response. */
export class FactResponse extends Error {
  constructor(
    readonly fact: string,
    readonly status: number,
    readonly exception: Error,
  ) {
    super(`Fact \`${fact}\` answered with the status ${status}`, { cause: exception });
  }

  /** A 404 is an answer to the caller, but a 502 is the host's own trouble. */
  get isFault(): boolean {
    return this.status >= 500;
  }
}

const LOADED: ComponentAnswer = { truth: true };
const NOT_GIVEN = 'facts are loaded only for a request; pass this one in the `context` option';

export class DocumentFacts {
  private readonly context: JsonObject;
  private readonly loads = new Map<string, Custom>();

  /** Gives the evaluation a context of its own, to which the facts are added. */
  constructor(
    private readonly evaluation: EvaluationContext,
    private readonly budget: FactBudget,
  ) {
    const { context } = evaluation;
    evaluation.provided ??= { own: context };
    evaluation.context = this.context = isObject(context) ? { ...context } : {};
  }

  /** Call it before the conditions are evaluated. A member of the host's context wins. */
  expect(reads: Iterable<FactRead>): void {
    for (const { names } of reads)
      for (const name of names)
        if (!Object.hasOwn(this.context, name)) this.context[name] = NOT_LOADED;
  }

  lacks(name: string): boolean {
    return this.context[name] === NOT_LOADED;
  }

  /** The question whose answer is the loading of a fact. */
  loadOf(name: string): Custom {
    let load = this.loads.get(name);
    if (!load) {
      let loaded: Promise<unknown> | undefined;
      // A value that is too large for the audited rule sets' total may yet fit that of the others.
      const answers = new Map<boolean, Promise<ComponentAnswer>>();
      const ask: Custom['ask'] = (_, __, call) => {
        const { body, provided } = this.evaluation;
        if (!provided?.loadFact) return failed(new Error(NOT_GIVEN));
        loaded ??= provided.loadFact(name, body, call.signal);
        if (!answers.has(call.isAudited))
          answers.set(
            call.isAudited,
            loaded.then((value) => this.take(name, value, call)).catch(failed),
          );
        return answers.get(call.isAudited)!;
      };
      this.loads.set(name, (load = { kind: 'custom', label: { id: name }, excusedAs: true, ask }));
    }
    return load;
  }

  private take(name: string, value: unknown, { signal, isAudited }: PendingCall): ComponentAnswer {
    signal.throwIfAborted();
    if (this.lacks(name)) this.context[name] = this.budget.copy(name, value, isAudited);
    return LOADED;
  }
}

function failed(cause: unknown): ComponentAnswer {
  return { truth: undefined, error: { cause } };
}

/** Bounds the copying of facts. Each name has a total, and another for audited rule sets, so that they can never cause a refusal. */
export class FactBudget {
  private readonly copied = new Map<string, number>();

  constructor(private readonly limits: Limits) {}

  copy(name: string, value: unknown, isAudited: boolean): unknown {
    if (typeof value === 'function' || typeof value === 'symbol')
      throw new TypeError(`it gave a ${typeof value}`);
    const total = `${isAudited} ${name}`;
    let left = this.limits.maxVisits - (this.copied.get(total) ?? 0);
    const counting: Form = (part) => {
      if (--left >= 0) return dataForm(part);
      throw new RangeError(`it has more than ${this.limits.maxVisits} values (limits.maxVisits)`);
    };
    try {
      return asJson(value, Object.assign(counting, { sharesBytes: true }));
    } finally {
      this.copied.set(total, this.limits.maxVisits - left);
    }
  }
}
