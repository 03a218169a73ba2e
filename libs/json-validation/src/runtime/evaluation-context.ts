import { keysOf, type JsonObject } from '../json/json-value.js';
import type { Limits } from './limits.js';

/** What the evaluation of one payload carries: its inputs, and the work that may still be done. */
export class EvaluationContext {
  // `declare` keeps the constructor to one store for each field: one is made for every request.
  declare body: unknown;
  declare readonly context: unknown;
  declare readonly limits: Limits;
  declare private clock: number | undefined;
  declare private visits: number;
  declare private memo: Map<unknown, unknown> | undefined;
  /** The limit that made the latest test undecidable. */
  declare obstacle: string | undefined;

  constructor(body: unknown, limits: Limits, context?: unknown, now?: number) {
    this.body = body;
    this.context = context;
    this.limits = limits;
    this.clock = now;
    this.visits = 0;
    this.memo = undefined;
    this.obstacle = undefined;
  }

  get now(): number {
    return (this.clock ??= Date.now());
  }

  get exhausted(): boolean {
    return this.visits > this.limits.maxVisits;
  }

  /** For one of the documents in this body. They share the context and the time. */
  forDocument(document: unknown): EvaluationContext {
    return new EvaluationContext(document, this.limits, this.context, this.now);
  }

  /** Lets go of the payload, so that this object can serve for another. */
  release(): void {
    this.body = this.clock = this.memo = undefined;
  }

  /** Gives the next rule set its own allowance. */
  restart(): void {
    this.visits = 0;
    this.memo = undefined;
  }

  /** Counts values about to be visited. False means: stop, the result is undecidable. */
  spend(count: number): boolean {
    return (this.visits += count) <= this.limits.maxVisits || this.runOut();
  }

  /** Scanning a long string is work too, and a rule inside a loop can repeat it. */
  scan(text: string): boolean {
    return text.length < 256 || this.spend(text.length >> 5);
  }

  /** Looking for a long part can compare much of it at every position of the text. */
  search(text: string, part: string): boolean {
    return text.length < 256 || this.spend((text.length >> 5) * (1 + (part.length >> 5)));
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

  private runOut(): false {
    this.obstacle = tooManyVisits(this.limits);
    return false;
  }
}

export function tooManyVisits(limits: Limits): string {
  return `it takes more than ${limits.maxVisits} visits to its values (limits.maxVisits)`;
}

/** Counting an object's keys visits each of them. Undefined at the limit. */
export function countKeys(object: JsonObject, evaluation: EvaluationContext): number | undefined {
  const count = evaluation.exhausted ? 0 : keysOf(object).length;
  return evaluation.spend(count) ? count : undefined;
}
