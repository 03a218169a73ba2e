import {
  BadRequestException,
  Controller,
  Inject,
  Injectable,
  Module,
  Optional,
  Post,
  Scope,
} from '@nestjs/common';
import { NestFactory, REQUEST } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import { metrics } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import {
  InMemoryRuleSetRepository,
  InvalidRuleSetError,
  JsonRule,
  JsonValidationModule,
  RevisionConflictError,
  RuleSetService,
  RuleSetValidator,
  ValidateJsonContent,
} from 'nestjs-json-validation';
import { of } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { RequestValidator } from '../../libs/json-validation/src/nest/request-validator.js';
import { HandlerInterceptor } from '../../libs/json-validation/src/nest/validation.interceptor.js';
import { folderWith } from '../support/files.js';
import { EchoController, startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, requiring, rule } from '../support/rules.js';

describe('the boot stops and names', () => {
  it.each([
    [{ enableEndpont: false }, 'did you mean `enableEndpoint`?'],
    [{ endpoint: '/a/:b' }, '`endpoint`'],
    [{ status: 200 }, '`status`'],
    [{ auth: { token: undefined } }, '`auth.token`'],
    [{ auth: { token: '' } }, '`auth.token`'],
    [{ auth: { guards: [] } }, '`auth.guards`'],
    [{ auth: {} }, '`auth`'],
    [{ limits: { maxDept: 1 } }, 'did you mean `maxDepth`?'],
    [{ limits: { timeoutMs: 0 } }, '`limits.timeoutMs`'],
    [{ repository: class {} }, '`repository`'],
    [{ ruleSets: [{ name: 'a', rules: [{ id: 'nope' }] }] }, 'rule set `a`: /rules/0/id'],
    [
      { ruleSets: [requiring('a', 'ok', { tests: [{ payload: {}, expect: 'pass' }] })] },
      '/tests/0',
    ],
    [{ ruleFiles: 'no-such-folder' }, 'no-such-folder: no such file'],
  ])('the fault in %j', async (options, message) => {
    await expect(startHost(options)).rejects.toThrow(message);
  });

  @JsonRule({ id: 'same-rule' })
  class First {
    apply() {}
  }
  @JsonRule({ id: 'same-rule' })
  class Second extends First {}
  @Injectable({ scope: Scope.REQUEST })
  class PerRequest {}
  @JsonRule({ id: 'needy-rule' })
  class Needy {
    constructor(readonly dependency: PerRequest) {}
    apply() {}
  }
  @Injectable()
  class Service {
    @ValidateJsonContent()
    save() {}
  }
  @Injectable()
  class Early {
    constructor(validator: RuleSetValidator) {
      validator.addRuleSet({ name: 'early', rules: [{ id: 'same-rule' }, rule('exists', '$.ok')] });
    }
  }

  const Wrap = () => (_target, _key, descriptor) => void (descriptor.value = () => {});
  @Controller()
  class Wrapped {
    @Post()
    @Wrap()
    @ValidateJsonContent()
    save() {}
  }

  it.each([
    [{ controllers: [Wrapped] }, 'a decorator above it replaces the method'],
    [{ module: class Nothing {} }, 'needs JsonValidationModule.forRoot()'],
    [{ providers: [First, Second] }, 'Duplicate component id `same-rule`: both First and Second'],
    [
      { providers: [{ provide: 'x', useClass: First, scope: Scope.REQUEST }] },
      'First is request-scoped',
    ],
    [{ providers: [Needy, PerRequest] }, 'Needy is request-scoped'],
    [{ providers: [Service] }, 'would never run on Service.save'],
    [{ providers: [Early] }, 'rule set `early`'],
    [{ imports: [JsonValidationModule.forRoot({ endpoint: 'other' })] }, 'more than once'],
  ])('a host that cannot work (%#)', async (host, message) => {
    await expect(startHost({}, host)).rejects.toThrow(message);
  });

  it('the place of a failing test in a rule file', async () => {
    const folder = folderWith({
      'a.yaml': 'name: a\nrules: []\ntests:\n  - { payload: 1, expect: fail }\n',
    });
    await expect(startHost({ ruleFiles: [folder] })).rejects.toThrow('a.yaml:4:5: /tests/0');
  });

  it('nothing, when a rule set added in a constructor finds its component', async () => {
    const host = await startHost(
      {},
      {
        providers: [
          Early,
          { provide: 'made', useFactory: () => new First() },
          { provide: 'alias', useExisting: 'made' },
        ],
      },
    );
    expect([await host.statusOf({}), await host.statusOf({ ok: 1 })]).toEqual([403, 200]);
  });
});

it('refuses a decorator with wrong options', () => {
  expect(() => ValidateJsonContent({ scope: ['a'] })).toThrow('did you mean `scopes`?');
  expect(() => ValidateJsonContent({ scopes: 'a' })).toThrow('must be a list');
});

describe('options', () => {
  it('come from a factory or a class', async () => {
    @Module({ providers: [{ provide: 'STATUS', useValue: 422 }], exports: ['STATUS'] })
    class Config {}
    const useFactory = async (status) => ({ status, ruleSets: [EXAMPLE], endpoint: 'rules/' });
    class Factory {
      create = () => useFactory(422);
    }
    for (const options of [
      { imports: [Config], inject: ['STATUS'], useFactory },
      { useClass: Factory },
    ]) {
      const host = await startHost({}, { module: JsonValidationModule.forRootAsync(options) });
      expect([await host.statusOf(BAD), (await host.send('GET', '/rules')).status]).toEqual([
        422, 200,
      ]);
    }
  });

  it('`exceptionFactory` makes the answer', async () => {
    const host = await startHost({
      ruleSets: [EXAMPLE],
      exceptionFactory: ({ violations }) => new BadRequestException(violations[0].pointer),
    });
    expect((await host.send('POST', '/test', BAD)).body).toMatchObject({
      statusCode: 400,
      message: '/name',
    });
  });

  it.each([[(make) => make()], [async (make) => make()]])(
    '`context` is read as JSON, and gives 503 if it throws (%#)',
    async (deliver) => {
      const context = (execution) =>
        deliver(() => {
          const id = execution.switchToHttp().getRequest().headers['x-user'];
          if (!id) throw new Error('no session');
          return { user: { toJSON: () => ({ id }) } };
        });
      const host = await startHost({
        context,
        ruleSets: [
          { name: 'own', rules: [rule('equals', '$.owner', { valuePath: '$context.user.id' })] },
        ],
      });
      const statuses = [{ 'x-user': 'a' }, { 'x-user': 'b' }, {}].map(
        async (headers) => (await host.send('POST', '/test', { owner: 'a' }, headers)).status,
      );
      expect(await Promise.all(statuses)).toEqual([200, 403, 503]);
    },
  );

  it('`onViolation` hears of both modes, and can change nothing', async () => {
    const heard = [];
    const onViolation = ({ mode, violations }) => {
      heard.push([mode, violations.pop().ruleSet]);
      if (mode === 'audit') throw new Error('sync failure');
      return Promise.reject(new Error('async failure'));
    };
    const host = await startHost({
      onViolation,
      ruleSets: [EXAMPLE, requiring('trial', 'ok', { mode: 'audit' })],
    });
    expect([
      await host.statusOf(GOOD),
      (await host.send('POST', '/test', BAD)).body.violations.length,
    ]).toEqual([200, 1]);
    expect(heard).toEqual([
      ['audit', 'trial'],
      ['audit', 'trial'],
      ['enforce', EXAMPLE.name],
    ]);
    expect(host.logs.join()).toMatch(/sync failure[^]*async failure/);
  });
});

describe.each(['express', 'fastify'])('who may administer on %s', (adapter) => {
  it('in protected mode: only a direct local caller, in development', async () => {
    const host = await startHost({}, { adapter });
    const statusWith = async (headers) => (await host.admin('GET', '', undefined, headers)).status;
    expect(
      await Promise.all([{}, { origin: host.url }, { host: 'localhost:1' }].map(statusWith)),
    ).toEqual([200, 200, 200]);
    for (const headers of [
      { host: 'shop.example' },
      { host: '127.0.0.1.example' },
      { forwarded: 'for=x' },
      { 'x-forwarded-proto': 'https' },
      { origin: 'http://localhost:1' },
      { origin: 'null' },
    ]) {
      expect([headers, await statusWith(headers)]).toEqual([headers, 403]);
    }
  });

  it.each(['production', undefined])(
    'with NODE_ENV=%s: nobody, and both answer and log give the fix',
    async (mode) => {
      vi.stubEnv('NODE_ENV', mode);
      onTestFinished(() => void vi.unstubAllEnvs());
      const host = await startHost({}, { adapter });
      const { status, body } = await host.admin('GET', '');
      expect([status, body.message]).toEqual([403, expect.stringContaining('auth: { token')]);
      expect(host.logs.join()).toContain(body.message);
      expect((await (await startHost({ auth: 'none' }, { adapter })).admin('GET', '')).status).toBe(
        200,
      );
    },
  );

  it("whoever the host's guards let in, and they become the author", async () => {
    @Injectable()
    class Sessions {
      find = (key) => (key === 'k' ? { id: 42 } : undefined);
    }
    @Injectable()
    class AdminGuard {
      constructor(private readonly sessions: Sessions) {}
      canActivate(context) {
        const request = context.switchToHttp().getRequest();
        return of(!!(request.user = this.sessions.find(request.headers['x-key'])));
      }
    }
    const host = await startHost(
      { auth: { guards: [{ canActivate: async () => true }, AdminGuard] } },
      { adapter, providers: [Sessions] },
    );
    expect((await host.admin('POST', '', requiring('a'))).status).toBe(403);
    await host.admin('POST', '', requiring('a'), { 'x-key': 'k' });
    expect(await host.app.get(RuleSetService).revisions('a')).toMatchObject([{ author: '42' }]);
    await expect(startHost({ auth: { guards: [AdminGuard] } }, { adapter })).rejects.toThrow(
      'AdminGuard in option `auth.guards` cannot be used',
    );
  });
});

describe('a guard in `auth.guards`', () => {
  @Injectable()
  class KeyGuard {
    constructor(@Optional() @Inject('KEY') private readonly key) {}
    canActivate(context) {
      return !this.key || context.switchToHttp().getRequest().headers['x-key'] === this.key;
    }
  }
  const key = (useValue) => ({ provide: 'KEY', useValue });
  @Module({ providers: [key('right')], exports: ['KEY'] })
  class Keys {}
  @Module({ providers: [key('wrong')] })
  class Unrelated {}
  const useFactory = () => ({ auth: { guards: [KeyGuard] } });
  const perRequest = { provide: 'KEY', inject: [REQUEST], useFactory: () => 'right' };

  it.each([
    ['the root module', { providers: [key('right')] }],
    [
      'the imports of forRootAsync',
      { module: JsonValidationModule.forRootAsync({ imports: [Keys], useFactory }) },
    ],
    ['a request-scoped provider', { providers: [KeyGuard, perRequest] }],
  ])('gets its dependencies from %s', async (_, more) => {
    const host = await startHost(useFactory(), { imports: [Unrelated], ...more });
    const statuses = [{}, { 'x-key': 'wrong' }, { 'x-key': 'right' }].map(
      async (headers) => (await host.admin('GET', '', undefined, headers)).status,
    );
    expect(await Promise.all(statuses)).toEqual([403, 403, 200]);
  });
});

it("waits for a repository whose client connects in the host's onModuleInit", async () => {
  @Injectable()
  class Late extends InMemoryRuleSetRepository {
    connected = false;
    async onModuleInit() {
      this.connected = true;
      await this.commit([{ name: 'a', ruleSet: requiring('a') }]);
    }
    changesSince(revision) {
      return this.connected
        ? super.changesSince(revision)
        : Promise.reject(new Error('not connected'));
    }
  }
  @Module({ providers: [Late], exports: [Late] })
  class Database {}
  const module = JsonValidationModule.forRootAsync({
    imports: [Database],
    inject: [Late],
    useFactory: (repository) => ({ repository }),
  });
  expect(await (await startHost({}, { module })).statusOf({})).toBe(403);
});

it('follows `enableEndpoint` in each application built from one module', async () => {
  const settings = [true, false];
  const module = JsonValidationModule.forRootAsync({
    useFactory: () => ({ enableEndpoint: settings.shift() }),
  });
  for (const status of [200, 404])
    expect((await (await startHost({}, { module })).admin('GET', '')).status).toBe(status);
});

it("lets a host's tests compile a controller alone, and override a component", async () => {
  @Controller()
  @ValidateJsonContent()
  class Whole {}
  expect(
    (await Test.createTestingModule({ controllers: [EchoController, Whole] }).compile())
      .get(EchoController)
      .echo(1),
  ).toEqual({ body: 1 });

  @JsonRule({ id: 'real-rule' })
  class Real {
    apply = () => false;
  }
  const imports = [
    JsonValidationModule.forRoot({
      auth: 'none',
      ruleSets: [{ name: 'a', rules: [{ id: 'real-rule' }] }],
    }),
  ];
  const module = await Test.createTestingModule({ imports, providers: [Real] })
    .overrideProvider(Real)
    .useValue({ apply() {} })
    .compile();
  await module.init();
  onTestFinished(() => module.close());
  expect(module.get(RuleSetValidator).checkSync({}).valid).toBe(true);
});

it('RuleSetService manages rule sets without HTTP, from the first lifecycle hook on', async () => {
  @Injectable()
  class Seeder {
    constructor(private readonly service: RuleSetService) {}
    onModuleInit = () => this.service.create(requiring('b'), { author: 'seed' });
  }
  @Module({
    imports: [JsonValidationModule.forRoot({ limits: { maxRuleSets: 2 } })],
    providers: [Seeder],
  })
  class Worker {}
  const app = await NestFactory.createApplicationContext(Worker, { logger: false });
  onTestFinished(() => app.close());
  const service = app.get(RuleSetService);

  expect(await service.create(requiring('b'))).toMatchObject({ revision: 1, author: 'seed' });
  await expect(service.create(requiring('b', 'other'))).rejects.toThrow(RevisionConflictError);
  await expect(service.save(requiring('b'), { ifRevision: 0 })).rejects.toThrow(
    RevisionConflictError,
  );
  await expect(service.save({ name: 'a' })).rejects.toThrow(InvalidRuleSetError);
  await service.save(requiring('a'));
  await expect(service.save(requiring('c'))).rejects.toThrow('limits.maxRuleSets');
  (await service.get('a')).rules.pop();
  expect(await service.list()).toEqual([requiring('a'), requiring('b')]);
  expect(
    app
      .get(RuleSetValidator)
      .checkSync({})
      .violations.map(({ ruleSet }) => ruleSet),
  ).toEqual(['a', 'b']);
  expect([await service.remove('b', { ifRevision: 1 }), await service.remove('b')]).toMatchObject([
    { ruleSet: null },
    undefined,
  ]);
  expect(await service.rollback('b', 1)).toMatchObject({ revision: 4, ruleSet: requiring('b') });
});

it('checks nothing before it has started, and adds no promise after', async () => {
  const module = await Test.createTestingModule({
    imports: [JsonValidationModule.forRoot({ auth: 'none', ruleSets: [EXAMPLE] })],
    controllers: [EchoController],
  }).compile();
  expect(() => module.get(RuleSetValidator).checkSync(BAD)).toThrow('not started');
  const app = await module.createNestApplication().init();
  onTestFinished(() => app.close());

  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'content-length': '9' },
    body: GOOD,
  };
  const context = {
    getType: () => 'http',
    getArgByIndex: () => request,
    getClass: () => EchoController,
    getHandler: () => Reflect.get(EchoController.prototype, 'echo'),
  };
  const handled = of(1);
  expect(
    new HandlerInterceptor(app.get(RequestValidator)).intercept(context, { handle: () => handled }),
  ).toBe(handled);
});

it('reports to OpenTelemetry', async () => {
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  onTestFinished(() => metrics.disable());
  const host = await startHost({ ruleSets: [EXAMPLE] });
  for (const body of [GOOD, GOOD, BAD]) await host.statusOf(body);

  const found = (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics;
  expect(
    Object.fromEntries(
      found.map(({ descriptor, dataPoints }) => [
        descriptor.name,
        dataPoints.map(({ attributes, value }) => [attributes, value.count ?? value]),
      ]),
    ),
  ).toEqual({
    'json_validation.checks': [
      [{ outcome: 'passed' }, 2],
      [{ outcome: 'refused' }, 1],
    ],
    'json_validation.duration': [
      [{ outcome: 'passed' }, 2],
      [{ outcome: 'refused' }, 1],
    ],
    'json_validation.violations': [[{ rule_set: EXAMPLE.name, mode: 'enforce' }, 1]],
  });
});

it.each(['express', 'fastify'])("appears in the host's OpenAPI document on %s", async (adapter) => {
  @Controller('orders')
  @ValidateJsonContent()
  class Orders {
    @Post()
    create() {}
  }
  let paths;
  const setUp = (app) =>
    ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await startHost(
    { status: 422, endpoint: '/rules' },
    { adapter, controllers: [Orders, EchoController], setUp },
  );

  expect(Object.keys(paths['/orders'].post.responses)).toEqual(['201', '415', '422']);
  expect(Object.keys(paths['/test'].post.responses)).toEqual(['200', '415', '422']);
  expect(paths['/orders'].post.responses[422].content['application/json'].schema.required).toEqual([
    'message',
    'ruleSet',
    'violations',
  ]);
  expect(
    Object.keys(paths)
      .filter((path) => path.startsWith('/rules'))
      .sort(),
  ).toEqual(
    [
      '',
      '/check',
      '/rule-sets/{name}',
      '/rule-sets/{name}/revisions',
      '/rule-sets/{name}/rollback',
      '/schema',
      '/schema/matchers',
      '/schema/rules',
      '/status',
    ].map((path) => `/rules${path}`),
  );
  expect(paths['/rules/rule-sets/{name}'].put).toMatchObject({
    parameters: [{ name: 'name', in: 'path' }, { name: 'If-Match' }],
    requestBody: { content: { 'application/json': { schema: { required: ['name', 'rules'] } } } },
    responses: { 412: {} },
  });
});
