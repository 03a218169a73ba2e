// Knows which RabbitMQ deliveries are still to be settled. The broker closes a channel that settles
// one twice, or at all under `noAck: true`, and neither Nest's context nor amqplib can say whether
// that would happen. So each server with `noAck: false` has its deliveries noted as they arrive,
// before any guard or interceptor of the host's can settle them. This is the one place that reaches
// into Nest's RabbitMQ server.

import type { ModulesContainer } from '@nestjs/core';
import { isObject } from '../../base/json/json-value.js';

/** The parts of amqplib's message that are used here. */
export interface Delivery {
  readonly fields: { readonly deliveryTag: number; readonly routingKey: string };
  readonly properties: { readonly replyTo?: string };
}

type Channel = Record<
  'ack' | 'nack' | 'reject',
  (delivery: Delivery, ...flags: boolean[]) => void
> &
  Record<'ackAll' | 'nackAll', (...flags: boolean[]) => void>;

interface RabbitServer {
  readonly noAck: boolean;
  handleMessage(delivery: Delivery | null, channel: Channel): unknown;
}

/** The open deliveries of one channel, whoever goes on to settle them. */
class Deliveries {
  /** By delivery tag, in the order of arrival. */
  private readonly open = new Map<number, Delivery>();
  private readonly rejected = new WeakSet<Delivery>();

  constructor(private readonly channel: Channel) {
    for (const method of ['ack', 'nack', 'reject'] as const) {
      const settle = channel[method].bind(channel);
      channel[method] = (delivery, ...flags) => {
        const target = this.close(delivery, method !== 'reject' && Boolean(flags[0]));
        if (target) settle(target, ...flags);
      };
    }
    for (const method of ['ackAll', 'nackAll'] as const) {
      const settle = channel[method].bind(channel);
      channel[method] = (...flags) => {
        this.open.clear();
        settle(...flags);
      };
    }
  }

  add(delivery: Delivery): void {
    this.open.set(delivery.fields.deliveryTag, delivery);
  }

  /** Rejects a delivery unless it has been settled, and says whether it did. */
  reject(delivery: Delivery, requeue: boolean): boolean {
    if (!this.open.has(delivery.fields.deliveryTag)) return false;
    try {
      this.channel.nack(delivery, false, requeue);
    } catch {
      // The channel has closed, and the broker has taken the delivery back.
      return false;
    }
    this.rejected.add(delivery);
    return true;
  }

  /** Notes a settlement, and gives the delivery to name to the broker: never one that we rejected. */
  private close(delivery: Delivery, withEarlier: boolean): Delivery | undefined {
    const { deliveryTag } = delivery.fields;
    const tags = withEarlier ? [...this.open.keys()].filter((tag) => tag < deliveryTag) : [];
    const latestEarlier = this.open.get(tags.at(-1) ?? 0);
    for (const tag of [...tags, deliveryTag]) this.open.delete(tag);
    return this.rejected.has(delivery) ? latestEarlier : delivery;
  }
}

const channels = new WeakMap<object, Deliveries | 'noAck'>();

/** Undefined if the channel's server is not known, so that it is not safe to settle anything. */
export function deliveriesOf(channel: object): Deliveries | 'noAck' | undefined {
  return channels.get(channel);
}

function isRabbitServer(server: unknown): server is RabbitServer {
  return isObject(server) && 'noAck' in server && typeof server.handleMessage === 'function';
}

export function watchRabbitServers(modules: Partial<ModulesContainer>): void {
  // Nest lists its servers from 11.1.4 on.
  modules.getRpcTargetRegistry?.().subscribe((server) => {
    if (!isRabbitServer(server)) return;
    const handleMessage = server.handleMessage.bind(server);
    server.handleMessage = (delivery, channel) => {
      let deliveries = channels.get(channel);
      if (!deliveries)
        channels.set(channel, (deliveries = server.noAck ? 'noAck' : new Deliveries(channel)));
      if (delivery && deliveries !== 'noAck') deliveries.add(delivery);
      return handleMessage(delivery, channel);
    };
  });
}
