// How refusals reach callers and logs, where Nest's versions differ. `load` gives all that the
// packages of one version export, so that the e2e and package tests can run the same cases.

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom, NEVER, startWith, throwError } from 'rxjs';
import { io } from 'socket.io-client';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { ORDERS, startKafka, startService, withOutage } from './messages.js';
import { freePort } from './postgres.mjs';
import { rule } from './rules.js';

const [SMALL, LARGE] = [{ total: 5 }, { total: 5000 }];
const REFUSED = { status: 'error', ruleSet: { name: 'Large orders' } };

export function describeProtocols(load) {
  let nest;
  beforeAll(async () => void (nest = await load()));

  async function start(options, metadata, setUp?, adapter = new nest.ExpressAdapter()) {
    @nest.Module({ imports: [nest.JsonValidationModule.forRoot(options)], ...metadata })
    class Host {}
    const settings = { logger: false, abortOnError: false, forceCloseConnections: true };
    const app = await nest.NestFactory.create(Host, adapter, settings);
    setUp?.(app);
    await app.listen(0, '127.0.0.1');
    onTestFinished(() => app.close());
    return { app, url: await app.getUrl() };
  }

  function filterOf(handle) {
    @nest.Catch()
    class Filter {
      catch(error, host) {
        return handle(error, host);
      }
    }
    return nest.UseFilters(new Filter());
  }

  describe('a refused event', () => {
    const LINE = 'Dropped an event for Orders.placed. ';
    async function logsOf(event, options = {}, decorators = []) {
      const handled = vi.fn();
      @nest.Controller()
      @nest.applyDecorators(...decorators)
      class Orders {
        @nest.EventPattern('placed')
        @nest.ValidateJsonContent()
        placed(order) {
          handled(order);
          throw new Error("The host's own");
        }
      }
      const tcp = { options: { host: '127.0.0.1', port: await freePort() } };
      const all = { ...withOutage(), ...options };
      const logs = await startService(nest, all, tcp, { controllers: [Orders] });
      const client = nest.ClientProxyFactory.create(tcp);
      onTestFinished(() => client.close());
      await firstValueFrom(client.emit('placed', event));
      await expect.poll(() => logs.join(), { timeout: 10_000 }).toContain(LINE);
      await firstValueFrom(client.emit('placed', SMALL));
      await expect.poll(() => logs.at(-1), { timeout: 10_000 }).toContain("The host's own");
      expect(handled.mock.calls).toEqual([[SMALL]]);
      return logs.slice(0, -1);
    }

    it.each([
      ['the usual refusal', undefined],
      ["a factory's RpcException", ({ message }) => new nest.RpcException(message)],
      ["a factory's other error", (violated) => violated],
    ])('is one line without values, under %s', async (_, exceptionFactory) => {
      expect(await logsOf(LARGE, { exceptionFactory })).toEqual([
        `${LINE}It breaks the rule set "Large orders"`,
      ]);
    });

    it('is logged if it has no verdict', async () => {
      const logs = await logsOf({ down: true });
      expect(logs.slice(1)).toEqual([`${LINE}The payload cannot be checked at the moment`]);
    });

    it("still reaches the host's filter", async () => {
      const seen = [];
      const filter = filterOf((error, host) => {
        seen.push(error);
        return new nest.BaseRpcExceptionFilter().catch(error, host);
      });
      expect(await logsOf(LARGE, {}, [filter])).toHaveLength(1);
      expect(seen[0].getError()).toMatchObject(REFUSED);
    });
  });

  it.each([
    ['skip', 1, '$.total'],
    ['check', 0, '$.offset'],
  ])(
    'a Kafka tombstone is a request without a body, under bodyless: %s',
    async (bodyless, runs, required) => {
      const handled = vi.fn();
      @nest.Controller()
      class Orders {
        @nest.EventPattern('orders')
        @nest.ValidateJsonContent({ bodyless })
        take() {
          handled();
        }
      }
      // On Nest 10 and 11, the handler gets a record that has an offset.
      const ruleSets = [{ name: 'Required', rules: [rule('exists', required)] }];
      const { deliver, logs } = await startKafka(nest, { ruleSets }, [Orders]);
      expect(await deliver('orders', null)).toBe('committed');
      expect([handled.mock.calls.length, logs.length]).toEqual([runs, 1 - runs]);
      await deliver('orders', { value: null });
      expect(handled).toHaveBeenCalledTimes(runs);
      expect(logs.at(-1)).toMatch(/^Skipped the Kafka event .* "Required"$/);
    },
  );

  describe('a gateway', () => {
    async function startGateway(Adapter, options = {}, decorators = []) {
      @nest.WebSocketGateway()
      @nest.ValidateJsonContent()
      @nest.applyDecorators(...decorators)
      class Gateway {
        @nest.SubscribeMessage('save')
        save() {
          return 'saved';
        }
      }
      const setUp = (app) => app.useWebSocketAdapter(new Adapter(app));
      return (await start({ ruleSets: [ORDERS], ...options }, { providers: [Gateway] }, setUp)).url;
    }

    it.each([
      ['Nest', () => [], { event: 'exception', data: REFUSED }],
      ['a filter', () => [filterOf((_, host) => host.getArgByIndex(0).send('"no"'))], 'no'],
    ])('on platform-ws sends each refusal once, by way of %s', async (_, decorators, refusal) => {
      const url = await startGateway(nest.WsAdapter, {}, decorators());
      const socket = new WebSocket(url.replace('http', 'ws'));
      onTestFinished(() => socket.terminate());
      await once(socket, 'open');
      const heard = [];
      socket.on('message', (text) => heard.push(JSON.parse(text)));
      const save = (data) => socket.send(JSON.stringify({ event: 'save', data }));
      [LARGE, LARGE].forEach(save);
      await expect.poll(() => heard.length, { timeout: 5000 }).toBeGreaterThan(1);
      save(SMALL);
      await expect.poll(() => heard, { timeout: 5000 }).toMatchObject([refusal, refusal, 'saved']);
    });

    const acking = () => [filterOf((_, host) => host.getArgByIndex(2)({ mine: true }))];
    it.each([
      ['the refusal', undefined, () => [], REFUSED],
      ['a WsException', () => new nest.WsException('no'), () => [], { message: 'no' }],
      ['another error', () => new Error('x'), () => [], { message: 'Internal server error' }],
      ["a filter's own answer", undefined, acking, { mine: true }],
    ])('on socket.io acknowledges with %s', async (_, exceptionFactory, decorators, reply) => {
      const url = await startGateway(nest.IoAdapter, { exceptionFactory }, decorators());
      const socket = io(url, { transports: ['websocket'] });
      onTestFinished(() => void socket.close());
      expect(await socket.timeout(5000).emitWithAck('save', LARGE)).toMatchObject(reply);
      expect(await socket.timeout(5000).emitWithAck('save', SMALL)).toBe('saved');
    });
  });

  describe.each(['ExpressAdapter', 'FastifyAdapter'])('server-sent events on %s', (adapter) => {
    async function startFeed(options = {}) {
      const intercept = (execution, next) => {
        const request = execution.getArgByIndex(0);
        request.plan = request.query.plan;
        if (request.plan === 'cached') return NEVER.pipe(startWith({ data: 'cached' }));
        return request.plan === 'broken' ? throwError(() => new Error('x')) : next.handle();
      };
      @nest.Controller()
      @nest.ValidateJsonContent({ bodyless: 'check' })
      class Feed {
        @nest.Sse('news')
        news() {
          return nest.of({ data: 'news' });
        }
        @nest.Sse('quiet')
        quiet() {
          return nest.NEVER;
        }
      }
      const { url } = await start(
        {
          ruleSets: [{ name: 'Paid', rules: [rule('equals', '$context.plan', { value: 'paid' })] }],
          context: (execution) => sleep(20, { plan: execution.getArgByIndex(0).plan }),
          ...options,
        },
        { controllers: [Feed] },
        (app) => app.useGlobalInterceptors({ intercept }).enableCors({ exposedHeaders: ['Mine'] }),
        new nest[adapter](),
      );
      const gone = new AbortController();
      onTestFinished(() => gone.abort());
      return (path) => fetch(url + path, { signal: gone.signal });
    }

    it.each([
      ['a late context', {}],
      ['a context that is at hand', { context: () => ({}) }],
    ])('are refused with a status, under %s', async (_, options) => {
      const response = await (await startFeed(options))('/news?plan=free');
      expect(response.status).toBe(403);
      expect(await response.json()).toMatchObject({ ruleSet: { name: 'Paid' } });
      expect(Object.fromEntries(response.headers)).toMatchObject({
        'content-type': expect.stringContaining('application/json'),
        'json-validation-id': expect.any(String),
        'access-control-allow-origin': '*',
        'access-control-expose-headers': 'Mine, Json-Validation-Id',
      });
    });

    it("are refused with a factory's HttpException", async () => {
      const get = await startFeed({ exceptionFactory: () => new nest.HttpException('Pay', 402) });
      const response = await get('/news');
      expect([response.status, (await response.json()).message]).toEqual([402, 'Pay']);
    });

    it("flow if they pass, or if the host's interceptor answers", async () => {
      const get = await startFeed();
      expect(await (await get('/news?plan=paid')).text()).toContain('data: news');
      for (const path of ['/quiet?plan=paid', '/quiet?plan=cached'])
        expect((await get(path)).headers.get('content-type')).toBe('text/event-stream');
      expect(await (await get('/news?plan=broken')).text()).toMatch(/error/);
    });
  });

  describe('a lazy module', () => {
    const loaderOf = async () => (await start({}, {})).app.get(nest.LazyModuleLoader);

    it.each([
      ['a class', (Orders) => Orders],
      ['a factory', (Orders) => ({ provide: 'orders', useFactory: () => new Orders() })],
    ])('does not load with an idle decorator on a provider given by %s', async (_, provide) => {
      @nest.Injectable()
      class Orders {
        @nest.ValidateJsonContent()
        save() {}
      }
      @nest.Module({ providers: [provide(Orders)] })
      class Inner {}
      @nest.Module({ imports: [Inner] })
      class Lazy {}
      @nest.Module({})
      class Other {}
      const loader = await loaderOf();
      for (let i = 0; i < 2; i++)
        await expect(loader.load(() => Lazy)).rejects.toThrow('would never run on Orders.save');
      expect(await loader.load(() => Other)).toBeInstanceOf(nest.ModuleRef);
    });

    it('loads with a decorated controller, which Nest does not serve', async () => {
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Orders {
        @nest.Post()
        save() {}
      }
      @nest.Module({ controllers: [Orders] })
      class Lazy {}
      expect(await (await loaderOf()).load(() => Lazy)).toBeInstanceOf(nest.ModuleRef);
    });
  });
}
