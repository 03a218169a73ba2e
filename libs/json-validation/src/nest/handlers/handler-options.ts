// What its decorators and its parameters come to for one handler.

import type { Type } from '@nestjs/common';
import { declaresObject, isDtoClass } from '../../analyser/shapes/declared-schema.js';
import type { Placement } from '../../engine/evaluation/documents.js';
import { decoratorOptionsOf, type DecoratorOptions } from '../options/decorator-options.js';
import { parametersOf } from './handler-parameters.js';

export type HandlerOptions = DecoratorOptions & Placement;

export function handlerOptionsOf(type: Type, method: object): HandlerOptions {
  const options = decoratorOptionsOf(type, method);
  const answers = declarationsOf(type, method, options).map(declaresObject);
  return {
    ...options,
    expectsObject: !options.at && !!answers.find((answer) => answer !== undefined),
  };
}

/** The `schema` option, then what the parameter that takes the whole body declares. */
function declarationsOf(type: Type, method: object, { schema }: DecoratorOptions): object[] {
  const declared = parametersOf(type, method)
    .filter(({ takes, member }) => takes === 'body' && !member)
    .flatMap((one) => [one.schema, isDtoClass(one.design) ? (one.design as object) : undefined]);
  return [schema, ...declared].filter((one) => one !== undefined);
}
