// The one way in to the admin API's protected routes. The guard decides and notes whom it admitted,
// and each handler insists on that note, because Nest skips a guard that it cannot find without a word.

import { UseFilters, UseGuards, type Type } from '@nestjs/common';
import { log } from '../options/log.js';
import { AdminErrorFilter } from './admin-error.filter.js';
import { adminError } from './admin-errors.js';
import { admissionOf } from './admin-http.js';
import { routesOf } from './admin-routes.js';
import { AdminGuard } from './admin.guard.js';

type Handler = (...parameters: object[]) => unknown;

const UNGUARDED = 'The admin API refused a request, because its guard was not run';

/** Puts every route of a controller under the `auth` option. */
export function AdminsOnly(): (controller: Type) => void {
  return (controller) => {
    UseGuards(AdminGuard)(controller);
    UseFilters(AdminErrorFilter)(controller);
    for (const { handler } of routesOf(controller))
      controller.prototype[(handler as Handler).name] = ifAdmitted(handler as Handler);
  };
}

export function isAdminsOnly(controller: Type): boolean {
  return routesOf(controller).some(({ handler }) => checked.has(handler));
}

const checked = new WeakSet<object>();

function ifAdmitted(handler: Handler): Handler {
  function checking(this: unknown, ...parameters: object[]): unknown {
    if (parameters.some(admissionOf)) return handler.apply(this, parameters);
    log.error(UNGUARDED);
    throw adminError(500, UNGUARDED);
  }
  for (const key of Reflect.getOwnMetadataKeys(handler))
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, handler), checking);
  checked.add(checking);
  // Swagger makes the operation's id from the name.
  return Object.defineProperty(checking, 'name', { value: handler.name });
}
