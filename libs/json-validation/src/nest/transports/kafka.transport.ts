// Kafka fetches an event again for as long as its handler fails, and the partition waits behind it.
// A refusal would come out the same each time, so only the lack of a verdict may fail an event.

import type { ExecutionContext } from '@nestjs/common';
import type { KafkaContext } from '@nestjs/microservices';
import { of } from 'rxjs';
import { isNothing, isObject } from '../../base/json/json-value.js';
import { logDropped, messagePayload } from './message.js';
import { isEventHandler, microservices, throwRefusal } from './rpc.transport.js';
import { NO_PAYLOAD, type Transport } from './transport.js';

export function isKafka(execution: ExecutionContext): boolean {
  const context = execution.switchToRpc().getContext<unknown>();
  return isObject(context) && typeof context.getPartition === 'function';
}

export const kafkaTransport: Transport = {
  payload(execution) {
    const data = execution.switchToRpc().getData<unknown>();
    const message = execution.switchToRpc().getContext<KafkaContext>().getMessage();
    // For a tombstone, Nest 10 and 11 pass the whole record. Anything else is a deserializer's work.
    const isTombstone = isNothing(message.value) && (isNothing(data) || data === message);
    return isTombstone ? NO_PAYLOAD : messagePayload(data);
  },
  async refuse(refusal, execution) {
    if (refusal.reason === 'no-verdict') return throwRefusal(refusal);
    const context = execution.switchToRpc().getContext<KafkaContext>();
    if (isRequest(execution, context)) {
      // Nest would fetch the request again in place of replying.
      const retries = refusal.exception instanceof (await microservices()).KafkaRetriableException;
      const exception = retries ? undefined : refusal.exception;
      return throwRefusal({ ...refusal, exception });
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
    !isEventHandler(execution) && Boolean(headers?.kafka_correlationId && headers.kafka_replyTopic)
  );
}
