// `afterPipes` reaches into Nest, so these cases run on each version. `load` gives all that the packages
// of one version export, with class-validator's and class-transformer's decorators.

import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom, merge, mergeMap, timer } from 'rxjs';
import { io } from 'socket.io-client';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { send } from './host.js';
import { startKafka, startService } from './messages.js';
import { freePort } from './postgres.mjs';
import { matcher, rule } from './rules.js';

const needsApproval = (name, jsonPath, fields) => ({
  name,
  matchers: [matcher('equals', jsonPath, fields)],
  rules: [rule('exists', '$.approvedBy')],
});
export const APPROVALS = [
  needsApproval('Admins', '$.role', { value: 'admin', ignoreCase: true }),
  needsApproval('Plan', '$.planId', { value: 2 }),
  needsApproval('Public', '$.visibility', { value: 'public' }),
];
/** Each gets past its rule set as it is sent, and not as the handler gets it. */
export const DISGUISED = [
  [{ role: ' ADMIN ', visibility: 'private' }, 'Admins'],
  [{ planId: '2', visibility: 'private' }, 'Plan'],
  [{ planId: '0x2', visibility: 'private' }, 'Plan'],
  [{}, 'Public'],
];
export const [ADMIN, USER] = [{ role: ' ADMIN ' }, { role: ' USER ' }];

const tidy = (text) => text.trim().toLowerCase();
export const TIDY_TEXT = { transform: tidy };
/** Like the zod pipe in Nest's manual, it fails on any parameter but the payload. */
export const TIDY = { transform: (value) => ({ ...value, role: tidy(value.role) }) };

export function describeAfterPipes(load) {
  let nest;
  beforeAll(async () => void (nest = await load()));
  const ON = { afterPipes: true, ruleSets: APPROVALS };

  async function start(options, metadata, setUp?, adapter = 'ExpressAdapter') {
    @nest.Module({ imports: [nest.JsonValidationModule.forRoot(options)], ...metadata })
    class Host {}
    const settings = { logger: false, abortOnError: false, forceCloseConnections: true };
    const app = await nest.NestFactory.create(Host, new nest[adapter](), settings);
    onTestFinished(() => app.close());
    setUp?.(app);
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    const post = (body, path = '/', headers?) => send(url + path, 'POST', body, headers);
    /** What each of the two bodies gets, which should be `[403, 201]`. */
    const statuses = async (path?) => [
      (await post(ADMIN, path)).status,
      (await post(USER, path)).status,
    ];
    return { app, url, post, statuses };
  }

  /** One route with `@Body(TIDY)`. The decorators stand above its own. */
  function usersWith(...decorators) {
    @nest.Controller()
    class Users {
      static handled = [];
      @nest.Post()
      @nest.applyDecorators(...decorators)
      @nest.ValidateJsonContent()
      create(@nest.Body(TIDY) user) {
        Users.handled.push(user);
        return user;
      }
    }
    return Users;
  }

  describe.each(['ExpressAdapter', 'FastifyAdapter'])('after the pipes on %s', (adapter) => {
    const startOn = (options, controllers, setUp?) =>
      start(options, { controllers }, setUp, adapter);

    it('refuses what a DTO trims, converts or defaults, which passes without the option', async () => {
      class Account {
        @nest.IsOptional() @nest.Transform(({ value }) => tidy(value)) role;
        @nest.IsOptional() @nest.IsInt() @nest.Type(() => Number) planId;
        @nest.IsString() visibility = 'public';
      }
      @nest.Controller()
      class Accounts {
        @nest.Post()
        @nest.ValidateJsonContent()
        create(@nest.Body() account: Account) {
          return account;
        }
      }
      const setUp = (app) => app.useGlobalPipes(new nest.ValidationPipe({ transform: true }));
      // Two applications share the class.
      const after = await startOn(ON, [Accounts], setUp);
      const before = await startOn({ ruleSets: APPROVALS }, [Accounts], setUp);
      for (const [body, name] of DISGUISED) {
        const refusal = await after.post(body);
        expect([refusal.status, refusal.body.ruleSet.name]).toEqual([403, name]);
        const passed = await before.post(body);
        expect(passed.status).toBe(201);
        // The same refusal as for a caller who sends the piped value.
        expect(refusal.text).toBe((await before.post(passed.body)).text);
        expect(refusal.headers['json-validation-id']).toEqual(expect.any(String));
        expect((await after.post({ ...body, approvedBy: 'x' })).status).toBe(201);
      }
      expect((await after.post({ ...ADMIN, planId: 'many' })).status).toBe(400);
    });

    it('shows nothing of itself to pipes or to the handler', async () => {
      const transform = vi.fn((value) => value);
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Users {
        @nest.Post()
        create(@nest.Body(TIDY) _user, ...rest) {
          return { rest };
        }
      }
      const { post } = await startOn(ON, [Users], (app) => app.useGlobalPipes({ transform }));
      expect((await post(USER)).body).toEqual({ rest: [] });
      expect(transform.mock.calls.map(([value]) => value)).toEqual([USER]);
    });

    it('checks a handler that answers by @Res(), and one without parameters', async () => {
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Users {
        @nest.Post()
        create(@nest.Res() response, @nest.Body(TIDY) user) {
          response.send(user);
        }
        @nest.Post('bare')
        bare() {}
      }
      const { post, statuses } = await startOn(ON, [Users]);
      expect(await statuses()).toEqual([403, 201]);
      expect((await post({ role: 'admin' }, '/bare')).status).toBe(403);
      expect((await post(ADMIN, '/bare')).status).toBe(201);
    });

    it("shows rules the route's parameters and the query as the pipes gave them", async () => {
      const withTags = { transform: ({ tags }) => ({ tags: new Set(tags.split(',').map(tidy)) }) };
      @nest.Controller(':shop/:id')
      @nest.ValidateJsonContent()
      class Orders {
        @nest.Post()
        list(
          @nest.Param('id', nest.ParseIntPipe) _id,
          @nest.Query(withTags) _query,
          @nest.Query('size', new nest.DefaultValuePipe('20'), nest.ParseIntPipe) _size,
        ) {}
      }
      const rules = [
        rule('equals', '$context.request.params', { value: { shop: 'a', id: 7 } }),
        rule('equals', '$context.request.query', { value: { tags: ['new'], size: 20 } }),
      ];
      const { post } = await startOn({ afterPipes: true, ruleSets: [{ name: 'Seen', rules }] }, [
        Orders,
      ]);
      const paths = [
        '/a/07?tags=NEW,new',
        '/a/8?tags=new',
        '/a/7?tags=new&size=21',
        '/a/x?tags=new',
      ];
      const answers = await Promise.all(paths.map((path) => post({}, path)));
      expect(answers.map(({ status }) => status)).toEqual([201, 403, 403, 400]);
    });

    it('checks a form if the handler takes it', async () => {
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Users {
        @nest.Post()
        create(@nest.Body(TIDY) _user) {}
        @nest.Post('raw')
        raw(@nest.Req() _request) {}
      }
      const { post } = await startOn(ON, [Users]);
      const form = { 'content-type': 'application/x-www-form-urlencoded' };
      expect((await post('role=+ADMIN+', '/', form)).status).toBe(403);
      expect((await post('role=user', '/', form)).status).toBe(201);
      expect((await post('role=user', '/raw', form)).status).toBe(415);
    });

    it.each([0, 20])('refuses an event stream with a status, if a pipe takes %d ms', async (ms) => {
      @nest.Controller()
      class Feed {
        @nest.Sse()
        @nest.ValidateJsonContent({ bodyless: 'check' })
        news(@nest.Query('plan', { transform: (plan) => (ms ? sleep(ms, plan) : plan) }) _plan) {
          return nest.of({ data: 'news' });
        }
      }
      const ruleSets = [{ name: 'Paid', rules: [rule('exists', '$context.plan')] }];
      const context = (execution) => ({ plan: execution.getArgByIndex(0).query.plan });
      const { url } = await startOn({ afterPipes: true, ruleSets, context }, [Feed]);
      expect(await send(url, 'GET')).toMatchObject({
        status: 403,
        body: { ruleSet: { name: 'Paid' } },
      });
      expect((await send(`${url}?plan=paid`, 'GET')).text).toContain('data: news');
    });
  });

  describe('after the pipes', () => {
    it('checks a request-scoped controller, and keeps requests apart', async () => {
      const slow = { transform: (user) => sleep(user.wait, TIDY.transform(user)) };
      @nest.Controller({ scope: nest.Scope.REQUEST })
      class Users {
        constructor(@nest.Inject(nest.REQUEST) private readonly request) {}
        @nest.Post()
        @nest.ValidateJsonContent({ afterPipes: true })
        create(@nest.Body(slow) _user) {
          return { wait: this.request.body.wait };
        }
      }
      const { post } = await start({ ruleSets: APPROVALS }, { controllers: [Users] });
      const waits = Array.from({ length: 20 }, (_, i) => 40 - 2 * i);
      const answers = await Promise.all(
        waits.map((wait, i) => post({ ...(i % 2 ? ADMIN : USER), wait })),
      );
      expect(answers.map(({ status, body }) => body.wait ?? status)).toEqual(
        waits.map((wait, i) => (i % 2 ? 403 : wait)),
      );
    });

    it('checks an inherited handler as each class says', async () => {
      class Base {
        @nest.Post()
        create(@nest.Body(TIDY) _user) {}
      }
      @nest.Controller('after')
      @nest.ValidateJsonContent()
      class After extends Base {}
      @nest.Controller('before')
      @nest.ValidateJsonContent({ afterPipes: false })
      class Before extends Base {}
      @nest.Controller('never')
      class Never extends Base {}
      const { statuses, post } = await start(ON, { controllers: [After, Before, Never] });
      expect(await statuses('/after')).toEqual([403, 201]);
      expect(await statuses('/before')).toEqual([201, 201]);
      expect((await post({ role: 'admin' }, '/before')).status).toBe(403);
      expect((await post({ role: 'admin' }, '/never')).status).toBe(201);
    });

    const withMetadata = (from, to) => {
      for (const key of Reflect.getMetadataKeys(from))
        Reflect.defineMetadata(key, Reflect.getMetadata(key, from), to);
      return to;
    };
    it.each([
      ['passes on one argument', (method) => withMetadata(method, (user) => method(user))],
      ['answers from a cache', (method) => withMetadata(method, () => 'cached')],
      [
        'is a proxy',
        (method) =>
          withMetadata(
            method,
            new Proxy(method, { apply: (to, self, args) => to.apply(self, args) }),
          ),
      ],
    ])('checks ahead of a wrapper that %s', async (_, wrap) => {
      const Wrapped = usersWith((_target, _key, descriptor) => {
        descriptor.value = wrap(descriptor.value);
      });
      expect(await (await start(ON, { controllers: [Wrapped] })).statuses()).toEqual([403, 201]);
      // As tracing and AOP packages do it, once the application is made.
      const Late = usersWith();
      const setUp = (app) => void (app.get(Late).create = wrap(app.get(Late).create));
      expect(await (await start(ON, { controllers: [Late] }, setUp)).statuses()).toEqual([
        403, 201,
      ]);
    });

    it.each([
      ['waits', (next) => timer(5).pipe(mergeMap(() => next.handle())), 1],
      ['subscribes twice', (next) => merge(next.handle(), next.handle()), 2],
    ])('checks within and around an interceptor that %s', async (_, handle, runs) => {
      const interceptor = { intercept: (_execution, next) => handle(next) };
      for (const isGlobal of [false, true]) {
        const Users = isGlobal ? usersWith() : usersWith(nest.UseInterceptors(interceptor));
        const setUp = (app) => isGlobal && app.useGlobalInterceptors(interceptor);
        expect(await (await start(ON, { controllers: [Users] }, setUp)).statuses()).toEqual([
          403, 201,
        ]);
        expect(Users.handled).toEqual(Array(runs).fill({ role: 'user' }));
      }
    });

    it('leaves a direct call unchecked, also from within a request', async () => {
      const Users = usersWith();
      @nest.Controller('seed')
      class Seed extends Users {
        @nest.Post('admin')
        @nest.ValidateJsonContent()
        seed() {
          return [this.create({ role: 'admin' }), this.create.apply(this, [{ role: 'admin' }])];
        }
      }
      const { app, post, statuses } = await start(ON, { controllers: [Users, Seed] });
      expect(await statuses()).toEqual([403, 201]);
      expect(app.get(Users).create({ role: 'admin' })).toEqual({ role: 'admin' });
      expect((await post({}, '/seed/admin')).body).toEqual([{ role: 'admin' }, { role: 'admin' }]);
    });

    it("checks an upload's fields", async () => {
      const dest = mkdtempSync(join(tmpdir(), 'json-validation-uploads-'));
      onTestFinished(() => rmSync(dest, { recursive: true, force: true }));
      const upload = () => nest.UseInterceptors(nest.FileInterceptor('file', { dest }));
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Avatars {
        @nest.Post()
        @upload()
        save(@nest.UploadedFile() file, @nest.Body(TIDY) user) {
          return { ...user, size: file.size };
        }
        @nest.Post('plain')
        @upload()
        plain(@nest.Body() _fields) {}
        @nest.Post('unparsed')
        unparsed(@nest.Body() _user) {}
        @nest.Post('skipped')
        @nest.SkipJsonValidation()
        @nest.UseInterceptors(nest.FileInterceptor('file'))
        skipped(@nest.UploadedFile() _file) {}
      }
      const { url } = await start(ON, { controllers: [Avatars] });
      const post = (path, { role }) => {
        const body = new FormData();
        if (role) body.set('role', role);
        body.set('file', new Blob(['image']));
        return fetch(url + path, { method: 'POST', body });
      };
      expect((await post('/', ADMIN)).status).toBe(403);
      if (nest.removesRefusedFiles) await expect.poll(() => readdirSync(dest)).toEqual([]);
      expect(await (await post('/', USER)).json()).toEqual({ role: 'user', size: 5 });
      expect((await post('/plain', {})).status).toBe(201);
      expect((await post('/unparsed', USER)).status).toBe(415);
      expect((await post('/skipped', ADMIN)).status).toBe(201);
    });

    const REFUSED = { status: 'error', ruleSet: { name: 'Admins' } };

    it("checks a microservice's payload, with or without @Payload()", async () => {
      @nest.Controller()
      @nest.ValidateJsonContent()
      class Users {
        @nest.MessagePattern('whole')
        @nest.UsePipes(TIDY)
        whole(user) {
          return user.role;
        }
        @nest.MessagePattern('member')
        member(@nest.Ctx() _context, @nest.Payload('role', TIDY_TEXT) role) {
          return role;
        }
        @nest.MessagePattern('text')
        text(@nest.Payload({ transform: (text) => JSON.parse(text) }, TIDY) user) {
          return user.role;
        }
      }
      const tcp = { options: { host: '127.0.0.1', port: await freePort() } };
      await startService(nest, ON, tcp, { controllers: [Users] });
      const client = nest.ClientProxyFactory.create(tcp);
      onTestFinished(() => client.close());
      for (const pattern of ['whole', 'member', 'text']) {
        const ask = (user) =>
          firstValueFrom(client.send(pattern, pattern === 'text' ? JSON.stringify(user) : user));
        await expect(ask(ADMIN)).rejects.toMatchObject(REFUSED);
        expect(await ask(USER)).toBe('user');
      }
    });

    it('skips a refused Kafka event, and lets a tombstone through', async () => {
      const handled = vi.fn();
      const pipe = { transform: (value) => (value?.role ? TIDY.transform(value) : value) };
      @nest.Controller()
      class Users {
        @nest.EventPattern('users')
        @nest.ValidateJsonContent()
        take(@nest.Payload(pipe) user) {
          handled(user?.role);
        }
      }
      const ruleSets = [...APPROVALS, { name: 'Role', rules: [rule('exists', '$.role')] }];
      const { deliver, logs } = await startKafka(nest, { ...ON, ruleSets }, [Users]);
      for (const event of [ADMIN, USER, null])
        expect(await deliver('users', event)).toBe('committed');
      expect(handled.mock.calls).toEqual([['user'], [undefined]]);
      expect(logs).toEqual([expect.stringMatching(/^Skipped the Kafka event .* "Admins"$/)]);
    });

    it("checks a gateway's message, with or without @MessageBody()", async () => {
      @nest.WebSocketGateway()
      @nest.ValidateJsonContent()
      class Gateway {
        @nest.SubscribeMessage('decorated')
        @nest.UsePipes(TIDY)
        decorated(@nest.MessageBody() user) {
          return user.role;
        }
        @nest.SubscribeMessage('plain')
        @nest.UsePipes({ transform: (value) => (value?.role ? TIDY.transform(value) : value) })
        plain(_client, user) {
          return user.role;
        }
      }

      const setUp = (app) => app.useWebSocketAdapter(new nest.IoAdapter(app));
      const socket = io((await start(ON, { providers: [Gateway] }, setUp)).url, {
        transports: ['websocket'],
      });
      onTestFinished(() => void socket.close());
      for (const event of ['decorated', 'plain']) {
        const answers = [ADMIN, USER].map((user) => socket.timeout(5000).emitWithAck(event, user));
        expect(await Promise.all(answers)).toMatchObject([REFUSED, 'user']);
      }
    });
  });
}
