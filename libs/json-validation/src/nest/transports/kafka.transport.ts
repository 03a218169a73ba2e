// Kafka fetches an event again for as long as its handler fails, and the partition waits behind it.
// A refusal would come out the same each time, so only the lack of a verdict may fail an event.

import type { ExecutionContext } from '@nestjs/common';
import type { KafkaContext } from '@nestjs/microservices';
import { of } from 'rxjs';
import { isObject } from '../../json/json-value.js';
import { logDropped } from './message.js';
import { microservices, rpcTransport } from './rpc.transport.js';
import type { Transport } from './transport.js';

/** What `@EventPattern` records. Importing Nest's constants would make the peer a required one. */
const HANDLER_TYPE = 'microservices:handler_type';
const EVENT_HANDLER = 2;

export function isKafka(execution: ExecutionContext): boolean {
  const context = execution.switchToRpc().getContext<unknown>();
  return isObject(context) && typeof context.getPartition === 'function';
}

export const kafkaTransport: Transport = {
  ...rpcTransport,
  async refuse(refusal, execution, settings) {
    if (refusal.reason === 'no-verdict') return rpcTransport.refuse(refusal, execution, settings);
    const context = execution.switchToRpc().getContext<KafkaContext>();
    if (isRequest(execution, context)) {
      // Nest would fetch the request again in place of replying.
      const retries = refusal.exception instanceof (await microservices()).KafkaRetriableException;
      const exception = retries ? undefined : refusal.exception;
      return rpcTransport.refuse({ ...refusal, exception }, execution, settings);
    }
    const place = `${context.getTopic()}, partition ${context.getPartition()}, offset ${context.getMessage().offset}`;
    logDropped(`Skipped the Kafka event at ${place}`, refusal);
    // Nest 11 fails an event whose result is an empty stream.
    return of(undefined);
  },
};

/** As Nest decides it: even a `@MessagePattern` handler gets an event if no reply can be sent. */
function isRequest(execution: ExecutionContext, context: KafkaContext): boolean {
  const { headers } = context.getMessage();
  return (
    Reflect.getMetadata(HANDLER_TYPE, execution.getHandler()) !== EVENT_HANDLER &&
    Boolean(headers?.kafka_correlationId && headers.kafka_replyTopic)
  );
}
