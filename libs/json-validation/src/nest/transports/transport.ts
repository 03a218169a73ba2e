// What differs between HTTP, GraphQL, microservices and WebSockets: where the payload is, and what
// form a refusal takes.

import type { ExecutionContext } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { isObject, keyCount, type JsonObject } from '../../base/json/json-value.js';
import type { Settings } from '../options/settings.js';

/** There is nothing to check. */
export const NO_PAYLOAD = Symbol('no payload');
/** Something was sent that rules cannot see into. */
export const NOT_JSON = Symbol('not JSON');

/** Nest's number for `@Body()`, `@Payload()`, `@MessageBody()` and `@Args()` alike. */
export const PAYLOAD = 3;

/** Messages that one call of a handler takes together. Each is checked, and all must pass. */
export class Batch {
  constructor(readonly payloads: readonly unknown[]) {}
}

/** Why a handler is not run. */
export interface Refusal {
  readonly reason: 'violation' | 'fact' | 'not-json' | 'wrong-shape' | 'no-verdict';
  /** As HTTP would answer it. */
  readonly status: number;
  /** The same, if a rule set has chosen it. A transport without statuses sends it as `statusCode`. */
  readonly ownStatus?: number | undefined;
  /** Its messages were chosen by the caller's language. */
  readonly dependsOnLanguage?: boolean;
  readonly body: JsonObject & { message: string };
  /** That of its event in the activity log. */
  readonly id: string | undefined;
  /** What `exceptionFactory` gave, to be thrown in place of the transport's own error. */
  readonly exception?: unknown;
}

export interface Transport {
  /**
   * What the rules check: a value, undefined for a missing document, NO_PAYLOAD, NOT_JSON or a Batch.
   * It gives a promise of one of these only if it has to wait.
   */
  payload(execution: ExecutionContext, settings: Settings): unknown;
  /** What to tell the sender of a NOT_JSON payload, if there is more to say than that. */
  whyNotJson?(execution: ExecutionContext): string;
  /** The caller's `Accept-Language`, where the transport has one. */
  language?(execution: ExecutionContext): unknown;
  /** After the pipes: Nest's number for the parameters that take the payload. Default `PAYLOAD`. */
  payloadParameter?(execution: ExecutionContext): number | undefined;
  /** After the pipes: the fields of a NOT_JSON payload, if it is a form that has been parsed. */
  formFields?(execution: ExecutionContext): JsonObject | undefined;
  /** After the pipes: what rules see in place of a value of the transport's own type. */
  readonly decode?: (value: unknown) => unknown;
  /** Fails with the transport's error, or gives what stands in for the handler's result. */
  refuse(
    refusal: Refusal,
    execution: ExecutionContext,
    settings: Settings,
  ): Observable<unknown> | Promise<Observable<unknown>>;
}

/** A refusal's body, for a transport that has no status of its own. */
export function bodyWithStatus({ body, ownStatus }: Refusal): Refusal['body'] {
  return ownStatus === undefined ? body : { statusCode: ownStatus, ...body };
}

/** Rules cannot see into bytes and streams. */
export function unlessOpaque(value: unknown): unknown {
  if (!isObject(value) || value.constructor === Object) return value;
  const opaque =
    ArrayBuffer.isView(value) ||
    value instanceof ArrayBuffer ||
    typeof value.pipe === 'function' ||
    typeof value.getReader === 'function';
  return opaque ? NOT_JSON : value;
}

/** What parsers make of no bytes. */
export function isBlank(body: unknown): boolean {
  return body === undefined || body === '' || (isObject(body) && keyCount(body) === 0);
}
