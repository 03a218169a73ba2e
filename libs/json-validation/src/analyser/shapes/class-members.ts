// Gathers what TypeScript, class-validator, class-transformer and @nestjs/swagger have noted about
// each member of a DTO class. It makes no instance.

import type { TransformationType, TypeMetadata } from 'class-transformer';
import type { MetadataStorage } from 'class-validator';
import { isList, isObject, type JsonObject } from '../../base/json/json-value.js';
import { classTransformerStorage } from '../../base/libraries/libraries.js';
import { ownFieldsOf } from './class-fields.js';

export type Class = abstract new (...parameters: never[]) => object;
export type Validation = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** What a client sends, or what a pipe makes of that. */
export type Side = 'input' | 'output';

export interface ClassMember {
  readonly side: Side;
  /** What it may be called on that side. */
  readonly names: readonly string[];
  readonly validations: readonly Validation[];
  /** The class that TypeScript noted for its type. */
  readonly design: unknown;
  /** Its `@Type()`. */
  readonly conversion: TypeMetadata | undefined;
  /** The source text of each `@Transform()` that runs on the way in. */
  readonly transforms: readonly string[];
  /** The source text of its default. */
  readonly initializer: string | undefined;
  /** The classes in the `@ApiExtraModels()` of its class. */
  readonly models: readonly Class[];
  /** The options of its `@ApiProperty()`, over those from Swagger's CLI plugin. */
  readonly api: JsonObject;
}

interface ClassMembers {
  readonly members: readonly ClassMember[];
  readonly isDecorated: boolean;
  /** The body may well have members that are not listed. */
  readonly isOpen: boolean;
  /** What transforms read of the body, beside their own values. */
  readonly alsoRead: readonly string[];
}

const PLAIN_TO_CLASS = 0 as TransformationType;
const OBJECT_READ = /\bobj\??(?:\.([\w$]+)|\.?\[["']([^"']+))/g;
const PLUGIN_FACTORY = '_OPENAPI_METADATA_FACTORY';

/** class-validator keeps its notes in a global, so it need not be loaded to find that there are none. */
const validationStorage = () =>
  Reflect.get(globalThis, 'classValidatorMetadataStorage') as MetadataStorage | undefined;

const validationsOf = (type: Class) =>
  validationStorage()?.getTargetValidationMetadatas(type, '', false, false) ?? [];

/** Outside Nest, reflect-metadata may not be loaded. */
function metadataOf(key: string, { prototype }: Class, property?: string): unknown {
  return 'getMetadata' in Reflect ? Reflect.getMetadata(key, prototype, property!) : undefined;
}

/** The class and its base classes, the base first. */
function lineOf(type: Class): Class[] {
  const base: unknown = Object.getPrototypeOf(type);
  return typeof base === 'function' && base.prototype ? [...lineOf(base as Class), type] : [type];
}

function pluginNotesOf(type: Class): Map<string, unknown> {
  return new Map(
    lineOf(type).flatMap((one) => {
      const factory: unknown =
        Object.hasOwn(one, PLUGIN_FACTORY) && Reflect.get(one, PLUGIN_FACTORY);
      return typeof factory === 'function' ? Object.entries(factory.call(one) as object) : [];
    }),
  );
}

function decoratedKeysOf(type: Class): string[] {
  const documented = metadataOf('swagger/apiModelPropertiesArray', type);
  return [
    ...validationsOf(type).map(({ propertyName }) => propertyName),
    ...(isList(documented) ? documented.map((key) => String(key).slice(1)) : []),
    ...pluginNotesOf(type).keys(),
  ].filter((key) => typeof key === 'string');
}

/** Members that have only `@Type()`, `@Transform()` or `@Expose()`. The storage cannot list them all. */
function transformedKeysOf(type: Class): string[] {
  return ['_typeMetadatas', '_transformMetadatas', '_exposeMetadatas'].flatMap((kind) => {
    const byClass = Reflect.get(classTransformerStorage(), kind) as Map<
      Class,
      Map<unknown, unknown>
    >;
    return lineOf(type)
      .flatMap((one) => [...(byClass.get(one)?.keys() ?? [])])
      .filter((key) => typeof key === 'string');
  });
}

/**
 * `PartialType` and its kin copy decorators and defaults, and keep no link to the class that they came
 * from. That class is known by its validators.
 */
function originsOf(type: Class): Class[] {
  if (!lineOf(type).some((one) => String(one).includes('inheritPropertyInitializers'))) return [];
  const validators = new Set<unknown>(validationsOf(type).map((one) => one.constraintCls));
  const byClass: unknown = Reflect.get(validationStorage() ?? {}, 'validationMetadatas');
  if (!(byClass instanceof Map)) return [];
  const ownValidations = byClass as Map<Class, Validation[]>;
  const sharesOne = (other: Class) =>
    ownValidations
      .get(other)
      ?.some((one) => one.constraintCls && validators.has(one.constraintCls));
  return [...ownValidations.keys()].filter((origin) => lineOf(origin).some(sharesOne));
}

function undecoratedFieldsOf(type: Class): string[] {
  const decorated = decoratedKeysOf(type);
  return lineOf(type)
    .flatMap((one) => ownFieldsOf(one).names)
    .filter((name) => !decorated.includes(name));
}

export function membersOf(type: Class, side: Side): ClassMembers {
  const storage = classTransformerStorage();
  const validations = validationsOf(type);
  const plugin = pluginNotesOf(type);
  const decorated = decoratedKeysOf(type);
  const fields = lineOf(type).map(ownFieldsOf);
  const origins = originsOf(type);
  const keys = new Set([
    ...fields.flatMap(({ names }) => names),
    ...decorated,
    ...transformedKeysOf(type),
    ...origins.flatMap(undecoratedFieldsOf),
  ]);
  // An origin's subclasses share its validators, but their defaults were not copied.
  const bases = origins.filter(
    (origin) => !origins.includes(Object.getPrototypeOf(origin) as Class),
  );
  const defaults = new Map(
    [...bases.flatMap(lineOf).map(ownFieldsOf), ...fields].flatMap((one) => [...one.defaults]),
  );
  const models =
    ('getMetadata' in Reflect && Reflect.getMetadata('swagger/apiExtraModels', type)) || [];

  const members = [...keys].map((key): ClassMember => {
    const notes = [plugin.get(key), metadataOf('swagger/apiModelProperties', type, key)];
    const api = Object.assign({}, ...notes.filter(isObject)) as JsonObject;
    const exposed = storage.findExposeMetadata(type, key)?.options;
    const name = (!exposed?.toPlainOnly && exposed?.name) || key;
    const transforms = storage.findTransformMetadatas(type, key, PLAIN_TO_CLASS);
    return {
      side,
      names: side === 'output' ? [key] : typeof api.name === 'string' ? [name, api.name] : [name],
      validations: validations.filter(({ propertyName }) => propertyName === key),
      design: metadataOf('design:type', type, key),
      conversion: storage.findTypeMetadata(type, key),
      transforms: transforms.map(({ transformFn }) => String(transformFn)),
      initializer: defaults.get(key),
      models,
      api,
    };
  });
  const sources =
    side === 'input' ? members.flatMap(({ transforms }) => transforms).join('\n') : '';
  const isDecorated = decorated.length > 0;
  return {
    members,
    isDecorated,
    // A transform that takes the whole object can read any member of it.
    isOpen: /\bobj\b/.test(sources) || (!isDecorated && !fields.some(({ complete }) => complete)),
    alsoRead: Array.from(sources.matchAll(OBJECT_READ), ([, plain, quoted]) => (plain ?? quoted)!),
  };
}
