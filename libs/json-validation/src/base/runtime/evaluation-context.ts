// Work is counted twice. Visits count the values that one rule set looks at, against `maxVisits`. The
// total counts what the work of all rule sets costs, against `maxTotalVisits`. costs.ts has the prices.

import { isBytes, keysOf, type JsonObject } from '../json/json-value.js';
import { CHARACTER, COST } from './costs.js';
import type { Limits } from './limits.js';
import type { Provided } from './provided.js';
import type { Truth } from './truth.js';

/** What is left of `maxTotalVisits`. All that works on one payload draws on the same one. */
interface Total {
  left: number;
  /** Audited rule sets have their own, so that they can never cause a refusal. */
  audited: Total | undefined;
}

/** What an evaluation needs of a shared list. It has no entries if they could not be loaded. */
interface Searchable {
  readonly entries: { has(value: unknown, evaluation: EvaluationContext): Truth } | undefined;
}

/** What the evaluation of one payload carries: its inputs, and the work that may still be done. */
export class EvaluationContext {
  // `declare` keeps the constructor to one store for each field: one is made for every request.
  declare body: unknown;
  declare context: unknown;
  declare provided: Provided | undefined;
  /** Lists by name that count in place of those in force: drafts, or a test's own. */
  declare lists: ReadonlyMap<string, Searchable> | undefined;
  declare readonly limits: Limits;
  declare private clock: number | undefined;
  declare private visits: number;
  declare private readonly enforced: Total;
  declare private total: Total;
  declare private memo: Map<unknown, unknown> | undefined;
  /** The limit that made the latest test undecidable. */
  declare obstacle: string | undefined;
  /** Gives the reader's `Accept-Language`. It is called only for a message that has translations. */
  declare language: (() => unknown) | undefined;

  constructor(body: unknown, limits: Limits, context?: unknown, now?: number, total?: Total) {
    this.body = body;
    this.context = context;
    this.provided = undefined;
    this.lists = undefined;
    this.limits = limits;
    this.clock = now;
    this.visits = 0;
    this.total = this.enforced = total ?? { left: limits.maxTotalVisits, audited: undefined };
    this.memo = undefined;
    this.obstacle = undefined;
    this.language = undefined;
  }

  get now(): number {
    return (this.clock ??= Date.now());
  }

  get ownContext(): unknown {
    return this.provided ? this.provided.own : this.context;
  }

  get exhausted(): boolean {
    return this.visits > this.limits.maxVisits || this.total.left < 0;
  }

  /** The limit that an exhausted evaluation has met. */
  get limitMet(): 'maxVisits' | 'maxTotalVisits' {
    return this.visits > this.limits.maxVisits ? 'maxVisits' : 'maxTotalVisits';
  }

  /** For one of the documents in this body. They share the context, the time and the total. */
  forDocument(document: unknown): EvaluationContext {
    return this.derive(document, this.now, this.enforced);
  }

  /** For work that the current rule set may do later, such as a component's. It draws on the same total. */
  branch(body: unknown): EvaluationContext {
    return this.derive(body, this.clock, this.total);
  }

  /** For work that only reports on a verdict, and so must not change it. */
  withOwnTotal(): EvaluationContext {
    return this.derive(this.body, this.now);
  }

  /** Takes up a payload, when new or released. */
  open(body: unknown, context: unknown, now: number | undefined): this {
    this.body = body;
    this.context = context;
    this.clock = now;
    return this;
  }

  /** Lets go of the payload, so that this object can serve for another. */
  release(): void {
    this.body = this.context = this.provided = this.memo = this.obstacle = undefined;
    this.language = this.lists = undefined;
    this.visits = 0;
    const { enforced } = this;
    if (enforced.audited !== undefined) {
      enforced.audited = undefined;
      this.total = enforced;
    }
    enforced.left = this.limits.maxTotalVisits;
  }

  /** Gives the next rule set its own visits. `cost` is that of starting on it. */
  restart(isAudited: boolean, cost: number): void {
    this.visits = 0;
    this.memo = undefined;
    if (isAudited || this.total !== this.enforced) this.chooseTotal(isAudited);
    this.total.left -= cost;
  }

  /** Counts values about to be visited. False means: stop, the result is undecidable. */
  spend(visits: number, cost = visits): boolean {
    return (
      ((this.visits += visits) <= this.limits.maxVisits && (this.total.left -= cost) >= 0) ||
      this.runOut()
    );
  }

  /** Counts work on values that have already been counted as visits. */
  charge(cost: number): boolean {
    return this.spend(0, cost);
  }

  /** Scanning a string is work too, and a rule inside a loop can repeat it. `cost` is for each character. */
  scan(text: string, cost: number = CHARACTER.scan): boolean {
    return this.spend(text.length < 256 ? 0 : text.length >> 5, text.length * cost);
  }

  /** Looking for a long part can compare much of it at every position of the text. */
  search(text: string, part: string): boolean {
    return this.scan(text, CHARACTER.count + part.length * CHARACTER.search);
  }

  /** Whether values at this depth may be looked at. */
  reaches(depth: number): boolean {
    if (depth <= this.limits.maxDepth) return true;
    this.obstacle = `it is nested more than ${this.limits.maxDepth} levels deep (limits.maxDepth)`;
    return false;
  }

  /** Prepares part of the payload once, however many elements are tested against it. */
  once<T>(key: unknown, prepare: () => T): T {
    const memo = (this.memo ??= new Map());
    if (!memo.has(key)) memo.set(key, prepare());
    return memo.get(key) as T;
  }

  private derive(body: unknown, now: number | undefined, total?: Total): EvaluationContext {
    const derived = new EvaluationContext(body, this.limits, this.context, now, total);
    derived.provided = this.provided;
    derived.lists = this.lists;
    derived.language = this.language;
    return derived;
  }

  private chooseTotal(isAudited: boolean): void {
    const { enforced } = this;
    this.total = isAudited
      ? (enforced.audited ??= { left: this.limits.maxTotalVisits, audited: undefined })
      : enforced;
  }

  private runOut(): false {
    this.obstacle = tooManyVisits(this.limitMet, this.limits);
    return false;
  }
}

export function tooManyVisits(limit: EvaluationContext['limitMet'], limits: Limits): string {
  const whose = limit === 'maxVisits' ? 'it takes' : 'all rule sets together take';
  return `${whose} more than ${limits[limit]} visits to its values (limits.${limit})`;
}

/** Listing an object's keys visits each of them. Undefined at the limit. */
export function listKeys(object: JsonObject, evaluation: EvaluationContext): string[] | undefined {
  if (isBytes(object)) return affordsIndexes(object, evaluation) ? keysOf(object) : undefined;
  const keys = evaluation.exhausted ? [] : keysOf(object);
  return evaluation.spend(keys.length, costOfKeys(keys.length)) ? keys : undefined;
}

/** Bytes have no keys until a string is made for each index. */
export function affordsIndexes(
  { length }: ArrayLike<unknown>,
  evaluation: EvaluationContext,
): boolean {
  return evaluation.spend(length, 1 + COST.keyOfByte * length);
}

export const LARGE_OBJECT = 128;

export function costOfKeys(count: number): number {
  return 1 + count * (count < LARGE_OBJECT ? 1 : COST.keyOfLargeObject);
}

export function countKeys(object: JsonObject, evaluation: EvaluationContext): number | undefined {
  if (isBytes(object)) return evaluation.charge(1) ? object.length : undefined;
  return listKeys(object, evaluation)?.length;
}
