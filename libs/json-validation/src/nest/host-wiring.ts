import { Injectable } from '@nestjs/common';
import { ExternalContextCreator, ModulesContainer } from '@nestjs/core';
import { shareEnhancers } from './shared-enhancers.js';
import { watchRabbitServers } from './transports/rabbitmq-deliveries.js';

/** Sees to it that every decorated handler is checked, and that each broker can be answered. */
@Injectable()
export class HostWiring {
  // Gateways are connected, and a hybrid application takes messages, before any lifecycle hook runs.
  constructor(modules: ModulesContainer, contexts: ExternalContextCreator) {
    shareEnhancers(HostWiring, modules, contexts);
    watchRabbitServers(modules);
  }
}
