import { HttpException } from '@nestjs/common';
import { asJson } from '../../json/as-json.js';
import type { JsonObject } from '../../json/json-value.js';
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
  // Scalars such as DateTime have been parsed by now; rules see them as they were sent.
  payload: (execution) => asJson(execution.getArgByIndex(1)),
  async refuse({ status, body, exception }) {
    throw exception ?? new GraphQLRefusal(status, body);
  },
};
