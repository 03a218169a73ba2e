import { Get, Res } from '@nestjs/common';
import { Engine } from '../../engine/validator/engine.js';
import { roleSchema, ruleSetSchema } from '../../language/rule-sets/json-schema.js';
import { Documented, Tagged } from '../host/openapi.js';
import { OBJECT } from './admin-docs.js';
import { AdminHttp } from './admin-http.js';

const schemaOf = (subject: string) => () => ({
  summary: `The JSON Schema of ${subject}`,
  responses: { 200: { description: 'Draft-07', schema: OBJECT } },
});

/** Serves the JSON Schemas. They hold no rule set, so editors may read them without `auth`. */
@Tagged()
export class SchemaController {
  constructor(
    private readonly http: AdminHttp,
    private readonly engine: Engine,
  ) {}

  @Get('schema')
  @Documented(schemaOf('a rule set'))
  schema(@Res() response: unknown): void {
    this.http.json(response, ruleSetSchema(this.engine.registry));
  }

  @Get('schema/matchers')
  @Documented(schemaOf('a matcher'))
  matchers(@Res() response: unknown): void {
    this.http.json(response, roleSchema(this.engine.registry, 'matcher'));
  }

  /** The Spring engine's spelling. */
  @Get('schema/matcher')
  matcher(@Res() response: unknown): void {
    this.matchers(response);
  }

  @Get('schema/rules')
  @Documented(schemaOf('a rule'))
  rules(@Res() response: unknown): void {
    this.http.json(response, roleSchema(this.engine.registry, 'rule'));
  }
}
