// Runs the packed library against a real RabbitMQ, on each Nest whose servers behave differently.

import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { firstValueFrom, throwError } from 'rxjs';
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { writeFiles } from '../support/files.js';
import { startKafka, startService, withOutage } from '../support/messages.js';
import { mustRun } from '../support/processes.js';
import { startRabbitMq } from '../support/rabbitmq.js';

const GOLEVELUP = '@golevelup/nestjs-rabbitmq';
const [SMALL, LARGE, DOWN] = [{ total: 5 }, { total: 5000 }, { down: true }];

const TENFOLD = {
  transform: (value) =>
    Array.isArray(value)
      ? value.map(TENFOLD.transform)
      : value.total
        ? { total: 10 * value.total }
        : value,
};
const REFUSED = { status: 'error', ruleSet: { name: 'Large orders' } };

const scratch = mkdtempSync(join(tmpdir(), 'json-validation-brokers-'));
const tarball = inject('tarball');
let broker, nest;

beforeAll(async () => {
  broker = await startRabbitMq();
});
afterAll(async () => {
  await broker?.stop();
  rmSync(scratch, { recursive: true, force: true });
});

/** Installs an application's packages, and makes `nest` all that they export. */
async function useNest(version, ...more) {
  const cwd = writeFiles(join(scratch, version), { 'package.json': {} });
  const names = ['common', 'core', 'microservices'].map((name) => `@nestjs/${name}`);
  const packages = [...names.map((name) => `${name}@${version}`), ...more];
  const clients = ['amqplib', 'amqp-connection-manager', 'kafkajs'];
  const flags = ['--no-audit', '--no-fund', '--prefer-offline'];
  await mustRun('npm', ['install', ...flags, tarball, ...packages, ...clients], { cwd });
  const require = createRequire(join(cwd, 'package.json'));
  const modules = [...names, ...more, 'nestjs-json-validation'].map((name) => require(name));
  nest = Object.assign({ amqp: require('amqplib') }, ...modules);
}

const eventually = (read) => expect.poll(read, { timeout: 15_000 });

/** A new queue, and the messages that RabbitMQ has dead-lettered from it. */
async function newQueue() {
  const connection = await nest.amqp.connect(broker.url);
  onTestFinished(() => connection.close());
  const channel = await connection.createChannel();
  const queue = randomUUID();
  const queueOptions = { deadLetterExchange: '', deadLetterRoutingKey: `${queue}.dead` };
  await channel.assertQueue(queue, queueOptions);
  await channel.assertQueue(`${queue}.dead`);
  const dead = [];
  await channel.consume(`${queue}.dead`, ({ content }) => dead.push(JSON.parse(content)), {
    noAck: true,
  });
  const publish = (...messages) =>
    messages.forEach((one) => channel.sendToQueue(queue, Buffer.from(JSON.stringify(one))));
  return { queue, queueOptions, dead, publish };
}

/** A consumer that takes one message at a time, so that an unsettled one would stop it. */
async function startConsumer({ server = {}, options = {}, decorators = [], outage } = {}) {
  const { queue, queueOptions, dead } = await newQueue();
  const client = { urls: [broker.url], queue, queueOptions };
  const settings = { ...client, noAck: false, prefetchCount: 1, ...server };
  const handled = [];
  const take = (order, context) => {
    handled.push(order);
    if (!settings.noAck) context.getChannelRef().ack(context.getMessage());
    return 'saved';
  };
  @nest.Controller()
  @nest.ValidateJsonContent()
  @nest.applyDecorators(...decorators)
  class Orders {
    @nest.EventPattern('placed')
    placed(@nest.Payload() order, @nest.Ctx() context) {
      take(order, context);
    }
    @nest.MessagePattern('save')
    save(@nest.Payload() order, @nest.Ctx() context) {
      return take(order, context);
    }
  }
  const transport = nest.Transport.RMQ;
  const logs = await startService(
    nest,
    { ...withOutage(outage), ...options },
    { transport, options: settings },
    { controllers: [Orders] },
  );
  const proxy = nest.ClientProxyFactory.create({ transport, options: client });
  onTestFinished(() => proxy.close());
  return {
    handled,
    logs,
    dead: () => dead.map(({ data }) => data),
    save: (order) => firstValueFrom(proxy.send('save', order)),
    emit: async (...orders) => {
      for (const order of orders) await firstValueFrom(proxy.emit('placed', order));
    },
  };
}

/** An exception filter that settles the delivery, as hosts had to. */
function filterThat(settle) {
  @nest.Catch()
  class Settling {
    catch(error, host) {
      const context = host.switchToRpc().getContext();
      settle(context.getChannelRef(), context.getMessage());
      return throwError(() => error);
    }
  }
  return nest.UseFilters(new Settling());
}

function itSkipsKafkaEvents() {
  it('Kafka moves on from a refused event, and retries one without a verdict', async () => {
    @nest.Controller()
    class Orders {
      @nest.EventPattern('orders')
      @nest.ValidateJsonContent()
      take() {}
    }
    const { deliver } = await startKafka(nest, withOutage(), [Orders]);
    expect(await deliver('orders', LARGE)).toBe('committed');
    expect(await deliver('orders', DOWN)).toBe('retried');
  });
}

const DROPPED = 'Dropped an event for Orders.placed. It breaks the rule set "Large orders"';

function itLogsDroppedEvents() {
  it('logs one line for an event under noAck: true', async () => {
    const { emit, handled, logs } = await startConsumer({ server: { noAck: true } });
    await emit(LARGE, SMALL);
    await eventually(() => handled).toEqual([SMALL]);
    await eventually(() => logs.filter((line) => !line.includes('unsettled'))).toEqual([DROPPED]);
  });
}

describe('Nest 10', () => {
  beforeAll(() => useNest('10'));
  itLogsDroppedEvents();
});

describe.each(['11', '12'])('Nest %s', (version) => {
  beforeAll(() => useNest(version, GOLEVELUP));
  itSkipsKafkaEvents();

  describe('RabbitMQ', () => {
    it.each([
      ['the usual refusal', {}],
      [
        'an exceptionFactory',
        { options: { exceptionFactory: () => new Error() }, server: { nackOnInternalError: true } },
      ],
    ])('rejects an event without requeueing, under %s', async (_, setUp) => {
      const { emit, handled, dead, logs } = await startConsumer(setUp);
      await emit(LARGE, '{"total":5000}', SMALL);
      await eventually(() => handled).toEqual([SMALL]);
      await eventually(dead).toEqual([LARGE, '{"total":5000}']);
      expect(logs).toEqual([
        expect.stringMatching(/^Rejected a RabbitMQ message for \S+ It breaks the rule set/),
        expect.stringMatching(/^Rejected a RabbitMQ message for \S+ The payload must be JSON$/),
      ]);
    });

    itLogsDroppedEvents();

    it('replies to a request with the error, and rejects it', async () => {
      const { save, dead } = await startConsumer();
      await expect(save(LARGE)).rejects.toMatchObject(REFUSED);
      await expect(save(DOWN)).rejects.toMatchObject({ statusCode: 503 });
      expect(await save(SMALL)).toBe('saved');
      await eventually(dead).toEqual([LARGE, DOWN]);
    });

    it('rejects an event for what its pipes make of it', async () => {
      const setUp = { options: { afterPipes: true }, decorators: [nest.UsePipes(TENFOLD)] };
      const { emit, handled, dead } = await startConsumer(setUp);
      await emit({ total: 500 }, SMALL);
      await eventually(() => handled).toEqual([{ total: 50 }]);
      await eventually(dead).toEqual([{ total: 500 }]);
    });

    it('requeues an event until there is a verdict', async () => {
      const outage = { on: true };
      const { emit, handled, dead, logs } = await startConsumer({ outage });
      await emit(DOWN);
      await eventually(() => logs.join()).toContain('The directory is down');
      outage.on = false;
      await eventually(() => handled).toEqual([DOWN]);
      expect(dead()).toEqual([]);
    });

    it('settles nothing under noAck: true', async () => {
      const { save, dead, logs } = await startConsumer({ server: { noAck: true } });
      await expect(save(LARGE)).rejects.toMatchObject(REFUSED);
      expect(await save(SMALL)).toBe('saved');
      expect([dead(), logs]).toEqual([[], []]);
    });

    it.each([
      ['ack', (channel, message) => channel.ack(message)],
      ['ack of all up to it', (channel, message) => channel.ack(message, true)],
      ['reject', (channel, message) => channel.reject(message, true)],
    ])("keeps the channel open after a filter's %s", async (_, settle) => {
      const { emit, handled, dead } = await startConsumer({ decorators: [filterThat(settle)] });
      await emit(LARGE, SMALL);
      await eventually(() => handled).toEqual([SMALL]);
      await eventually(dead).toEqual([LARGE]);
    });

    it.each([
      ['ack', (channel, message) => channel.ack(message)],
      ['ackAll', (channel) => channel.ackAll()],
    ])("leaves alone what a guard's %s has settled", async (_, settle) => {
      const canActivate = (execution) => {
        const [order, context] = execution.getArgs();
        if (order.total > 1000) settle(context.getChannelRef(), context.getMessage());
        return true;
      };
      const { save, dead } = await startConsumer({ decorators: [nest.UseGuards({ canActivate })] });
      await expect(save(LARGE)).rejects.toMatchObject(REFUSED);
      expect(await save(SMALL)).toBe('saved');
      expect(dead()).toEqual([]);
    });
  });

  describe(GOLEVELUP, () => {
    async function start(decorator, { outage, list = 'providers', pipe, ...more } = {}) {
      const queue = await newQueue();
      const handled = [];
      let connection;
      @(list === 'providers' ? nest.Injectable() : nest.Controller())
      class Orders {
        constructor(@nest.Inject(nest.AmqpConnection) amqp) {
          connection = amqp;
        }
        @decorator({
          queue: queue.queue,
          routingKey: queue.queue,
          createQueueIfNotExists: false,
          ...more,
        })
        @nest.ValidateJsonContent({ afterPipes: Boolean(pipe) })
        take(order) {
          handled.push(order);
          return decorator === nest.RabbitRPC ? 'saved' : undefined;
        }
      }
      if (pipe) nest.RabbitPayload(pipe)(Orders.prototype, 'take', 0);
      const exceptionFactory = () => new nest.BadRequestException();
      const rabbit = { uri: broker.url, enableControllerDiscovery: true };
      @nest.Module({
        imports: [
          nest.JsonValidationModule.forRoot({ ...withOutage(outage), exceptionFactory }),
          nest.RabbitMQModule.forRoot(rabbit),
        ],
        [list]: [Orders],
      })
      class Worker {}
      const logs = [];
      const record = (line) => void logs.push(String(line));
      const app = await nest.NestFactory.createApplicationContext(Worker, {
        logger: { log() {}, warn: record, error: record },
        abortOnError: false,
      });
      onTestFinished(() => app.close());
      const request = (payload) =>
        connection.request({ exchange: '', routingKey: queue.queue, payload });
      return { ...queue, handled, logs, request };
    }

    it('a controller is checked too', async () => {
      const { request } = await start(nest.RabbitRPC, { list: 'controllers' });
      expect(await request(LARGE)).toMatchObject(REFUSED);
    });

    it('a subscriber gets what passes, and the rest is rejected', async () => {
      const { publish, handled, dead } = await start(nest.RabbitSubscribe);
      publish(LARGE, SMALL);
      await eventually(() => handled).toEqual([SMALL]);
      await eventually(() => dead).toEqual([LARGE]);
      publish('{"total":5000}');
      await eventually(() => dead).toEqual([LARGE, '{"total":5000}']);
    });

    it('requeues a message until there is a verdict', async () => {
      const outage = { on: true };
      const { publish, handled, logs } = await start(nest.RabbitSubscribe, { outage });
      publish(DOWN);
      await eventually(() => logs.join()).toContain('The directory is down');
      outage.on = false;
      await eventually(() => handled).toEqual([DOWN]);
    });

    it('checks each message of a batch, and rejects the batch as a whole', async () => {
      const batchOptions = { size: 2, timeout: 60_000 };
      const { publish, handled, dead } = await start(nest.RabbitSubscribe, { batchOptions });
      publish(SMALL, LARGE, SMALL, SMALL);
      await eventually(() => handled).toEqual([[SMALL, SMALL]]);
      await eventually(() => dead).toEqual([SMALL, LARGE]);
    });

    it.each([1, 2])('checks what the pipes give, in deliveries of %d', async (size) => {
      const batchOptions = size > 1 ? { size, timeout: 60_000 } : undefined;
      const { publish, handled, dead } = await start(nest.RabbitSubscribe, {
        pipe: TENFOLD,
        batchOptions,
      });
      const [large, small] = [{ total: 500 }, SMALL].map((one) => Array(size).fill(one));
      publish(...large, ...small);
      await eventually(() => handled.flat()).toEqual(Array(size).fill({ total: 50 }));
      await eventually(() => dead).toEqual(large);
    });

    it('answers an RPC with the error', async () => {
      const { request, handled } = await start(nest.RabbitRPC);
      expect(await request(LARGE)).toMatchObject(REFUSED);
      expect(await request(DOWN)).toMatchObject({ status: 'error', statusCode: 503 });
      expect(await request(SMALL)).toBe('saved');
      expect(handled).toEqual([SMALL]);
    });
  });
});

describe('Nest 11.0.1, which does not list its servers', () => {
  beforeAll(() => useNest('11.0.1'));
  itSkipsKafkaEvents();

  it('leaves a RabbitMQ delivery to an exception filter, and says so once', async () => {
    const decorators = [filterThat((channel, message) => channel.nack(message, false, false))];
    const { emit, handled, dead, logs } = await startConsumer({ decorators });
    await emit(LARGE, LARGE, SMALL);
    await eventually(() => handled).toEqual([SMALL]);
    await eventually(dead).toEqual([LARGE, LARGE]);
    expect(logs).toEqual([expect.stringContaining('upgrade to Nest 11.1.4'), DROPPED, DROPPED]);
  });
});
