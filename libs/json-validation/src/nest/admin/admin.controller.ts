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
import { AdminGuard } from './admin.guard.js';
import { callerOf } from './caller.js';
import { readQuery } from './query-parameters.js';
import { sendReply } from './reply.js';
import type { Call, Route } from './route.js';
import { ROUTES } from './routes/all.routes.js';
import { writeOf } from './write-of.js';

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
  const { needs } = route;
  async function handler(this: AdminController, request: HttpRequest, response: unknown) {
    const caller =
      needs === 'nothing' ? undefined : await callerOf(request, needs, this.services.settings);
    const call: Call<unknown, unknown> = {
      request,
      get query() {
        return readQuery(request, route.query!);
      },
      fields: (options) => readFieldsOf(request, route.fields!(zod()), options),
      caller: caller!,
      write: () => writeOf(request, caller!),
    };
    const reply = await route.handle(call, this.services);
    await sendReply(this.services.host.httpAdapter, response, reply);
  }
  const { prototype } =
    needs === 'nothing' ? JsonValidationOpenController : JsonValidationController;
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
