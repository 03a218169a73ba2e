import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { Replica } from '../../storage/replica.js';
import { StoreUnavailableError } from '../../storage/store-errors.js';
import { Explorer } from '../handlers/explorer.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { Activity } from './activity.js';
import { Facts } from './facts.js';
import { HostedValidator } from './hosted-validator.js';
import { Linter } from './linter.js';
import { describeRefusals } from './openapi.js';

/** Starts and stops the module. An instance has loaded every rule set before it serves. */
@Injectable()
export class Lifecycle implements OnModuleInit, OnApplicationBootstrap, OnApplicationShutdown {
  private handlerScopes = new Set<string>();
  private prepared: Promise<void> | undefined;
  private started: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly explorer: Explorer,
    private readonly validator: HostedValidator,
    private readonly replica: Replica,
    private readonly linter: Linter,
    private readonly activity: Activity,
    private readonly facts: Facts,
  ) {
    // Hosts build their OpenAPI document before any lifecycle hook runs.
    describeRefusals(explorer.handlers(), settings);
  }

  /** Scopes that rule sets name and no handler does. Such rule sets check nothing. */
  get unusedScopes(): string[] {
    return this.validator.engine.active.scopes
      .filter((scope) => !this.handlerScopes.has(scope))
      .sort();
  }

  /** Also called for a message that a hybrid application takes before its hooks have run. */
  start(): Promise<void> {
    this.started ??= (this.prepared ??= this.prepare())
      .then(() => this.replica.open())
      .then(
        () => void (this.validator.engine.ready = true),
        (error: unknown) => {
          this.started = undefined;
          throw error;
        },
      );
    return this.started;
  }

  async onModuleInit(): Promise<void> {
    await this.start().catch((error: unknown) => {
      // A global module's hook runs first, so the host's own client may yet have to connect.
      if (!(error instanceof StoreUnavailableError)) throw error;
    });
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.start();
    try {
      await this.validator.runBootTests();
    } catch (error) {
      await this.replica.close();
      throw error;
    }
    await this.linter.logFixed();
    // A fixed rule set's scopes have had their warnings. Stored ones can be many, and share one line.
    const fixed = [...this.validator.engine.active.fixed.values()];
    const warned = new Set(fixed.flatMap(({ ruleSet }) => ruleSet.scopes));
    const unused = this.unusedScopes.filter((scope) => !warned.has(scope));
    if (unused.length > 0)
      log.warn(`No handler names these scopes: ${unused.slice(0, 20).join(', ')}`);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.activity.close();
    await this.replica.close();
  }

  private async prepare(): Promise<void> {
    this.explorer.refuseSecondModule();
    const handlers = this.explorer.handlers();
    this.explorer.refuseIdleDecorators(handlers);
    this.explorer.refuseUnfitForPipes(handlers, this.settings);
    this.handlerScopes = new Set(handlers.flatMap(({ scopes }) => scopes));
    this.validator.engine.registry.onNotice = log.warn;
    this.facts.register(this.explorer.factProviders());
    await this.validator.loadLists();
    this.validator.start(this.explorer.components());
  }
}
