import { unlessOpaque, type Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/microservices';

export const rpcTransport: Transport = {
  payload: (execution) => unlessOpaque(execution.switchToRpc().getData()),
  async refuse({ body, exception }) {
    if (exception !== undefined) throw exception;
    const { RpcException } = (await import(PEER)) as typeof import('@nestjs/microservices');
    throw new RpcException({ status: 'error', ...body });
  },
};
