import { Controller, Injectable, Module, Post, Scope } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { registerDecorator } from 'class-validator';
import {
  InMemoryRuleSetRepository,
  JsonRule,
  JsonValidationModule,
  RuleSetValidator,
  ValidateJsonContent,
} from 'nestjs-json-validation';
import { of } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { RequestValidator } from '../../libs/json-validation/src/nest/request/request-validator.js';
import { HandlerInterceptor } from '../../libs/json-validation/src/nest/request/validation.interceptor.js';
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

it("logs a definition's constraint that can never refuse", async () => {
  class Fields {}
  registerDecorator({
    target: Fields,
    propertyName: 'sku',
    name: 'inStock',
    validator: { validate: async () => false },
  });
  @JsonRule({ id: 'late-rule', definition: Fields })
  class Late {
    apply() {}
  }
  expect(
    (
      await startHost(
        { ruleSets: [{ name: 'a', rules: [{ id: 'late-rule', sku: 'a' }] }] },
        { providers: [Late] },
      )
    ).logs.join(),
  ).toContain('Fields.sku');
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
