// A TCP proxy on loopback in front of the test's own PostgreSQL, for stalls and silent drops.

import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

export async function startProxy(connectionString) {
  const url = new URL(connectionString);
  const port = Number(url.port);
  const links = [];
  let trap;
  // Half-open, so that a stalled link does not answer a goodbye either.
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    client.setNoDelay();
    let held;
    const pass = (step) => (held ? held.push(step) : step());
    const link = {
      sent: '',
      sockets: [client, upstream],
      stall: () => void (held ??= []),
      resume() {
        const steps = held;
        held = undefined;
        for (const step of steps) step();
      },
    };
    links.push(link);
    client.on('data', (bytes) => {
      link.sent += bytes;
      if (trap?.when.test(link.sent)) {
        link.stall();
        trap.resolve(link);
        trap = undefined;
      }
      pass(() => upstream.write(bytes));
    });
    upstream.on('data', (bytes) => pass(() => client.write(bytes)));
    client.on('error', () => {}).on('end', () => pass(() => upstream.end()));
    upstream.on('error', () => {}).on('close', () => pass(() => client.end()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of links.flatMap(({ sockets }) => sockets)) socket.destroy();
  });
  url.port = server.address().port;
  return {
    connectionString: url.href,
    links,
    /** Stalls the next link whose bytes, from now on, match. The last of them are held back. */
    stallAt(when) {
      for (const link of links) link.sent = '';
      return new Promise((resolve) => (trap = { when, resolve }));
    },
  };
}
