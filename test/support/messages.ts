// What the microservice tests share. Each function is given the Nest to run on, so that the package
// tests can pass another version's.

import { inspect } from 'node:util';
import { onTestFinished } from 'vitest';
import { matcher, rule } from './rules.js';

export const ORDERS = {
  name: 'Large orders',
  matchers: [matcher('exists', '$.total')],
  rules: [rule('range', '$.total', { max: 1000 })],
};

/** Options under which a message with `down: true` gets no verdict for as long as `outage.on`. */
export function withOutage(outage = { on: true }) {
  return {
    ruleSets: [ORDERS],
    context(execution) {
      if (outage.on && execution.getArgByIndex(0)?.down) throw new Error('The directory is down');
      return {};
    },
  };
}

/** Starts a microservice, and closes it when the test ends. Gives its warnings and errors. */
export async function startService(nest, options, server, metadata) {
  const { imports = [], ...rest } = metadata;
  @nest.Module({ imports: [nest.JsonValidationModule.forRoot(options), ...imports], ...rest })
  class Service {}
  const logs = [];
  const record = (line) => void logs.push(typeof line === 'string' ? line : inspect(line));
  const service = await nest.NestFactory.createMicroservice(Service, {
    ...server,
    logger: { log() {}, warn: record, error: record },
    abortOnError: false,
  });
  onTestFinished(() => service.close());
  await service.listen();
  return logs;
}

/**
 * Nest's own Kafka server, with a stand-in for the kafkajs client. `deliver` is kafkajs's call of
 * `eachMessage`: it commits the offset if that resolves, and fetches the message again if it rejects.
 */
export async function startKafka(nest, options, controllers) {
  const replies = [];
  let eachMessage;
  let offset = 0;
  const connection = { events: {}, on() {}, async connect() {}, async disconnect() {} };
  const strategy = new nest.ServerKafka({});
  strategy.createClient = () => ({
    consumer: () => ({ ...connection, subscribe() {}, run: (run) => ({ eachMessage } = run) }),
    producer: () => ({ ...connection, send: async ({ messages }) => replies.push(...messages) }),
  });
  const logs = await startService(nest, options, { strategy }, { controllers });
  function deliver(topic, value, headers = {}) {
    const bytes =
      value === null || Buffer.isBuffer(value)
        ? value
        : Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
    const message = { key: null, value: bytes, offset: String(offset++), headers };
    return eachMessage({ topic, partition: 0, message, async heartbeat() {} }).then(
      () => 'committed',
      () => 'retried',
    );
  }
  return { deliver, replies, logs };
}
