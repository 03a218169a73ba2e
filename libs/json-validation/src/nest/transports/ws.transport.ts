// WebSocket gateways, on any adapter. Nest sends a WsException to the client as an `exception` event.

import { errorReply, messagePayload } from './message.js';
import type { Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/websockets';

export const wsTransport: Transport = {
  payload: (execution) => messagePayload(execution.switchToWs().getData()),
  async refuse(refusal) {
    if (refusal.exception !== undefined) throw refusal.exception;
    const { WsException } = (await import(PEER)) as typeof import('@nestjs/websockets');
    throw new WsException(errorReply(refusal));
  },
};
