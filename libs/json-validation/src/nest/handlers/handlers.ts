import { Injectable, type Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { HandlerFacts } from '../../analyser/survey/warning.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Placement } from '../../engine/evaluation/documents.js';
import { decoratorOptionsOf } from '../options/decorator-options.js';
import { Explorer } from './explorer.js';
import { documentSchemaOf, handlerOptionsOf, keyOf } from './handler-options.js';
import { routeOf } from './handler-route.js';

/** A decorated handler, as administrators see it. Its `schema` is made when it is first read. */
interface HandlerDescription extends HandlerFacts {
  /** Such as `OrdersController.create`. */
  readonly name: string;
  /** Such as `POST /orders`: the pattern, and never a URL as it was sent. */
  readonly route: string;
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
    const shape = lazy(() => ({ schema: documentSchemaOf(type, method) }));
    return {
      name: `${type.name}.${key}`,
      route: routeOf(type, method, key, this.config, this.modules),
      scopes: decoratorOptionsOf(type, method).scopes,
      get placement() {
        return handlerOptionsOf(type, method);
      },
      get schema() {
        return shape().schema;
      },
    };
  }
}
