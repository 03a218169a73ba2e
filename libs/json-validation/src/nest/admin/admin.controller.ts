// Nest's controllers for the declared routes. A route's name becomes that of its method, and so
// part of its operation id in the OpenAPI document.

import {
  Injectable,
  Req,
  RequestMapping,
  RequestMethod,
  Res,
  SetMetadata,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { zod } from '../../base/libraries/libraries.js';
import type { HttpRequest } from '../transports/http-request.js';
import { readFieldsOf } from './admin-body.js';
import { AdminErrorFilter } from './admin-error.filter.js';
import { AdminServices } from './admin-services.js';
import { AdminGuard, admissionOf } from './admin.guard.js';
import { readQuery } from './query-parameters.js';
import { sendReply } from './reply.js';
import type { Call, Route } from './route.js';
import { ROUTES } from './routes/all.routes.js';

@Injectable()
@SetMetadata('swagger/apiUseTags', ['JSON validation'])
class AdminController {
  constructor(readonly services: AdminServices) {}
}

@UseGuards(AdminGuard)
@UseFilters(AdminErrorFilter)
export class JsonValidationController extends AdminController {}

export class JsonValidationOpenController extends AdminController {}

/** The method of its controller that serves each route. */
export const HANDLERS = new Map(ROUTES.map(([name, route]) => [route, addHandler(name, route)]));

function addHandler(name: string, route: Route): object {
  async function handler(this: AdminController, request: HttpRequest, response: unknown) {
    // Throws unless the guard has let the caller in.
    if (!route.open) admissionOf(request);
    const call: Call<unknown, unknown> = {
      request,
      get query() {
        return readQuery(request, route.query!);
      },
      fields: (options) => readFieldsOf(request, route.fields!(zod()), options),
    };
    const reply = await route.handle(call, this.services);
    await sendReply(this.services.host.httpAdapter, response, reply);
  }
  const { prototype } = route.open ? JsonValidationOpenController : JsonValidationController;
  const value = Object.defineProperty(handler, 'name', { value: name });
  Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  RequestMapping({ path: route.path, method: RequestMethod[route.method] })(prototype, name, {
    value,
  });
  // With these two alone, the host's global pipes and interceptors cannot reshape the API.
  Req()(prototype, name, 0);
  Res()(prototype, name, 1);
  return handler;
}
