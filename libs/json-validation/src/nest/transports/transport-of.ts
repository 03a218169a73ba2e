import type { ExecutionContext } from '@nestjs/common';
import { graphqlTransport } from './graphql.transport.js';
import { httpTransport } from './http.transport.js';
import { rpcTransport } from './rpc.transport.js';
import { NOT_JSON, type Transport } from './transport.js';
import { wsTransport } from './ws.transport.js';

const unknownTransport: Transport = { ...httpTransport, payload: () => NOT_JSON };

const TRANSPORTS = new Map([
  ['http', httpTransport],
  ['graphql', graphqlTransport],
  ['rpc', rpcTransport],
  ['ws', wsTransport],
]);

export function transportOf(execution: ExecutionContext): Transport {
  return TRANSPORTS.get(execution.getType()) ?? unknownTransport;
}
