import 'reflect-metadata';

export type Role = 'matcher' | 'rule';
export const ROLES = ['matcher', 'rule'] as const;

export interface ComponentOptions {
  /** What rule sets call it. Unique among all matchers and rules. */
  id: string;
  /** Shown in the JSON Schema and in editors. */
  description?: string;
  /**
   * The fields it takes: a zod 4 schema, a zod 3 schema, or a class with class-validator
   * decorators. Without one, any fields are passed on unchecked.
   */
  definition?: object;
}

const keyOf = (role: Role) => `json-validation:${role}`;

/** Makes a class a matcher. In Nest, list it among the providers of any module. */
export function JsonMatcher(options: ComponentOptions): ClassDecorator {
  return (target) => Reflect.defineMetadata(keyOf('matcher'), options, target);
}

/** Makes a class a rule. In Nest, list it among the providers of any module. */
export function JsonRule(options: ComponentOptions): ClassDecorator {
  return (target) => Reflect.defineMetadata(keyOf('rule'), options, target);
}

/** The decorators of a class, or else of its nearest decorated ancestor. */
export function declarationsOf(type: unknown): { role: Role; options: ComponentOptions }[] {
  if (typeof type !== 'function') return [];
  const own = ROLES.filter((role) => Reflect.hasOwnMetadata(keyOf(role), type));
  if (own.length === 0) return declarationsOf(Object.getPrototypeOf(type));
  return own.map((role) => ({
    role,
    options: Reflect.getOwnMetadata(keyOf(role), type) as ComponentOptions,
  }));
}
