// What one handler's parameters and pipes say of the values that its rules see.

import { outputSchemaOf, sentSchemaOf } from '../../analyser/shapes/declared-schema.js';
import type { Keys, PipeChange } from '../../analyser/shapes/pipe-change.js';
import { movedTo, schemaAt } from '../../analyser/shapes/schema-at.js';
import type { JsonObject } from '../../base/json/json-value.js';
import { escapeToken } from '../../base/json/pointer.js';
import type { DecoratorOptions } from '../options/decorator-options.js';
import type { Parameter } from './handler-parameters.js';
import { eitherOf, type ParameterPipes } from './parameter-pipes.js';

/** The JSON Schema of the documents that the rules see. Undefined if it is not known. */
export function documentSchemaOf(
  parameters: readonly ParameterPipes[],
  { schema, at, afterPipes = false }: DecoratorOptions,
): JsonObject | undefined {
  if (schema) return (afterPipes ? outputSchemaOf : sentSchemaOf)(schema);
  const body = parameters.filter(({ parameter }) => parameter.takes === 'body');
  const wholes = body
    .filter(({ parameter }) => !parameter.member)
    .map((one) => one.schema(afterPipes));
  const members = body.flatMap((one) => {
    const name = one.parameter.member;
    const pointer = `/properties/${encodeURIComponent(escapeToken(name ?? ''))}`;
    return name ? [[name, movedTo(pointer, one.schema(afterPipes) ?? {})]] : [];
  });
  const known = wholes.filter((one) => one !== undefined);
  if (members.length > 0) {
    const isOpen =
      known.length < wholes.length ||
      (wholes.length === 0 && parameters.some(({ parameter }) => parameter.takes === 'request'));
    known.push({
      type: 'object',
      properties: Object.fromEntries(members),
      ...(isOpen && { additionalProperties: true }),
    });
  } else if (known.length > 0 && known.length < wholes.length) known.push({});
  const found = known.length > 0 ? schemaAt(eitherOf(known), at?.steps ?? []) : undefined;
  return found && Object.keys(found).length > 0 ? found : undefined;
}

/** What the pipes do to a value of the document, the query or the route's parameters. */
export function changesAt(
  parameters: readonly ParameterPipes[],
  { at }: DecoratorOptions,
  part: Parameter['takes'],
  below: Keys,
): PipeChange[] {
  const steps = part === 'body' ? (at?.steps ?? []) : [];
  if (steps.some(({ kind }) => kind === 'search' || kind === 'compute')) return [];
  const keys = [...steps.map((step) => (step.kind === 'name' ? step.name : null)), ...below];
  return parameters.flatMap((one) => {
    const { takes, member } = one.parameter;
    if (takes !== part || (member && member !== keys[0])) return [];
    return one.changesAt(member ? keys.slice(1) : keys);
  });
}
