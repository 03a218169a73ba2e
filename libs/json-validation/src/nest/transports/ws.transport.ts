// WebSocket gateways, on any adapter. Nest sends a WsException to the client as an `exception` event.

import type { EventEmitter } from 'node:events';
import type { WsException } from '@nestjs/websockets';
import { isContainer } from '../../base/json/json-value.js';
import { log } from '../options/log.js';
import { errorReply, messagePayload } from './message.js';
import type { Transport } from './transport.js';

// Not a literal, so that a bundler does not insist on this optional peer.
const PEER = '@nestjs/websockets';

/** A client of platform-ws has a numeric `readyState`, and one of socket.io has none. */
interface Client extends EventEmitter {
  readonly readyState?: unknown;
  /** Only socket.io keeps it. */
  readonly handshake?: { readonly headers?: Record<string, unknown> };
  send(text: string): void;
}

export const wsTransport: Transport = {
  payload: (execution) => messagePayload(execution.switchToWs().getData()),
  language: (execution) =>
    execution.getArgByIndex<Client>(0).handshake?.headers?.['accept-language'],
  async refuse(refusal, execution) {
    const peer = (await import(PEER)) as typeof import('@nestjs/websockets');
    const exception = refusal.exception ?? new peer.WsException(errorReply(refusal));
    const [client, , ack] = execution.getArgs<[Client, unknown, unknown]>();
    if (typeof client.readyState === 'number') forwardException(client);
    if (typeof ack === 'function') {
      const reply = replyOf(exception instanceof peer.WsException ? exception : undefined);
      // Only the first acknowledgement is sent, so a host's filter gets its turn before this one.
      setImmediate(() => trySending(() => ack(reply)));
    }
    throw exception;
  },
};

/** As Nest words it, which tells a client nothing about an error of another class. */
function replyOf(exception: WsException | undefined): object {
  const error = exception?.getError();
  if (isContainer(error) && !(error instanceof Error)) return error;
  return { status: 'error', message: typeof error === 'string' ? error : 'Internal server error' };
}

/** How many refusals each client is yet to hear of. */
const unheard = new WeakMap<Client, number>();

/**
 * Nest 10 and 11 call `emit`, which on a plain WebSocket reaches only the server's own listeners.
 * Nest 12 and a host's filter call `send` instead, so nothing is sent twice.
 */
function forwardException(client: Client): void {
  if (!unheard.has(client)) {
    // The host passes them on itself.
    if (client.listenerCount('exception') > 0) return;
    client.on('exception', (data: unknown) => {
      const count = unheard.get(client)!;
      if (count === 0) return;
      unheard.set(client, count - 1);
      trySending(() => client.send(JSON.stringify({ event: 'exception', data })));
    });
  }
  unheard.set(client, (unheard.get(client) ?? 0) + 1);
}

/** What `exceptionFactory` gives may be circular, and nobody above would catch the error. */
function trySending(send: () => void): void {
  try {
    send();
  } catch (error) {
    log.error('A refusal could not be sent to a WebSocket client', error);
  }
}
