// A component's definition given as a class with class-validator decorators.

import type { ValidationError } from 'class-validator';
import type { IssueCollector } from '../../base/issues/issue-collector.js';
import type { JsonObject } from '../../base/json/json-value.js';
import {
  classTransformer,
  classTransformerStorage,
  classValidator,
  classValidatorJsonSchema,
} from '../../base/libraries/libraries.js';
import {
  noteAsyncMethods,
  watchingPromises,
  type ConstraintUse,
  type Notify,
} from './unflagged-constraints.js';

export type DefinitionClass = new () => object;

const rulesOf = (type: DefinitionClass) =>
  classValidator().getMetadataStorage().getTargetValidationMetadatas(type, '', false, false);

/** The classes under `@ValidateNested`. */
function nestedClasses(type: DefinitionClass): DefinitionClass[] {
  return rulesOf(type)
    .filter((rule) => rule.type === 'nestedValidation')
    .map(({ propertyName }) => {
      const nested = classTransformerStorage()
        .findTypeMetadata(type, propertyName)
        ?.typeFunction?.();
      if (!nested)
        throw new TypeError(
          `${type.name}.${propertyName} needs @Type(() => ...) beside @ValidateNested()`,
        );
      return nested as DefinitionClass;
    });
}

/** The classes nested in `root`, at any depth. */
function classesBelow(root: DefinitionClass): DefinitionClass[] {
  const nested = new Set(nestedClasses(root));
  for (const type of nested) for (const deeper of nestedClasses(type)) nested.add(deeper);
  return [...nested];
}

export function classSchema(root: DefinitionClass): JsonObject {
  const options = {
    classTransformerMetadataStorage: classTransformerStorage(),
    refPointerPrefix: '#/definitions/',
  };
  const convert = (type: DefinitionClass): JsonObject => {
    const storage = classValidator().getMetadataStorage();
    for (const { constraintCls, propertyName } of rulesOf(type)) {
      // `validateSync` would pass over it without a word.
      if (
        constraintCls &&
        storage.getTargetValidatorConstraints(constraintCls).some((constraint) => constraint.async)
      ) {
        throw new TypeError(
          `${type.name}.${propertyName} has an asynchronous constraint, which cannot run on load`,
        );
      }
    }
    return {
      properties: {},
      ...classValidatorJsonSchema().targetConstructorToSchema(type, options),
      type: 'object',
    };
  };
  return {
    ...convert(root),
    definitions: Object.fromEntries(classesBelow(root).map((type) => [type.name, convert(type)])),
  };
}

function constraintsOf(root: DefinitionClass): ConstraintUse[] {
  return [root, ...classesBelow(root)].flatMap((type) =>
    rulesOf(type)
      .filter(({ constraintCls }) => constraintCls)
      .map(({ constraintCls, propertyName }) => ({
        property: `${type.name}.${propertyName}`,
        prototype: constraintCls.prototype as ConstraintUse['prototype'],
      })),
  );
}

export function classParser(
  type: DefinitionClass,
  notify: Notify,
): (fields: JsonObject, issues: IssueCollector) => object {
  const constraints = constraintsOf(type);
  noteAsyncMethods(constraints, notify);
  return (fields, issues) => {
    const instance = classTransformer().plainToInstance(type, fields);
    const validate = () => classValidator().validateSync(instance, { forbidUnknownValues: false });
    noteErrors(watchingPromises(constraints, notify, validate), issues);
    return instance;
  };
}

function noteErrors(errors: readonly ValidationError[], parent: IssueCollector): void {
  for (const { property, constraints = {}, children = [] } of errors) {
    const at = property === undefined ? parent : parent.at(property);
    for (const message of Object.values(constraints)) at.add(message);
    noteErrors(children, at);
  }
}
