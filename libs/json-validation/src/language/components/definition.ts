import type { IssueCollector } from '../../base/issues/issue-collector.js';
import { messageOf } from '../../base/issues/message-of.js';
import { isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { readToken } from '../../base/json/pointer.js';
import { describeType } from '../../base/json/quote.js';
import { classParser, classSchema, type DefinitionClass } from './class-definition.js';
import type { Notify } from './unflagged-constraints.js';
import { branchesOf, refuseUnknownFields } from './unknown-fields.js';
import { zodJsonSchema } from './zod-json-schema.js';

/** The fields that a component takes, however its author described them. */
export interface Definition {
  /** Draft-07. Its own references begin with `#`. */
  readonly schema: JsonObject;
  /** Gives undefined after noting faults. `taken` names the fields that were taken off before, for hints. */
  parse(fields: JsonObject, issues: IssueCollector, taken?: readonly string[]): unknown;
}

interface ZodIssue {
  readonly code: string;
  readonly path: readonly PropertyKey[];
  readonly message: string;
  readonly expected?: unknown;
  readonly keys?: readonly string[];
}

interface ZodSchema {
  safeParse(value: unknown): { data?: unknown; error?: { issues: readonly ZodIssue[] } };
}

/** `notify` hears of checks that have no effect, maybe more than once. */
export function toDefinition(given: object | undefined, notify: Notify = () => {}): Definition {
  if (given === undefined)
    return checked({ type: 'object', additionalProperties: true }, (fields) => fields);
  if (typeof given === 'function') {
    const type = given as DefinitionClass;
    return checked(classSchema(type), classParser(type, notify));
  }
  if (!isObject(given) || typeof given.safeParse !== 'function') {
    throw new TypeError(
      'its `definition` must be a zod schema or a class with class-validator decorators',
    );
  }
  return checked({ ...zodJsonSchema(given) }, (fields, issues) =>
    parseWithZod(given as unknown as ZodSchema, fields, issues),
  );
}

function checked(schema: JsonObject, parse: Definition['parse']): Definition {
  return {
    schema,
    parse(fields, issues, taken) {
      const before = issues.all.length;
      refuseUnknownFields(schema, fields, issues, taken);
      try {
        const parsed = parse(fields, issues);
        return issues.all.length === before ? parsed : undefined;
      } catch (error) {
        return issues.add(`its definition cannot be checked: ${messageOf(error)}`);
      }
    },
  };
}

function parseWithZod(schema: ZodSchema, fields: JsonObject, issues: IssueCollector): unknown {
  const { data, error } = schema.safeParse(fields);
  for (const issue of error?.issues ?? []) {
    const keys = issue.path.map(String);
    const at = keys.reduce((parent: IssueCollector, key) => parent.at(key), issues);
    if (issue.code === 'unrecognized_keys') {
      const noted = new Set(issues.all.map(({ pointer }) => pointer));
      for (const key of issue.keys ?? [])
        if (!noted.has(at.at(key).pointer)) at.at(key).add('unknown field');
    } else at.add(reword(issue, keys.reduce<unknown>(readToken, fields)));
  }
  return data;
}

function reword({ code, expected, message }: ZodIssue, value: unknown): string {
  if (!/^(?:Invalid|Required|Expected)/.test(message)) return message;
  if (value === undefined) return 'is required';
  if (code !== 'invalid_type' || typeof expected !== 'string')
    return message.replace(/^Invalid \w+: /, '');
  const wanted = expected === 'int' ? 'integer' : expected;
  return `must be ${/^[aeiou]/.test(wanted) ? 'an' : 'a'} ${wanted}, but is ${describeType(value)}`;
}

/** Whether a definition has a field of its own by a name that every condition may have. */
export function declares({ schema }: Definition, name: string): boolean {
  return branchesOf(schema, schema).some(
    ({ properties }) => member(properties, name) !== undefined,
  );
}

export function takesAnyField({ schema }: Definition): boolean {
  return branchesOf(schema, schema).some(
    ({ properties, additionalProperties }) => !properties || additionalProperties,
  );
}
