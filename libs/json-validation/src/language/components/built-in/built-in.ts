// What the built-in components are made from. One description gives the matcher, the rule and their
// JSON Schema.

import type { z } from 'zod';
import { parsedText } from '../../../base/issues/options.js';
import { isContainer } from '../../../base/json/json-value.js';
import { zod, type Zod } from '../../../base/libraries/libraries.js';
import { ValueList } from '../../../base/runtime/value-list.js';
import type { Check } from '../../conditions/check.js';
import type { Condition, Field } from '../../conditions/condition.js';
import type { Span } from '../../conditions/constraint.js';
import { FOLDED } from '../../conditions/views.js';
import { parsePath, parseSinglePath } from '../../paths/parse-path.js';
import type { Path } from '../../paths/path.js';
import type { LoadContext } from '../component.js';
import { JsonMatcher, JsonRule, ROLES, type Role } from '../decorators.js';

/** A component that becomes part of the condition tree, so that it is compiled and not called. */
export abstract class BuiltIn {
  /** The fields that it takes. It is asked only once somebody uses the component. */
  abstract schema(): z.ZodType;

  /** `definition` is undefined if it has faults; children may have more to note. */
  abstract load(definition: unknown, loading: LoadContext): Condition | undefined;
}

interface BuiltInSpec<Schema extends z.ZodType> {
  readonly name: string;
  readonly description: string;
  /** Default: both. */
  readonly roles?: readonly Role[];
  readonly definition: (z: Zod, role: Role) => Schema;
  readonly load: (
    definition: z.output<Schema> | undefined,
    loading: LoadContext,
    role: Role,
  ) => Condition | undefined;
}

/** Makes `NAME-matcher` and `NAME-rule`. */
export function builtIn<Schema extends z.ZodType>({
  name,
  description,
  roles = ROLES,
  definition,
  load,
}: BuiltInSpec<Schema>): BuiltIn[] {
  return roles.map((role) => {
    const Decorator = role === 'matcher' ? JsonMatcher : JsonRule;
    @Decorator({ id: `${name}-${role}`, description })
    class Component extends BuiltIn {
      schema(): z.ZodType {
        return definition(zod(), role);
      }

      load(parsed: unknown, loading: LoadContext): Condition | undefined {
        return load(parsed as z.output<Schema> | undefined, loading, role);
      }
    }
    return new Component();
  });
}

/** A string field that is parsed on load. */
export function parsed<T>(description: string, parse: (text: string) => T) {
  return parsedText(zod(), parse).describe(description);
}

export const jsonPath = () =>
  parsed(
    'Where the value is: `$` is the body, `@` the current element, `$context` the context',
    parsePath,
  );

export function singlePath(description: string) {
  return parsed(description, parseSinglePath).optional();
}

export const flag = (description: string) => zod().boolean().describe(description).optional();

export const anyCase = () => flag('Compare strings, at any depth, without regard to case');

/** For `Hints.forAnyCase`. */
export const ADD_IGNORE_CASE = 'add `ignoreCase: true`';

export const presence = () => ({
  optional: flag('A missing value passes'),
  nullable: flag('Null passes'),
});

type FieldDefinition<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> & {
  jsonPath: Path;
  optional?: boolean;
  nullable?: boolean;
};

interface FieldSpec<Shape extends z.ZodRawShape> {
  readonly name: string;
  readonly description: string;
  readonly fields: (z: Zod) => Shape;
  /** Fields of which exactly one is given. */
  readonly either?: readonly string[];
  /** It needs `min`, `max` or both. */
  readonly bounded?: true;
  /** Gives undefined after noting a fault. */
  readonly check: (definition: FieldDefinition<Shape>, loading: LoadContext) => Check | undefined;
  /** Overrides the quantifier that the condition's position gives. */
  readonly quantifier?: (definition: FieldDefinition<Shape>) => Field['quantifier'] | undefined;
}

/** Makes a component that tests the values at `jsonPath`. */
export function fieldComponent<Shape extends z.ZodRawShape>(spec: FieldSpec<Shape>): BuiltIn[] {
  const { either, bounded } = spec;
  const requiring = (names: readonly string[]) => names.map((name) => ({ required: [name] }));
  const constraint = either
    ? { oneOf: requiring(either) }
    : bounded
      ? { anyOf: requiring(['min', 'max']) }
      : {};
  return builtIn({
    name: spec.name,
    description: spec.description,
    definition: (z, role): z.ZodType =>
      z
        .object({ jsonPath: jsonPath(), ...spec.fields(z), ...(role === 'rule' && presence()) })
        .meta(constraint),
    load(given, loading): Field | undefined {
      const definition = given as FieldDefinition<Shape> | undefined;
      const fault = either ? eitherFault(loading, either) : bounded && boundsFault(loading);
      if (fault) return loading.issues.add(fault);
      const check = definition && spec.check(definition, loading);
      if (!check) return undefined;
      const quantifier = spec.quantifier?.(definition) ?? loading.quantifier;
      const { jsonPath: path, optional, nullable } = definition;
      return { kind: 'field', label: loading.label, path, quantifier, check, optional, nullable };
    },
  });
}

function eitherFault({ fields }: LoadContext, names: readonly string[]): string | undefined {
  const given = names.filter((name) => fields[name] !== undefined);
  if (given.length === 1) return undefined;
  const quoted = (given.length === 0 ? names : given).map((name) => `\`${name}\``);
  const choice = `needs ${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}`;
  return given.length === 0 ? choice : `${choice}, not ${given.length === 2 ? 'both' : 'all'}`;
}

function boundsFault({ fields: { min, max } }: LoadContext): string | undefined {
  if (min === undefined && max === undefined) return 'needs `min`, `max` or both';
  return typeof min === 'number' && typeof max === 'number' && min > max
    ? '`min` is greater than `max`'
    : undefined;
}

export function toBounds({ min = -Infinity, max = Infinity }: Partial<Span>): Span {
  return { min, max };
}

export function describeBounds({ min, max }: Span): string {
  if (min === max) return `exactly ${min}`;
  return min === -Infinity
    ? `at most ${max}`
    : max === Infinity
      ? `at least ${min}`
      : `from ${min} to ${max}`;
}

/** The constraint and the hints of a test that compares with the literals in the field `operandField`. */
export function literalEquality(
  operandField: string,
  equals: readonly unknown[],
  negated: boolean,
  ignoreCase: boolean | undefined,
): Pick<Check, 'constraint' | 'hints'> {
  const listed = operandField === 'values' ? equals : undefined;
  const hints = () => ({
    operandField,
    equals,
    listed,
    negated,
    ignoreCase,
    forAnyCase: ADD_IGNORE_CASE,
  });
  if (equals.some(isContainer)) return { hints };
  if (!ignoreCase) return { hints, constraint: { kind: 'one-of', values: equals, negated } };
  const values = [...new ValueList(equals, true).scalars];
  return { hints, constraint: { kind: 'one-of', values, negated, view: FOLDED } };
}
