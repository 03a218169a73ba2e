// The kinds of field that json-rules has. An operator or a pre-operation declares its fields with
// these, once, and the reading, the check for unknown fields and the JSON Schema follow from that.
// Reading is as tolerant as the Java library's mapper was.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { unknownName } from '../../../base/issues/unknown-name.js';
import { parseDecimal } from '../../../base/json/decimal-text.js';
import { isNothing, member, type JsonObject } from '../../../base/json/json-value.js';
import { parseDialectPath } from '../../paths/parse-path.js';
import type { Path } from '../../paths/path.js';

export interface FieldKind<T = unknown> {
  readonly schema: JsonObject;
  readonly required?: true;
  /** `value` is undefined if the field is missing. Notes its faults. */
  readonly read: (value: unknown, issues: IssueCollector) => T;
}

export type FieldKinds = Readonly<Record<string, FieldKind>>;
export type FieldValues<Kinds extends FieldKinds> = {
  [Name in keyof Kinds]: ReturnType<Kinds[Name]['read']>;
};

export function readFields<Kinds extends FieldKinds>(
  kinds: Kinds,
  source: JsonObject,
  issues: IssueCollector,
): FieldValues<Kinds> {
  const entries = Object.entries(kinds).map(([name, { read }]) => [
    name,
    read(member(source, name), issues.at(name)),
  ]);
  return Object.fromEntries(entries) as FieldValues<Kinds>;
}

/** The schema of an object whose field `tag` is `name`. */
export function variantSchema(tag: string, name: string, kinds: FieldKinds): JsonObject {
  const fields = Object.entries(kinds);
  return {
    type: 'object',
    properties: {
      [tag]: { const: name },
      ...Object.fromEntries(fields.map(([field, { schema }]) => [field, schema])),
    },
    required: [tag, ...fields.filter(([, kind]) => kind.required).map(([field]) => field)],
    additionalProperties: false,
  };
}

export function expected(what: string, value: unknown, issues: IssueCollector): undefined {
  return issues.add(value === undefined ? `is required, and must be ${what}` : `must be ${what}`);
}

export function required<T>(kind: FieldKind<T>): FieldKind<T> {
  return { ...kind, required: true };
}

/** A field whose check depends on another field, and so is left to the operator. */
export function unchecked(schema: JsonObject): FieldKind {
  return { schema, read: (value) => value };
}

const FLAG_VALUES: unknown[] = [true, false, 'true', 'false', null];

/** Null means false, whatever the default. */
export function flag(description: string, byDefault = false): FieldKind<boolean> {
  return {
    schema: { description, enum: FLAG_VALUES },
    read(value, issues) {
      if (value === undefined) return byDefault;
      if (!FLAG_VALUES.includes(value)) expected('true or false', value, issues);
      return value === true || value === 'true';
    },
  };
}

/** A number, or text that spells one. */
export function numeric(description: string): FieldKind<number | undefined> {
  return {
    schema: { description, anyOf: [{ type: 'number' }, { type: 'string' }] },
    read(value, issues) {
      const number = typeof value === 'string' ? parseDecimal(value) : value;
      if (typeof number !== 'number') return expected('a number', value, issues);
      if (typeof value === 'string') issues.refuseLargeIntegers(number);
      return number;
    },
  };
}

/** A whole number, and -1 if it is missing. */
export function offset(description: string): FieldKind<number | undefined> {
  const { schema, read } = numeric(description);
  return {
    schema,
    read(value, issues) {
      const number = value === undefined ? -1 : read(value, issues);
      return number === undefined || Number.isInteger(number)
        ? number
        : expected('a whole number', value, issues);
    },
  };
}

/** Text that is parsed on load. Null counts as missing. */
export function optionalText<T>(
  description: string,
  what: string,
  parse: (text: string) => T,
): FieldKind<T | undefined> {
  return {
    schema: { description, type: ['string', 'null'] },
    read(value, issues) {
      if (typeof value === 'string') return issues.catching(() => parse(value));
      return isNothing(value) ? undefined : expected(what, value, issues);
    },
  };
}

export const PATH: FieldKind<Path | undefined> = {
  schema: { description: 'A Jayway path', type: 'string', minLength: 1 },
  required: true,
  read: (value, issues) =>
    typeof value === 'string'
      ? issues.catching(() => parseDialectPath(value))
      : expected('a path', value, issues),
};

/** The name of an entry in a table. */
export function choice<T>(
  kind: string,
  table: Readonly<Record<string, T>>,
  description?: string,
): FieldKind<T | undefined> {
  return {
    schema: { description, enum: Object.keys(table) },
    required: true,
    read(value, issues) {
      if (typeof value !== 'string')
        return expected(`the name of ${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`, value, issues);
      return Object.hasOwn(table, value)
        ? table[value]
        : issues.add(unknownName(kind, value, Object.keys(table)));
    },
  };
}
