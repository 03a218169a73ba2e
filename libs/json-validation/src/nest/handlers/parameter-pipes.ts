// What is known of the pipes of one parameter: the schema that they go by, and what they change.
// Pipes have no interface for that, so this reads their fields. It calls none of them.

import { ValidationPipe } from '@nestjs/common';
import { CONVERSIONS } from '../../analyser/shapes/class-changes.js';
import {
  heldSchemaOf,
  isDtoClass,
  outputSchemaOf,
  sentSchemaOf,
} from '../../analyser/shapes/declared-schema.js';
import type { Keys, PipeChange } from '../../analyser/shapes/pipe-change.js';
import { movedTo } from '../../analyser/shapes/schema-at.js';
import { changesOf } from '../../analyser/shapes/schema-changes.js';
import { member, type JsonObject } from '../../base/json/json-value.js';
import type { Parameter } from './handler-parameters.js';

const PARSED: Record<string, 'number' | 'boolean' | 'date'> = {
  ParseIntPipe: 'number',
  ParseFloatPipe: 'number',
  ParseBoolPipe: 'boolean',
  ParseDatePipe: 'date',
};

const field = (pipe: object, name: string): unknown => Reflect.get(pipe, name);

/** The schema in one of a pipe's fields. With several, there is no telling which is for what. */
function schemaIn(pipe: object): object | undefined {
  const held = new Set(Object.values(pipe).map(heldSchemaOf).filter(Boolean));
  return held.size === 1 ? [...held][0] : undefined;
}

/** The class that a pipe makes an instance of, if the handler gets what comes of that. */
function classFor(pipe: object, { design }: Parameter): unknown {
  if (!(pipe instanceof ValidationPipe))
    return /\bplainTo(?:Instance|Class)\b/.test(String(field(pipe, 'transform'))) && design;
  // With any option for the validator, such as `whitelist`, it returns a plain copy of the instance.
  const hasOptions = Object.keys(field(pipe, 'validatorOptions') ?? {}).length > 1;
  return (
    (field(pipe, 'isTransformEnabled') || hasOptions) && (field(pipe, 'expectedType') ?? design)
  );
}

/** Whether a pipe may parse with the parameter's own schema, as those of Nest and nestjs-zod do. */
const mayParse = (pipe: object) =>
  !(pipe instanceof ValidationPipe) &&
  field(pipe, 'isTransformEnabled') !== false &&
  /schema|zod/i.test(`${pipe.constructor.name} ${String(field(pipe, 'transform'))}`);

function appliedBy(pipe: object, parameter: Parameter): object | undefined {
  const own = parameter.schema ?? heldSchemaOf(parameter.design);
  const schema = schemaIn(pipe) ?? (mayParse(pipe) ? own : undefined);
  const type = classFor(pipe, parameter);
  return schema ?? (isDtoClass(type) && !heldSchemaOf(type) ? (type as object) : undefined);
}

export class ParameterPipes {
  /** For each pipe, the schema or the class by which it changes the value. */
  private readonly applied: readonly (object | undefined)[];

  /** `pipes` are instances, and begin with the global ones. */
  constructor(
    readonly parameter: Parameter,
    private readonly pipes: readonly object[],
  ) {
    this.applied = pipes.map((pipe) => appliedBy(pipe, parameter));
  }

  /** The JSON Schema of the value that is sent, or that the handler gets. */
  schema(isPiped: boolean): JsonObject | undefined {
    const { schema, design } = this.parameter;
    const expected = this.pipes.map((pipe) => field(pipe, 'expectedType'));
    const declared = [schema, ...this.pipes.map(schemaIn).reverse(), ...expected, design].find(
      (one) => (heldSchemaOf(one) || isDtoClass(one)) && sentSchemaOf(one as object),
    ) as object | undefined;
    if (!declared) return this.plainSchema(isPiped);
    const applying = this.pipes.filter((_, index) => this.applied[index]);
    if (!isPiped || applying.length === 0) return sentSchemaOf(declared);
    const [sent, piped] = [sentSchemaOf(declared), outputSchemaOf(declared)];
    // Only these are sure to hand over the result itself. A plain copy has the exposed names again.
    const isSure = (pipe: object) => heldSchemaOf(declared) || field(pipe, 'isTransformEnabled');
    return piped && (applying.some(isSure) ? piped : eitherOf([sent!, piped]));
  }

  changesAt(keys: Keys): PipeChange[] {
    return this.pipes.flatMap((pipe, index): PipeChange[] => {
      const by = pipe.constructor.name;
      const declared = this.applied[index];
      const isImplicit = !!member(field(pipe, 'transformOptions'), 'enableImplicitConversion');
      if (declared) return changesOf(declared, keys, isImplicit);
      if (keys.length > 0) return [];
      if (by === 'DefaultValuePipe')
        return [{ kind: 'defaults', by, value: field(pipe, 'defaultValue') }];
      // ValidationPipe converts a single parameter of the route or the query, but none of the body.
      const converts = this.parameter.takes !== 'body' && field(pipe, 'isTransformEnabled');
      const to = PARSED[by] ?? (converts ? CONVERSIONS.get(this.parameter.design) : undefined);
      return to ? [{ kind: 'converts', by, to }] : [];
    });
  }

  /** That of `@Body('count') count: number`. A pipe of the host's may make it from anything. */
  private plainSchema(isPiped: boolean): JsonObject | undefined {
    const type = this.parameter.member && CONVERSIONS.get(this.parameter.design);
    const isConverted = this.pipes.some((pipe) => !(pipe instanceof ValidationPipe));
    return type && type !== 'date' && (isPiped || !isConverted) ? { type } : undefined;
  }
}

export function eitherOf(schemas: readonly JsonObject[]): JsonObject {
  const different = [...new Map(schemas.map((one) => [JSON.stringify(one), one])).values()];
  if (different.length === 1) return different[0]!;
  return { anyOf: different.map((one, index) => movedTo(`/anyOf/${index}`, one)) };
}
