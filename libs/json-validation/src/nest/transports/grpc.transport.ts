// gRPC decodes 64-bit integers into `Long` objects, which rules could not compare, and it answers
// UNKNOWN for an error that has no status code of its own.

import type { ExecutionContext } from '@nestjs/common';

import {
  isContainer,
  isList,
  isObject,
  setMember,
  type JsonObject,
} from '../../base/json/json-value.js';
import { errorReply } from './message.js';
import { rpcException } from './rpc.transport.js';
import { unlessOpaque, type Transport } from './transport.js';

const INVALID_ARGUMENT = 3;
const INTERNAL = 13;
/** By HTTP status. */
const CODES = new Map([
  [401, 16], // UNAUTHENTICATED
  [403, 7], // PERMISSION_DENIED
  [404, 5], // NOT_FOUND
  [409, 10], // ABORTED
  [412, 9], // FAILED_PRECONDITION
  [429, 8], // RESOURCE_EXHAUSTED
  [503, 14], // UNAVAILABLE
]);

const isMetadata = (value: unknown) => isObject(value) && typeof value.getMap === 'function';

/** A handler gets the message and then its metadata; under `@GrpcStreamCall`, it gets the call. */
export function isGrpc(execution: ExecutionContext): boolean {
  const [first, second] = execution.getArgs<unknown[]>();
  return isMetadata(second) || (isObject(first) && isMetadata(first.metadata));
}

export const grpcTransport: Transport = {
  payload: (execution) => withoutLongs(unlessOpaque(execution.switchToRpc().getData())),
  language: (execution) =>
    execution.getArgByIndex<{ getMap?(): JsonObject } | undefined>(1)?.getMap?.()[
      'accept-language'
    ],
  decode: (value) => (isContainer(value) && isLong(value) ? wholeNumber(value) : value),
  async refuse(refusal) {
    const code = CODES.get(refusal.status) ?? (refusal.status < 500 ? INVALID_ARGUMENT : INTERNAL);
    throw refusal.exception ?? (await rpcException({ ...errorReply(refusal), code }));
  },
};

/** The mark is on the prototype, where a sender cannot put it by way of a map's key. */
function isLong(value: object): boolean {
  return (Object.getPrototypeOf(value) as JsonObject | null)?.['__isLong__'] === true;
}

/** Copies only what has a `Long` in it, and leaves the handler's message as it is. */
function withoutLongs(value: unknown): unknown {
  if (!isContainer(value) || ArrayBuffer.isView(value)) return value;
  if (isList(value)) {
    const elements = value.map(withoutLongs);
    return elements.every((element, i) => Object.is(element, value[i])) ? value : elements;
  }
  if (isLong(value)) return wholeNumber(value);
  let copy: JsonObject | undefined;
  for (const [key, child] of Object.entries(value)) {
    const converted = withoutLongs(child);
    if (!Object.is(converted, child)) setMember((copy ??= { ...value }), key, converted);
  }
  return copy ?? value;
}

function wholeNumber(long: { toString(): string }): number | bigint {
  const digits = long.toString();
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
}
