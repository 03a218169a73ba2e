import type { JsonObject } from '../../base/json/json-value.js';
import { TEXT } from '../host/openapi.js';
import type { HttpRequest } from '../transports/http-request.js';
import { badRequest } from './admin-errors.js';

export interface QueryParameter<T> {
  readonly schema: JsonObject;
  readonly accepts: (text: string) => boolean;
  /** Completes "must be". */
  readonly what: string;
  readonly read: (text: string | undefined) => T;
}

export type QueryParameters<Query> = {
  readonly [Name in keyof Query]: QueryParameter<Query[Name]>;
};

export function text(form: RegExp, what: string): QueryParameter<string | undefined> {
  return { schema: TEXT, accepts: (given) => form.test(given), what, read: (given) => given };
}

export function oneOf(values: readonly string[]): QueryParameter<string | undefined> {
  return {
    schema: { ...TEXT, enum: values },
    accepts: (given) => values.includes(given),
    what: `one of ${values.join(', ')}`,
    read: (given) => given,
  };
}

/** Bounds a page. Without it, there is no bound. */
export function bound(what = 'a whole number, 1 or more'): QueryParameter<number> {
  return {
    ...text(/^[1-9]\d*$/, what),
    schema: { type: 'integer', minimum: 1 },
    read: (given) => Number(given ?? Infinity),
  };
}

export const FLAG: QueryParameter<boolean> = {
  ...text(/^(?:true|false)$/, 'true or false'),
  schema: { type: 'boolean' },
  read: (given) => given === 'true',
};

export function readQuery<Query>(
  { query }: HttpRequest,
  parameters: QueryParameters<Query>,
): Query {
  const values = {} as Query;
  for (const name in parameters) {
    const { accepts, what, read } = parameters[name];
    const given = query[name];
    if (given !== undefined && (typeof given !== 'string' || !accepts(given)))
      throw badRequest('', `the query parameter \`${name}\` must be ${what}`);
    values[name] = read(given);
  }
  return values;
}
