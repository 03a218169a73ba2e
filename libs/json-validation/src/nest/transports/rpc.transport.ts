// Nest's microservices in general. gRPC, Kafka and RabbitMQ each add to this in a file of their own.

import type { ExecutionContext } from '@nestjs/common';
import { errorReply, logDropped, messagePayload } from './message.js';
import { keepOutOfLog } from './rpc-log.js';
import type { Refusal, Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/microservices';

/** What `@EventPattern` records. Importing Nest's constants would make the peer a required one. */
const HANDLER_TYPE = 'microservices:handler_type';
const EVENT_HANDLER = 2;

export function isEventHandler(execution: ExecutionContext): boolean {
  return Reflect.getMetadata(HANDLER_TYPE, execution.getHandler()) === EVENT_HANDLER;
}

export function microservices(): Promise<typeof import('@nestjs/microservices')> {
  return import(PEER);
}

export async function rpcException(reply: object): Promise<Error> {
  return new (await microservices()).RpcException(reply);
}

export async function throwRefusal(refusal: Refusal): Promise<never> {
  throw refusal.exception ?? (await rpcException(errorReply(refusal)));
}

/** For a refusal that has had its line in the log. It is still thrown, for the host's filters. */
export async function throwLogged(refusal: Refusal): Promise<never> {
  const exception = refusal.exception ?? (await rpcException(errorReply(refusal)));
  keepOutOfLog(exception, (await microservices()).BaseRpcExceptionFilter);
  throw exception;
}

export function dropEvent(refusal: Refusal, execution: ExecutionContext): Promise<never> {
  const handler = `${execution.getClass().name}.${execution.getHandler().name}`;
  logDropped(`Dropped an event for ${handler}`, refusal);
  return throwLogged(refusal);
}

export const rpcTransport: Transport = {
  payload: (execution) => messagePayload(execution.switchToRpc().getData()),
  refuse: (refusal, execution) =>
    isEventHandler(execution) ? dropEvent(refusal, execution) : throwRefusal(refusal),
};
