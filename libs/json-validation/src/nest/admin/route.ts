// An admin route is declared once, with `route()`. Its place in Nest's router, its admission, the checks
// of its query and fields, its OpenAPI description and its clients' types all follow from that.

import type { z } from 'zod';
import type { Zod } from '../../base/libraries/libraries.js';
import type { YamlOptions } from '../../base/text/read-yaml.js';
import type { Write } from '../../storage/rule-set-writer.js';
import type { AdminRole } from '../options/roles.js';
import type { HttpRequest } from '../transports/http-request.js';
import type { AdminServices } from './admin-services.js';
import type { Caller } from './caller.js';
import type { QueryParameters } from './query-parameters.js';
import type { Reply } from './reply.js';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** Made on demand, so that importing the library does not load zod. */
type Schema<T> = (z: Zod) => z.ZodType<T>;
type DeepReadonly<T> = T extends object ? { readonly [Key in keyof T]: DeepReadonly<T[Key]> } : T;

interface Declaration<Query, Fields, Promised, Answer> {
  /** A route without one is left out of the OpenAPI document. */
  readonly summary?: string;
  /**
   * The least role that may call it. With `nothing` it needs no `auth`, so it must show no rule set.
   * With `author`, the writers keep the call's `write` away from whatever is enforced.
   */
  readonly needs: AdminRole | 'nothing';
  /** It heeds `If-Match`. */
  readonly conditional?: true;
  /** Its body can hold all the entries of a list, and so may be far larger than others. */
  readonly takesEntries?: true;
  readonly query?: QueryParameters<Query>;
  /** A body that is an object with these fields. */
  readonly fields?: Schema<Fields>;
  /** A body of rule sets, or a list. The handler passes it to their loader, which finds the faults. */
  readonly body?: Schema<unknown>;
  /** The JSON of a 200 or 201. The compiler holds the handler to it. */
  readonly answer?: Schema<Promised>;
  /** What each status means, but for those that follow from the other fields. */
  readonly responses?: Record<number, string>;
  handle(
    call: Call<Query, Fields>,
    services: AdminServices,
  ): Reply<Answer> | Promise<Reply<Answer>>;
}

/** A request that has been admitted. Its query and its fields are checked as they are read. */
export interface Call<Query, Fields> {
  readonly request: HttpRequest;
  readonly query: Query;
  readonly fields: (options?: YamlOptions) => Promise<Fields>;
  /** A route that needs nothing has neither of these two. */
  readonly caller: Caller;
  readonly write: () => Promise<Write>;
}

export type Route<Id = string, Query = unknown, Fields = unknown, Answer = unknown> = Declaration<
  Query,
  Fields,
  unknown,
  Answer
> & { id: Id; method: Method; path: string };

export function route<
  Id extends `${Method} /${string}`,
  Query,
  Fields,
  Promised,
  Answer extends DeepReadonly<Promised>,
>(
  id: Id,
  declared: Declaration<Query, Fields, Promised, Answer>,
): Route<Id, Query, Fields, Answer> {
  const [method, path] = id.split(' /') as [Method, string];
  return { ...declared, id, method, path };
}
