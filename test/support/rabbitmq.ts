// A RabbitMQ node of the test's own: on loopback, with its own ports, folder and port mapper.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeFiles } from './files.js';
import { freePort } from './postgres.mjs';

// Debian's command of this name would switch to the system's account and folders.
const SERVER = process.env.RABBITMQ_SERVER ?? '/usr/lib/rabbitmq/bin/rabbitmq-server';

export async function startRabbitMq() {
  if (!existsSync(SERVER))
    throw new Error(`${SERVER} is missing. Install rabbitmq-server, or set RABBITMQ_SERVER`);
  const [port, distribution, mapper] = await Promise.all([freePort(), freePort(), freePort()]);
  const folder = writeFiles(mkdtempSync(join(tmpdir(), 'json-validation-rabbitmq-')), {
    'rabbitmq.conf': `listeners.tcp.1 = 127.0.0.1:${port}\n`,
    'env.conf': '',
    plugins: '[].',
  });
  const env = {
    PATH: process.env.PATH,
    LANG: 'C.UTF-8',
    HOME: folder,
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_EPMD_PORT: String(mapper),
    RABBITMQ_NODENAME: 'test@localhost',
    RABBITMQ_DIST_PORT: String(distribution),
    RABBITMQ_CONF_ENV_FILE: join(folder, 'env.conf'),
    RABBITMQ_CONFIG_FILE: join(folder, 'rabbitmq.conf'),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, 'plugins'),
    RABBITMQ_MNESIA_BASE: join(folder, 'data'),
    RABBITMQ_LOG_BASE: join(folder, 'log'),
    RABBITMQ_LOGS: '-',
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      '-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}',
  };
  const options = { cwd: folder, env, detached: true };
  const children = [spawn('epmd', [], options), spawn(SERVER, [], options)];
  async function stop() {
    for (const child of children.filter((one) => one.exitCode === null && !one.signalCode)) {
      process.kill(-Number(child.pid), 'SIGKILL');
      await once(child, 'exit');
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  let output = '';
  await new Promise((resolve, reject) => {
    const read = (text) => (output += text).includes('Server startup complete') && resolve();
    children[1].stdout.on('data', read);
    children[1].stderr.on('data', read);
    children[1].on('exit', () => stop().then(() => reject(new Error(output)), reject));
  });
  return { url: `amqp://127.0.0.1:${port}`, stop };
}
