import { Inject, Injectable, type Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { HandlerFacts } from '../../analyser/survey/warning.js';
import { isContainer } from '../../base/json/json-value.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Placement } from '../../engine/evaluation/documents.js';
import { decoratorOptionsOf } from '../options/decorator-options.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { Explorer } from './explorer.js';
import { handlerOptionsOf } from './handler-options.js';
import { keyOf, parametersOf } from './handler-parameters.js';
import { httpRouteOf, isResolver, routeOf } from './handler-route.js';
import { changesAt, documentSchemaOf } from './handler-values.js';
import { ParameterPipes } from './parameter-pipes.js';

/** Requests with these methods are checked even without a body. */
const BODY_METHODS = ['POST', 'PUT', 'PATCH'];

/** A decorated handler, as administrators see it. Its `schema` is made when it is first read. */
interface HandlerDescription extends HandlerFacts {
  /** Such as `OrdersController.create`. */
  readonly name: string;

  readonly placement: Placement;
}

/** The host's decorated handlers. Ask only once the host has set its prefix and versioning. */
@Injectable()
export class Handlers {
  private readonly described = new Map<Type, Map<object, HandlerDescription>>();

  readonly all = lazy((): readonly HandlerDescription[] =>
    this.explorer.handlers().map(({ type, method }) => this.of(type, method)),
  );

  constructor(
    private readonly explorer: Explorer,
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Takes an ExecutionContext's class and handler. After the first call, it is two look-ups. */
  of(type: Type, method: object): HandlerDescription {
    let methods = this.described.get(type);
    if (!methods) this.described.set(type, (methods = new Map()));
    let description = methods.get(method);
    if (!description) methods.set(method, (description = this.describe(type, method)));
    return description;
  }

  private describe(type: Type, method: object): HandlerDescription {
    const key = keyOf(type, method);
    const own = decoratorOptionsOf(type, method);
    const options = { ...own, afterPipes: own.afterPipes ?? this.settings.afterPipes };
    const http = httpRouteOf(type, method, this.config, this.modules);
    const verb = http?.verb === 'ALL' ? undefined : http?.verb;
    const usuallyHasBody = !verb || BODY_METHODS.includes(verb);
    const declared = parametersOf(type, method);
    const parameters = lazy(() =>
      declared.map((one) => new ParameterPipes(one, this.instancesOf(one.pipes))),
    );
    // `@Args()` is noted as `@Body()` is, but GraphQL has its own names and its own list of fields.
    const shape = lazy(() => ({
      schema: documentSchemaOf(isResolver(method) ? [] : parameters(), options),
    }));
    // A handler of messages needs no decorator for its payload.
    const mayTakeBody =
      !(http ?? isResolver(method)) ||
      declared.some(
        ({ takes }) => takes === 'body' || (takes === 'request' && !!http && usuallyHasBody),
      );
    return {
      name: `${type.name}.${key}`,
      route: routeOf(type, method, key, this.config, this.modules),
      scopes: options.scopes,
      takesNoBody: !mayTakeBody && !(options.schema && usuallyHasBody),
      skipsBodyless:
        !!http &&
        !BODY_METHODS.includes(http.verb) &&
        (options.bodyless ?? this.settings.bodyless) === 'skip',
      request: http
        ? { http: { method: verb, patterns: http.patterns, isPiped: options.afterPipes } }
        : isResolver(method)
          ? {}
          : undefined,
      changesAt: options.afterPipes
        ? undefined
        : (part, keys) => changesAt(parameters(), options, part, keys),
      get placement() {
        return handlerOptionsOf(type, method);
      },
      get schema() {
        return shape().schema;
      },
    };
  }

  /** The global pipes, and then these. Nest has made an instance of each that was given as a class. */
  private instancesOf(pipes: readonly object[]): object[] {
    const made = (type: object) =>
      [...this.modules.values()]
        .find(({ injectables }) => injectables.has(type as Type))
        ?.injectables.get(type as Type)?.instance;
    return [
      ...this.config.getGlobalPipes(),
      ...this.config.getGlobalRequestPipes().map(({ instance }) => instance),
      ...pipes.map((pipe) => (typeof pipe === 'function' ? made(pipe) : pipe)),
    ].filter(isContainer);
  }
}
