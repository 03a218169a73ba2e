import { BadRequestException, Controller, Module } from '@nestjs/common';
import { ExternalContextCreator, NestFactory } from '@nestjs/core';
import {
  ClientProxyFactory,
  EventPattern,
  KafkaRetriableException,
  MessagePattern,
  RpcException,
  ServerKafka,
  Transport,
} from '@nestjs/microservices';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startHost } from '../support/host.js';
import { startKafka, withOutage } from '../support/messages.js';
import { freePort } from '../support/postgres.mjs';
import { BAD, EXAMPLE, GOOD, REFUSAL } from '../support/rules.js';

@Controller()
class Handlers {
  @MessagePattern('save')
  @ValidateJsonContent()
  save() {
    return 'saved';
  }
}

describe.each(['microservice', 'hybrid application'])('a %s', (kind) => {
  async function start() {
    @Module({
      imports: [JsonValidationModule.forRoot({ ruleSets: [EXAMPLE] })],
      controllers: [Handlers],
    })
    class Service {}
    const tcp = {
      transport: Transport.TCP,
      options: { host: '127.0.0.1', port: await freePort() },
    };
    const isHybrid = kind !== 'microservice';
    const service = await (isHybrid
      ? NestFactory.create(Service, { logger: false })
      : NestFactory.createMicroservice(Service, { ...tcp, logger: false }));
    // A hybrid application takes messages before any lifecycle hook has run.
    await (isHybrid ? service.connectMicroservice(tcp) : service).listen();
    const client = ClientProxyFactory.create(tcp);
    onTestFinished(async () => {
      client.close();
      await service.close();
    });
    return (message) => firstValueFrom(client.send('save', message));
  }

  it('checks the message, and fails with an RpcException', async () => {
    const save = await start();
    expect(await save(GOOD)).toBe('saved');
    await expect(save(BAD)).rejects.toEqual({ status: 'error', ...REFUSAL });
  });

  it('refuses the text of a JSON object or list, and passes other text on', async () => {
    const save = await start();
    const text = JSON.stringify(BAD);
    for (const message of [text, `[${text}]`, `\ufeff \n${text}\n`, JSON.stringify(text)])
      await expect(save(message)).rejects.toMatchObject({ statusCode: 415 });
    for (const message of ['', 'hello', '42', 'null', '"quoted"', '[INFO] up', '{name} left'])
      expect(await save(message)).toBe('saved');
  });
});

describe('Kafka', () => {
  const REPLY_TO = {
    kafka_correlationId: Buffer.from('1'),
    kafka_replyTopic: Buffer.from('save.reply'),
  };
  async function start(options = {}, outage?) {
    const handled = [];
    @Controller()
    class Events {
      @EventPattern('orders')
      @ValidateJsonContent()
      take(order) {
        handled.push(order);
      }
    }
    const nest = { Module, NestFactory, JsonValidationModule, ServerKafka };
    const all = { ...withOutage(outage), ...options };
    return { handled, ...(await startKafka(nest, all, [Events, Handlers])) };
  }
  const errorIn = (replies) =>
    vi.waitFor(() => JSON.parse(replies[0].headers['kafka_nest-err'].toString()));

  it.each([
    ['no exceptionFactory', undefined],
    ['an HTTP exception', () => new BadRequestException()],
    ['a retriable exception', () => new KafkaRetriableException('again')],
    ['a factory that fails', () => Promise.reject(new TypeError('broken'))],
  ])('reports a refused event and moves on, with %s', async (_, exceptionFactory) => {
    const onViolation = vi.fn();
    const { deliver, handled, logs } = await start({ exceptionFactory, onViolation });
    expect(await deliver('orders', { total: 5000 })).toBe('committed');
    expect(await deliver('orders', { total: 5 })).toBe('committed');
    expect(handled).toEqual([{ total: 5 }]);
    expect(onViolation).toHaveBeenCalledOnce();
    expect(logs).toEqual([
      'Skipped the Kafka event at orders, partition 0, offset 0. It breaks the rule set "Large orders"',
    ]);
  });

  it('skips bytes, and JSON that Nest left unparsed', async () => {
    const { deliver, handled, logs } = await start();
    for (const value of ['\n{"total":5000}', '\ufeff{"total":5000}', Buffer.from([0, 1]), 'ping'])
      expect(await deliver('orders', value)).toBe('committed');
    expect(handled).toEqual(['ping']);
    expect(logs).toEqual(Array(3).fill(expect.stringContaining('The payload must be JSON')));
  });

  it('tells an event from a request as Nest does', async () => {
    const { deliver, replies, logs } = await start();
    expect(await deliver('orders', { total: 5000 }, REPLY_TO)).toBe('committed');
    expect(await deliver('save', { total: 5000 })).toBe('committed');
    expect(logs).toEqual(Array(2).fill(expect.stringContaining('Skipped')));
    expect(replies).toEqual([]);
  });

  it('retries an event until there is a verdict', async () => {
    const outage = { on: true };
    const { deliver, handled } = await start({}, outage);
    expect(await deliver('orders', { down: true })).toBe('retried');
    outage.on = false;
    expect(await deliver('orders', { down: true })).toBe('committed');
    expect(handled).toHaveLength(1);
  });

  const refused = { status: 'error', ruleSet: { name: 'Large orders' } };
  it.each([
    ['a violation', { total: 5000 }, undefined, refused],
    ['its own exception', { total: 5000 }, () => new RpcException('no'), { message: 'no' }],
    ['a retriable exception', { total: 5000 }, () => new KafkaRetriableException('x'), refused],
    ['unparsed JSON', ' {}', undefined, { statusCode: 415 }],
    ['no verdict', { down: true }, undefined, { statusCode: 503 }],
  ])('replies to a request with an error, for %s', async (_, value, exceptionFactory, error) => {
    const { deliver, replies } = await start({ exceptionFactory });
    expect(await deliver('save', value, REPLY_TO)).toBe('committed');
    expect(await errorIn(replies)).toMatchObject(error);
  });
});

it.each(['telegram', 'rmq'])(
  'a context of the unknown kind %s gets a plain error, and its handler is not run',
  async (type) => {
    const { app } = await startHost({ ruleSets: [EXAMPLE] }, { controllers: [Handlers] });
    const handlers = app.get(Handlers);
    const call = app
      .get(ExternalContextCreator)
      .create(handlers, Reflect.get(handlers, 'save'), 'save', ...Array(5), type);
    await expect(call(GOOD, {})).rejects.toThrow(
      `cannot find the payload in a context of type "${type}", so a handler of Handlers was not run`,
    );
  },
);
