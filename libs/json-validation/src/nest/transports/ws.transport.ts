import { unlessOpaque, type Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/websockets';

export const wsTransport: Transport = {
  payload: (execution) => unlessOpaque(execution.switchToWs().getData()),
  async refuse({ body, exception }) {
    if (exception !== undefined) throw exception;
    const { WsException } = (await import(PEER)) as typeof import('@nestjs/websockets');
    throw new WsException({ status: 'error', ...body });
  },
};
