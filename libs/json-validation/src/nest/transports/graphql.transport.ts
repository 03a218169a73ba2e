// A resolver's payload is its arguments, and a refusal is a GraphQL error.

import { HttpException } from '@nestjs/common';
import { asJson } from '../../base/json/as-json.js';
import type { JsonObject } from '../../base/json/json-value.js';
import { sentArguments } from './graphql-sent.js';
import type { ResolveInfo } from './graphql-types.js';
import type { Transport } from './transport.js';

/** Nest does not log an HttpException, and GraphQL servers pass its `extensions` on. */
class GraphQLRefusal extends HttpException {
  readonly extensions: JsonObject;

  constructor(status: number, { message, ...details }: JsonObject & { message: string }) {
    super({ message, ...details }, status);
    this.extensions = { code: status === 503 ? 'SERVICE_UNAVAILABLE' : 'FORBIDDEN', ...details };
  }
}

export const graphqlTransport: Transport = {
  payload(execution, { graphqlArguments }) {
    const args = execution.getArgs<unknown[]>();
    // A federation reference resolver gets (reference, context, info); Nest tells it the same way.
    if (args.length === 3) return asJson(args[0]);
    return graphqlArguments === 'sent'
      ? sentArguments(args[3] as ResolveInfo | undefined)
      : asJson(args[1]);
  },
  async refuse({ status, body, exception }) {
    throw exception ?? new GraphQLRefusal(status, body);
  },
};
