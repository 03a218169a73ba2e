// What class-transformer does to one value of a body, as it makes an instance of a DTO class.

import { isObject, member as memberOf } from '../../base/json/json-value.js';
import { membersOf, type Class, type ClassMember } from './class-members.js';
import { isDtoClass } from './declared-schema.js';
import { defaultOf, transformOf, type Keys, type PipeChange } from './pipe-change.js';

export const CONVERSIONS = new Map<unknown, 'number' | 'string' | 'boolean' | 'date'>([
  [Number, 'number'],
  [String, 'string'],
  [Boolean, 'boolean'],
  [Date, 'date'],
]);

const members = new WeakMap<Class, readonly ClassMember[]>();

/** `isImplicit`: the pipe has `enableImplicitConversion`. */
export function classChanges(
  type: Class,
  [name, ...below]: Keys,
  isImplicit: boolean,
): PipeChange[] {
  if (!members.has(type)) members.set(type, membersOf(type, 'input').members);
  const member = members.get(type)!.find(({ names }) => names.includes(name!));
  if (!member) return [];
  const { conversion, design, transforms, initializer } = member;
  const changes = transforms.flatMap((source) =>
    transformOf(`\`@Transform()\` in ${type.name}`, source, below),
  );
  if (initializer !== undefined)
    changes.push(...defaultOf(type.name, valueOf(initializer, member), below));

  // A function with a parameter chooses the class by looking at the payload.
  const named = conversion && !conversion.typeFunction?.length && conversion.typeFunction?.();
  const target: unknown = conversion ? named || conversion.reflectedType : isImplicit && design;
  // It treats each element of a list as it would a single value.
  const first = below.findIndex((key) => key !== null);
  const to = CONVERSIONS.get(target);
  if (to && first < 0) {
    const by = conversion ? `\`@Type()\` in ${type.name}` : 'implicit conversion';
    changes.push({ kind: 'converts', by, to });
  }
  const subTypes = conversion?.options?.discriminator?.subTypes.map(({ value }) => value) ?? [];
  for (const inner of first < 0 ? [] : [target, ...subTypes].filter(isDtoClass))
    changes.push(...classChanges(inner as Class, below.slice(first), isImplicit));
  return changes;
}

/** That of a literal, or of a member of the enum that the field is declared with. */
function valueOf(source: string, { validations, api }: ClassMember): unknown {
  try {
    return JSON.parse(source.replace(/^'([^'"]*)'$/, '"$1"'));
  } catch {
    const listed: unknown = validations.find(({ name }) => name === 'isEnum')?.constraints[0];
    const key = /^[\w$.]+\.([\w$]+)$/.exec(source)?.[1];
    return key && isObject(listed) ? memberOf(listed, key) : api.default;
  }
}
