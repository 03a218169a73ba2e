// Chooses the transport for one call of a handler.

import type { ExecutionContext } from '@nestjs/common';
import { golevelupTransport, isGolevelup } from './golevelup.transport.js';
import { graphqlTransport } from './graphql.transport.js';
import { grpcTransport, isGrpc } from './grpc.transport.js';
import { httpTransport } from './http.transport.js';
import { isKafka, kafkaTransport } from './kafka.transport.js';
import { isRabbitMq, rabbitMqTransport } from './rabbitmq.transport.js';
import { rpcTransport } from './rpc.transport.js';
import { NOT_JSON, type Transport } from './transport.js';
import { wsTransport } from './ws.transport.js';

/** Guessing which argument is the payload could let the real one through unchecked. */
const unknownTransport: Transport = {
  payload: () => NOT_JSON,
  payloadParameter: () => undefined,
  async refuse(_, execution) {
    throw new Error(
      `@ValidateJsonContent() cannot find the payload in a context of type "${execution.getType()}", ` +
        `so a handler of ${execution.getClass().name} was not run. Check the payload there with RuleSetValidator instead`,
    );
  },
};

export function transportOf(execution: ExecutionContext): Transport {
  switch (execution.getType<string>()) {
    case 'http':
      return httpTransport;
    case 'graphql':
      return graphqlTransport;
    case 'ws':
      return wsTransport;
    case 'rpc':
      if (isGrpc(execution)) return grpcTransport;
      if (isKafka(execution)) return kafkaTransport;
      return isRabbitMq(execution) ? rabbitMqTransport : rpcTransport;
    case 'rmq':
      return isGolevelup(execution) ? golevelupTransport : unknownTransport;
    default:
      return unknownTransport;
  }
}
