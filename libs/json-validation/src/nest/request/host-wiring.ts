import { Inject, Injectable } from '@nestjs/common';
import { ExternalContextCreator, LazyModuleLoader, ModulesContainer } from '@nestjs/core';
import { Explorer } from '../handlers/explorer.js';
import { installPipeHook } from '../internals/pipe-hook.js';
import { decoratorsAsk } from '../options/decorator-options.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { holdEventStream } from '../transports/event-stream.js';
import { watchRabbitServers } from '../transports/rabbitmq-deliveries.js';
import { shareEnhancers } from './shared-enhancers.js';

/** Sees to it that every decorated handler is checked, and that each broker can be answered. */
@Injectable()
export class HostWiring {
  // Gateways are connected, and a hybrid application takes messages, before any lifecycle hook runs.
  constructor(
    modules: ModulesContainer,
    contexts: ExternalContextCreator,
    explorer: Explorer,
    loader: LazyModuleLoader,
    @Inject(SETTINGS) settings: Settings,
  ) {
    if (settings.afterPipes || decoratorsAsk.afterPipes) installPipeHook(contexts);
    shareEnhancers(HostWiring, modules, contexts);
    watchRabbitServers(modules);
    for (const { method } of explorer.handlers()) holdEventStream(method);

    // Nest runs no lifecycle hook for a lazy module, and has no event for one.
    const load = loader.load.bind(loader);
    loader.load = async (...args) => {
      const loaded = await load(...args);
      explorer.refuseIdleDecoratorsIn(loaded);
      return loaded;
    };
  }
}
