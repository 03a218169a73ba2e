import { Module, type DynamicModule, type Provider } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { Engine } from '../engine/validator/engine.js';
import { RuleSetValidator } from '../engine/validator/rule-set-validator.js';
import { InMemoryRuleSetRepository } from '../storage/in-memory.repository.js';
import { ListWriter } from '../storage/list-writer.js';
import { Replica } from '../storage/replica.js';
import { RuleSetWriter } from '../storage/rule-set-writer.js';
import { StoredRuleSets } from '../storage/stored-rule-sets.js';
import { adminControllers, AdminMount } from './admin/admin-mount.js';
import { AdminServices } from './admin/admin-services.js';
import { Explorer } from './handlers/explorer.js';
import { Handlers } from './handlers/handlers.js';
import { Activity } from './host/activity.js';
import { Facts } from './host/facts.js';
import { HostedValidator } from './host/hosted-validator.js';
import { Lifecycle } from './host/lifecycle.js';
import { Linter } from './host/linter.js';
import { RuleSetService } from './host/rule-set.service.js';
import { Telemetry } from './host/telemetry.js';
import { log } from './options/log.js';
import type { JsonValidationAsyncOptions, JsonValidationOptions } from './options/options.js';
import { SETTINGS, toSettings, type Settings } from './options/settings.js';
import { HostWiring } from './request/host-wiring.js';
import { Outcomes } from './request/outcomes.js';
import { RequestContext } from './request/request-context.js';
import { RequestValidator } from './request/request-validator.js';

const PROVIDERS: Provider[] = [
  {
    provide: HostedValidator,
    inject: [SETTINGS],
    useFactory: (settings: Settings) => new HostedValidator(settings),
  },
  { provide: RuleSetValidator, useExisting: HostedValidator },
  {
    provide: Engine,
    inject: [HostedValidator],
    useFactory: ({ engine }: HostedValidator) => engine,
  },
  {
    provide: Replica,
    inject: [SETTINGS, Engine],
    useFactory: ({ repository, pollIntervalMs }: Settings, engine: Engine) =>
      new Replica(
        repository ?? new InMemoryRuleSetRepository(),
        new StoredRuleSets(engine, log),
        pollIntervalMs,
        log,
      ),
  },
  {
    provide: RuleSetWriter,
    inject: [Engine, Replica],
    useFactory: (engine: Engine, replica: Replica) => new RuleSetWriter(engine, replica),
  },
  {
    provide: ListWriter,
    inject: [Engine, Replica],
    useFactory: (engine: Engine, replica: Replica) => new ListWriter(engine, replica),
  },
  {
    provide: RuleSetService,
    inject: [Replica, RuleSetWriter],
    useFactory: (replica: Replica, writer: RuleSetWriter) => new RuleSetService(replica, writer),
  },
  Activity,
  AdminMount,
  AdminServices,
  Explorer,
  Facts,
  Handlers,
  HostWiring,
  Outcomes,
  RequestContext,
  RequestValidator,
  Lifecycle,
  Linter,
  Telemetry,
];

/** Import it once, in the root module. It is global. */
@Module({})
export class JsonValidationModule {
  /** @internal */
  constructor(private readonly admin: AdminMount) {}

  static forRoot(options: JsonValidationOptions = {}): DynamicModule {
    return JsonValidationModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({
    imports = [],
    inject = [],
    useFactory,
    useClass,
    useExisting,
  }: JsonValidationAsyncOptions): DynamicModule {
    if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1) {
      throw new TypeError(
        'JsonValidationModule.forRootAsync needs one of `useFactory`, `useClass` and `useExisting`',
      );
    }
    const create: NonNullable<typeof useFactory> =
      useFactory ?? ((factory: { create(): JsonValidationOptions }) => factory.create());
    const settings: Provider = {
      provide: SETTINGS,
      inject: useFactory ? inject : [(useClass ?? useExisting)!],
      useFactory: async (...dependencies: unknown[]) => toSettings(await create(...dependencies)),
    };
    return {
      module: JsonValidationModule,
      global: true,
      imports: [DiscoveryModule, ...imports],
      controllers: adminControllers(),
      providers: [settings, ...PROVIDERS, ...(useClass ? [useClass] : [])],
      exports: [RuleSetValidator, RuleSetService, RequestValidator],
    };
  }

  /** @internal Nest calls this when the host has set its prefix and versioning, before it routes. */
  configure(): void {
    this.admin.followHost();
  }
}
