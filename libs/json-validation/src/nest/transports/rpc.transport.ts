// Nest's microservices in general. gRPC, Kafka and RabbitMQ each add to this in a file of their own.

import { errorReply, messagePayload } from './message.js';
import type { Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/microservices';

export function microservices(): Promise<typeof import('@nestjs/microservices')> {
  return import(PEER);
}

export async function rpcException(reply: object): Promise<Error> {
  return new (await microservices()).RpcException(reply);
}

export const rpcTransport: Transport = {
  payload: (execution) => messagePayload(execution.switchToRpc().getData()),
  async refuse(refusal) {
    throw refusal.exception ?? (await rpcException(errorReply(refusal)));
  },
};
