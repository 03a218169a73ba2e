// The view of a payload that custom components get.

import {
  isBytes,
  isContainer,
  isObject,
  member,
  type JsonObject,
} from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import { CHARACTER, COST } from '../../base/runtime/costs.js';
import { equal } from '../../base/runtime/equality.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { REQUEST } from '../../base/runtime/provided.js';
import type { PendingCall } from '../conditions/condition.js';
import { locate, valuesAt } from '../paths/follow.js';
import { parsePath, parsePointer, parseStrictPath } from '../paths/parse-path.js';
import { leadingNames, type Path } from '../paths/path.js';
import { bodyPlace, sourceAt, Unreadable, type Place } from '../paths/place.js';

type Facts = ReadonlyMap<string, unknown>;

/** Errors that the payload caused. They make a component undecidable, which nothing excuses. */
const payloadErrors = new WeakSet<object>();

/** @internal */
export function isPayloadError(error: unknown): boolean {
  return isContainer(error) && payloadErrors.has(error);
}

function blamePayload(error: unknown): unknown {
  if (isContainer(error)) payloadErrors.add(error);
  return error;
}

/** A JSON value, read by path. Missing is `undefined`, and null is a value. */
export class JsonWrapper {
  private element: Place | undefined;
  /** For a component: what its reads are charged to, and its call. */
  private payer: EvaluationContext | undefined;
  private call: Pick<PendingCall, 'signal'> | undefined;
  private facts: Facts | undefined;

  constructor(
    readonly value: unknown,
    /** The host's own context. In a request, `read` also reaches `$context.request`. */
    readonly context?: unknown,
  ) {}

  /** @internal The view of a component, in which `@` is the current element. */
  static around(
    element: Place,
    evaluation: EvaluationContext,
    call: PendingCall,
    facts: Facts,
  ): JsonWrapper {
    const wrapper = new JsonWrapper(evaluation.body, evaluation.ownContext);
    wrapper.facts = facts;
    wrapper.element = element;
    wrapper.payer = evaluation;
    wrapper.call = call;
    return wrapper;
  }

  /** Fires when a component's answer is no longer wanted. Pass it on to `fetch` and the like. */
  get signal(): AbortSignal {
    return (this.call ??= new AbortController()).signal;
  }

  get isMissing(): boolean {
    return this.value === undefined;
  }

  /** The value as JSON text, or `''` if it is missing. */
  get text(): string {
    try {
      const evaluation = this.begin();
      if (this.payer && evaluation.exhausted)
        throw new RangeError(`The text cannot be read: ${evaluation.obstacle}`);
      const text = toText(this.value, this.payer && evaluation) ?? '';
      evaluation.charge(text.length * CHARACTER.convert);
      return text;
    } catch (error) {
      throw blamePayload(error);
    }
  }

  /**
   * The value at a path, or undefined. A many-valued path gives the list of what it finds.
   * `T` is your word for the type, and is not checked: `as` checks it.
   */
  // oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- lets a call site name the type
  read<T = unknown>(path: string): T {
    const parsed = parsePath(path);
    const values = this.find(parsed);
    return (parsed.many ? values : values[0]) as T;
  }

  /** All that a path finds. `strict` allows RFC 9535 alone. */
  select(path: string, options: { strict?: boolean } = {}): unknown[] {
    return this.find(options.strict ? parseStrictPath(path) : parsePath(path));
  }

  /** Whether a path finds anything, null included. */
  has(path: string): boolean {
    return this.select(path).length > 0;
  }

  /** The part at a JSON Pointer. See `isMissing`. */
  at(pointer: string): JsonWrapper {
    const { value } = locate(parsePointer(pointer), bodyPlace(this.value), this.begin());
    const wrapper = new JsonWrapper(value, this.context);
    wrapper.payer = this.payer;
    wrapper.facts = this.facts;
    wrapper.call = this.call;
    return wrapper;
  }

  /** The value, checked and typed by a zod schema. Throws the schema's error. */
  as<T>(schema: { parse(value: unknown): T }): T {
    try {
      return schema.parse(this.value);
    } catch (error) {
      throw blamePayload(error);
    }
  }

  /** Equality by value, whatever the order of keys. Undefined if a limit leaves it undecidable. */
  equals(other: unknown, options: { tolerance?: number } = {}): boolean | undefined {
    return equal(
      this.value,
      other instanceof JsonWrapper ? other.value : other,
      this.begin(),
      options,
    );
  }

  private begin(): EvaluationContext {
    const evaluation =
      this.payer?.branch(this.value) ??
      new EvaluationContext(this.value, DEFAULT_LIMITS, this.context);
    evaluation.charge(COST.componentRead);
    return evaluation;
  }

  private find(path: Path): unknown[] {
    const evaluation = this.begin();
    const source = path.root === 'element' && this.element ? sourceAt(this.element) : path.root;
    const heads = [
      ...(path.root === 'context' ? (path.unionHeads ?? [path.head ?? '']) : []),
      ...((source === 'context' && path.afterUps) || []),
    ];
    for (const head of heads) {
      if (member(this.context, head) !== undefined) continue;
      // Nobody can tell beforehand what a component reads, so no fact is loaded for it.
      if (this.facts?.has(head))
        throw new Error(
          `${quote(path.text)} is a fact, which a component cannot read; inject the fact's provider instead`,
        );
      if (head === REQUEST && evaluation.provided)
        evaluation.context = {
          ...(isObject(this.context) && this.context),
          [REQUEST]: evaluation.provided.readRequest?.(
            path.looksUp ? [] : leadingNames(path).slice(1),
          ),
        };
    }
    const values = valuesAt(path, this.element ?? bodyPlace(this.value), evaluation);
    if (!(values instanceof Unreadable)) return values;
    throw blamePayload(new RangeError(`${path.text} cannot be read: ${values.reason}`));
  }
}

/** `JSON.stringify`, which would throw on a `bigint`, with its digits written as a number. */
function toText(value: unknown, payer: EvaluationContext | undefined): string | undefined {
  let mark: string | undefined;
  const text: string | undefined = JSON.stringify(
    value,
    function (this: JsonObject, key, part: unknown) {
      // A Buffer's `toJSON` has made a list of it by now, which is quicker to write than keys are.
      const given = payer && isContainer(part) && this[key];
      if (
        payer &&
        isBytes(given) &&
        !payer.charge(given.length * (given === part ? COST.byteAsMember : COST.byteAsElement))
      )
        throw new RangeError(`The text cannot be read: ${payer.obstacle}`);
      return typeof part === 'bigint'
        ? `${(mark ??= Math.random().toString(36).slice(2))}:${part}`
        : part;
    },
  );
  return mark ? text.replace(new RegExp(`"${mark}:(-?\\d+)"`, 'g'), '$1') : text;
}
