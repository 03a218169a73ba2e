// @golevelup/nestjs-rabbitmq calls a handler with the parsed message and then amqplib's own, or with
// a list of each for a batch. It settles by what the handler returns, and by default requeues at once
// whatever throws. A refusal is therefore returned, and never thrown.

import { setTimeout as sleep } from 'node:timers/promises';
import type { ExecutionContext } from '@nestjs/common';
import { of } from 'rxjs';
import { isList, member } from '../../base/json/json-value.js';
import { errorReply, logDropped, messagePayload, REQUEUE_DELAY_MS } from './message.js';
import type { Delivery } from './rabbitmq-deliveries.js';
import { Batch, type Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on a package that few hosts have.
const PACKAGE = '@golevelup/nestjs-rabbitmq';

/** The options of a method's `@RabbitSubscribe` or `@RabbitRPC`, or undefined if it has neither. */
export function golevelupOptions(method: object): unknown {
  const key: unknown = Reflect.getMetadataKeys(method).find(
    (candidate) => typeof candidate === 'symbol' && candidate.description === 'RABBIT_HANDLER',
  );
  return key && Reflect.getMetadata(key, method);
}

/** Another package could use the same name for its context, and order its arguments otherwise. */
export function isGolevelup(execution: ExecutionContext): boolean {
  return golevelupOptions(execution.getHandler()) !== undefined;
}

export const golevelupTransport: Transport = {
  payload(execution) {
    const [data, delivery] = execution.getArgs<unknown[]>();
    return isList(delivery) && isList(data)
      ? new Batch(data.map(messagePayload))
      : messagePayload(data);
  },
  async refuse(refusal, execution) {
    const deliveries = [execution.getArgByIndex<Delivery | Delivery[]>(1)].flat();
    const { fields, properties } = deliveries[0]!;
    const isRpc = member(golevelupOptions(execution.getHandler()), 'type') === 'rpc';
    if (isRpc && properties.replyTo) return of(errorReply(refusal));

    const { Nack } = (await import(PACKAGE)) as { Nack: new (requeue: boolean) => object };
    if (refusal.reason === 'no-verdict') return of(await sleep(REQUEUE_DELAY_MS, new Nack(true)));
    const what =
      deliveries.length > 1 ? `${deliveries.length} RabbitMQ messages` : 'a RabbitMQ message';
    logDropped(`Rejected ${what} for ${fields.routingKey}`, refusal);
    return of(new Nack(false));
  },
};
