import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { Replica } from '../storage/replica.js';
import { Explorer } from './explorer.js';
import { HostedValidator } from './hosted-validator.js';
import { log } from './log.js';
import { describeRefusals } from './openapi.js';
import { SETTINGS, type Settings } from './settings.js';

/** Starts and stops the module. An instance has loaded every rule set before it serves. */
@Injectable()
export class Lifecycle implements OnModuleInit, OnApplicationBootstrap, OnApplicationShutdown {
  private handlerScopes = new Set<string>();
  private started: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    private readonly explorer: Explorer,
    private readonly validator: HostedValidator,
    private readonly replica: Replica,
  ) {
    // Hosts build their OpenAPI document before any lifecycle hook runs.
    describeRefusals(explorer.handlers(), settings);
  }

  /** Scopes that rule sets name and no handler does. Such rule sets check nothing. */
  get unusedScopes(): string[] {
    return this.validator.engine.snapshot.scopes
      .filter((scope) => !this.handlerScopes.has(scope))
      .sort();
  }

  // A hybrid application can run its hooks twice.
  onModuleInit(): Promise<void> {
    return (this.started ??= this.start());
  }

  async onApplicationBootstrap(): Promise<void> {
    try {
      await this.validator.runBootTests();
    } catch (error) {
      await this.replica.close();
      throw error;
    }
    const { unusedScopes } = this;
    if (unusedScopes.length > 0)
      log.warn(`No handler names these scopes: ${unusedScopes.slice(0, 20).join(', ')}`);
  }

  onApplicationShutdown(): Promise<void> {
    return this.replica.close();
  }

  private async start(): Promise<void> {
    this.explorer.refuseSecondModule();
    const handlers = this.explorer.handlers();
    this.explorer.refuseIdleDecorators(handlers);
    this.handlerScopes = new Set(handlers.flatMap(({ scopes }) => scopes));
    this.validator.start(this.explorer.components());
    await this.replica.open();
    this.validator.engine.ready = true;
  }
}
