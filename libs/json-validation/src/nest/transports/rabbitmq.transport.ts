// Nest's RabbitMQ transport. With `noAck: false` it is the handler that settles a delivery, so a
// refused one would hold a place in the prefetch window for ever unless it is settled here.

import type { ExecutionContext } from '@nestjs/common';
import type { RmqContext } from '@nestjs/microservices';
import { isObject } from '../../base/json/json-value.js';
import { log } from '../options/log.js';
import { logDropped, REQUEUE_DELAY_MS } from './message.js';
import { deliveriesOf, type Delivery } from './rabbitmq-deliveries.js';
import {
  dropEvent,
  isEventHandler,
  rpcTransport,
  throwLogged,
  throwRefusal,
} from './rpc.transport.js';
import type { Refusal, Transport } from './transport.js';

const warnedChannels = new WeakSet<object>();

export function isRabbitMq(execution: ExecutionContext): boolean {
  const context = execution.switchToRpc().getContext<unknown>();
  return isObject(context) && typeof context.getChannelRef === 'function';
}

export const rabbitMqTransport: Transport = {
  ...rpcTransport,
  refuse(refusal, execution) {
    const context = execution.switchToRpc().getContext<RmqContext>();
    const delivery = context.getMessage() as Delivery;
    const isEvent = isEventHandler(execution) || !delivery.properties.replyTo;
    const isSettled = settle(delivery, context.getChannelRef() as object, refusal);
    if (!isEvent) return throwRefusal(refusal);
    return isSettled ? throwLogged(refusal) : dropEvent(refusal, execution);
  },
};

/** False if the delivery is not ours to settle. */
function settle(delivery: Delivery, channel: object, refusal: Refusal): boolean {
  const deliveries = deliveriesOf(channel);
  if (!deliveries) warnOnce(channel);
  if (!deliveries || deliveries === 'noAck') return false;
  // A caller who is told of a failure does not expect the request to be carried out later.
  if (refusal.reason === 'no-verdict' && !delivery.properties.replyTo)
    setTimeout(() => deliveries.reject(delivery, true), REQUEUE_DELAY_MS).unref();
  else if (deliveries.reject(delivery, false))
    logDropped(`Rejected a RabbitMQ message for ${delivery.fields.routingKey}`, refusal);
  else return false;
  return true;
}

function warnOnce(channel: object): void {
  if (warnedChannels.has(channel)) return;
  warnedChannels.add(channel);
  log.warn(
    'A refused RabbitMQ message was left unsettled, because Nest does not say whether its server has `noAck: false`. ' +
      'If it has, upgrade to Nest 11.1.4 or later, or reject the message in an exception filter',
  );
}
