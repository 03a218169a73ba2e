// The JSON Schema of one member of a DTO class, as it is sent or piped. Validators count for more
// than documentation, and that for more than TypeScript's type. What is in doubt is left open.

import { isList, isObject, type JsonObject } from '../../base/json/json-value.js';
import type { Class, ClassMember, Side, Validation } from './class-members.js';

/** Gives the schema of a nested class. `isValidated`: it is under `@ValidateNested()`. */
type Nested = (type: Class, isValidated: boolean) => JsonObject;

/** By class-validator's names, the narrower type first. */
const VALIDATED_TYPES = Object.entries({
  integer: /^isInt$/,
  number: /^(?:isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/,
  boolean: /^isBoolean$/,
  string: /^(?:is\w*String|isEmail|isUuid|isUrl|isIso8601|isLength|m(?:in|ax)Length|matches)$/,
  array: /^(?:isArray|array[A-Z]\w+)$/,
  object: /^(?:isObject|isNotEmptyObject)$/,
});
/** These agree with any type. Others, such as `@IsPort()`, may want text where TypeScript has a number. */
const NEUTRAL = /^(?:isOptional|isDefined|isNotEmpty|isNotIn|notEquals)$/;

const PLAIN_TYPES = new Map<unknown, string | string[]>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, ['string', 'number']],
  ...['string', 'number', 'integer', 'boolean'].map((name) => [name, name] as const),
]);
/** What `@Type()` makes such a value from. */
const CONVERTED_TYPES = new Map<unknown, JsonObject>([
  [String, { type: ['string', 'number', 'boolean'] }],
  [Number, { type: ['number', 'string'] }],
  [Boolean, { type: ['boolean', 'string', 'number'] }],
  [Date, { type: ['string', 'number'] }],
]);

const plainType = (declared: unknown, side: Side) =>
  declared === Date && side === 'output' ? 'string' : PLAIN_TYPES.get(declared);
const listOf = (items: JsonObject) => ({ type: 'array', items });

export function memberSchema(member: ClassMember, nested: Nested): JsonObject {
  const { validations, api, transforms, side } = member;
  if ((transforms.length > 0 && side === 'input') || api.allOf) return {};
  const conditions = validations.filter(({ type }) => type === 'conditionalValidation');
  const binding = conditions.every(({ name }) => name === 'isOptional')
    ? validations.filter((one) => !one.groups?.length && !Reflect.get(one, 'validateIf'))
    : [];
  const schema = documentedUnion(member, nested) ?? valueSchema(member, binding, nested);
  const isNullable =
    conditions.length > 0 || binding.length < validations.length || api.nullable === true;
  return isNullable ? orNull(schema) : schema;
}

/** Every branch of `oneOf`, `anyOf` or `type: [A, B]`. A discriminator in `@Type()` knows them better. */
function documentedUnion(member: ClassMember, nested: Nested): JsonObject | undefined {
  const { api, design, conversion, models } = member;
  const documented = resolved(api.type);
  const lists = [api, api.items].filter(isObject).flatMap(({ oneOf, anyOf }) => [oneOf, anyOf]);
  const branches =
    lists.find(isList) ?? (isList(documented) && documented.length > 1 && documented);
  if (!branches || conversion?.options?.discriminator) return undefined;
  const one = () => ({
    anyOf: branches.map((branch) => {
      if (!isObject(branch)) return declaredSchema(member, branch, nested);
      const model = models.find(({ name }) => String(branch.$ref).endsWith(`/${name}`));
      return declaredSchema(member, model ?? branch.type, nested);
    }),
  });
  if (design === Array) return listOf(one());
  // To Swagger `[A, B]` is a list, but it is also written for one value of either type.
  const mayBeList = isList(documented) || api.isArray || api.items;
  return mayBeList ? { anyOf: [...one().anyOf, listOf(one())] } : one();
}

function valueSchema(member: ClassMember, binding: Validation[], nested: Nested): JsonObject {
  const { validations, design, conversion, api } = member;
  const whole = validated(binding.filter(({ each }) => !each));
  const saysEach = validations.some(({ each }) => each);
  const documented = resolved(api.type);
  const single = (own: JsonObject | undefined, declared: unknown) =>
    converted(member, nested, own) ?? own ?? declaredSchema(member, declared, nested);
  const element = (declared: unknown) =>
    single(validated(binding.filter(({ each }) => each)), declared);

  if (design === Map) return { type: 'object', additionalProperties: element(undefined) };
  if (whole && whole.type !== 'array')
    return saysEach && whole.type === 'object' ? whole : single(whole, documented ?? design);
  const documentedElement = isList(documented) ? documented[0] : documented;
  const isSurelyList =
    whole ||
    [Array, Set, 'array'].some((type) => type === design || type === documented) ||
    api.isArray ||
    isList(documented);
  if (isSurelyList || (saysEach && design === undefined)) {
    const isNested = isList(documentedElement) || (isObject(api.items) && api.items.items);
    if (isNested) return listOf({ type: 'array' });
    // Without a `type` of its own, Swagger notes the type of the whole list.
    const items = element(documented === 'array' ? undefined : documentedElement);
    // Of `type: [A, B]`, Swagger notes only that it is a list of A.
    const mayBeUnion =
      api.isArray && api.type === documented && documented !== 'array' && !conversion;
    if (!mayBeUnion || validated(binding.filter(({ each }) => each))) return listOf(items);
    const open = { anyOf: [items, {}] };
    return whole || design === Array
      ? listOf(open)
      : { anyOf: [element(documentedElement), listOf(open), {}] };
  }
  const one = saysEach ? element(documented ?? design) : single(undefined, documented ?? design);
  // TypeScript notes `Object` for a union, and both libraries take one value or a list alike.
  return design === Object && (saysEach || conversion) ? { anyOf: [one, listOf(one)] } : one;
}

function validated(validations: readonly Validation[]): JsonObject | undefined {
  for (const { name, constraints } of validations) {
    const values =
      name === 'equals' ? constraints : name === 'isIn' || name === 'isEnum' ? constraints[0] : [];
    const schema = enumSchema(values);
    if (schema) return schema;
  }
  const found = VALIDATED_TYPES.find(([, names]) =>
    validations.some(({ name }) => names.test(name ?? '')),
  );
  const isEmail = validations.some(({ name }) => name === 'isEmail');
  return found && { type: found[0], ...(isEmail && { format: 'email' }) };
}

/** Takes a list or a TypeScript enum, in which each number also leads back to its name. */
function enumSchema(given: unknown): JsonObject | undefined {
  const values = isObject(given)
    ? Object.values(given).filter(
        (value) => typeof value !== 'string' || typeof given[value] !== 'number',
      )
    : given;
  if (!isList(values) || values.length === 0) return undefined;
  const types = [...new Set(values.map((value) => (value === null ? 'null' : typeof value)))];
  if (!types.every((type) => ['string', 'number', 'boolean', 'null'].includes(type)))
    return undefined;
  return { type: types.length === 1 ? types[0] : types, enum: [...values] };
}

/** Validators see the value after `@Type()` has converted it, so they say little of what is sent. */
function converted(
  { conversion, validations, side }: ClassMember,
  nested: Nested,
  own: JsonObject | undefined,
): JsonObject | undefined {
  if (!conversion) return undefined;
  const { typeFunction, options } = conversion;
  // It chooses the class by looking at the payload.
  if (typeFunction?.length) return {};
  const type = (typeFunction?.() ?? conversion.reflectedType) as Class | undefined;
  if (CONVERTED_TYPES.has(type))
    return side === 'input'
      ? { ...CONVERTED_TYPES.get(type) }
      : (own ?? { type: plainType(type, side) });
  if (own && own.type !== 'object') return own;
  const isValidated = validations.some((one) => one.type === 'nestedValidation');
  if (!options?.discriminator) return type && nested(type, isValidated);
  const { property, subTypes } = options.discriminator;
  return {
    anyOf: [
      ...subTypes.map(({ value }) => nested(value, true)),
      { type: 'object', properties: { [property]: {} } },
    ],
  };
}

function declaredSchema(member: ClassMember, declared: unknown, nested: Nested): JsonObject {
  const { api, validations } = member;
  const listed = enumSchema(resolved(api.enum) ?? (isObject(api.items) && api.items.enum));
  if (listed) return listed;
  const type = plainType(declared, member.side);
  const mayBeText = validations.some(
    ({ type: kind, name }) => kind === 'customValidation' && !NEUTRAL.test(name ?? ''),
  );
  if (type) return mayBeText && !type.includes('string') ? {} : { type };
  const isValidated = validations.some((one) => one.type === 'nestedValidation');
  return typeof declared === 'function' ? nested(declared as Class, isValidated) : {};
}

/** Swagger takes `() => Type` where a class is not defined yet. */
function resolved(given: unknown): unknown {
  return typeof given === 'function' && !given.prototype ? given() : given;
}

function orNull(schema: JsonObject): JsonObject {
  const { type, enum: values } = schema;
  if (type === undefined)
    return Object.keys(schema).length === 0 ? schema : { anyOf: [schema, { type: 'null' }] };
  return {
    ...schema,
    type: [...new Set([type, 'null'].flat())],
    ...(isList(values) && { enum: [...new Set([...values, null])] }),
  };
}
