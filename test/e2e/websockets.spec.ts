import { once } from 'node:events';
import { IoAdapter } from '@nestjs/platform-socket.io';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { io } from 'socket.io-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, TRANSLATED } from '../support/rules.js';

@WebSocketGateway()
@ValidateJsonContent()
class Gateway {
  @SubscribeMessage('save')
  save() {
    return { event: 'saved' };
  }
}

const start = (Adapter, ruleSet = EXAMPLE) =>
  startHost(
    { ruleSets: [ruleSet] },
    { providers: [Gateway], setUp: (app) => app.useWebSocketAdapter(new Adapter(app)) },
  );

/** Each gives a function that sends one message, and waits for the event that answers it. */
const CLIENTS = {
  async ws() {
    const socket = new WebSocket((await start(WsAdapter)).url.replace('http', 'ws'));
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    return async (data) => {
      socket.send(JSON.stringify({ event: 'save', data }));
      return JSON.parse((await once(socket, 'message'))[0]);
    };
  },
  async 'socket.io'() {
    const socket = io((await start(IoAdapter)).url, { transports: ['websocket'] });
    onTestFinished(() => void socket.close());
    return (message) =>
      new Promise((resolve) => {
        socket.offAny().onAny((event, data) => resolve({ event, data: data ?? undefined }));
        socket.emit('save', message);
      });
  },
};

describe.each(Object.keys(CLIENTS))('a gateway on %s', (name) => {
  it('checks the message, and fails with an exception event', async () => {
    const ask = await CLIENTS[name]();
    expect(await ask(GOOD)).toEqual({ event: 'saved' });
    expect(await ask(BAD)).toEqual({ event: 'exception', data: { status: 'error', ...REFUSAL } });
  });

  it('refuses JSON that was sent as text, and passes other text on', async () => {
    const ask = await CLIENTS[name]();
    expect(await ask(JSON.stringify(BAD))).toEqual({
      event: 'exception',
      data: { status: 'error', statusCode: 415, message: 'The payload must be JSON' },
    });
    expect(await ask('[Ann] hello')).toEqual({ event: 'saved' });
  });
});

it("sends a rule set's status, in the language of socket.io's handshake", async () => {
  const { url } = await start(IoAdapter, TRANSLATED);
  const socket = io(url, { transports: ['websocket'], extraHeaders: { 'Accept-Language': 'de' } });
  onTestFinished(() => void socket.close());
  expect(await socket.emitWithAck('save', {})).toMatchObject({
    status: 'error',
    statusCode: 409,
    message: '$.ok fehlt',
  });
});
