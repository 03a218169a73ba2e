import type { IssueCollector } from '../../base/issues/issue-collector.js';
import {
  isContainer,
  isList,
  isObject,
  member,
  type JsonObject,
} from '../../base/json/json-value.js';
import { pointerTokens, readToken } from '../../base/json/pointer.js';

/**
 * zod and class-validator drop unknown fields by default, so a misspelt optional field would go
 * unnoticed. This refuses them at any depth, unless the definition says that it takes more.
 */
export function refuseUnknownFields(
  root: JsonObject,
  fields: JsonObject,
  start: IssueCollector,
  taken?: readonly string[],
): void {
  const visit = (schemas: readonly unknown[], value: unknown, issues: IssueCollector): void => {
    const type = isList(value) ? 'array' : 'object';
    const branches = schemas
      .flatMap((schema) => branchesOf(schema, root))
      .filter((branch) => [branch.type ?? type].flat().includes(type));
    if (branches.length === 0) return;
    const closed = branches.every(
      ({ properties, additionalProperties }) => properties && !additionalProperties,
    );
    if (closed && !isList(value)) {
      issues.refuseUnknownFields(
        value as JsonObject,
        branches.flatMap(({ properties }) => Object.keys(properties as JsonObject)),
        value === fields ? taken : [],
      );
    }
    for (const [key, child] of Object.entries(value as object)) {
      if (!isContainer(child)) continue;
      const below = branches.flatMap(({ items, properties, additionalProperties }) => {
        if (isList(value)) return [isList(items) ? items[Number(key)] : items];
        return (
          member(properties, key) ??
          (properties && !additionalProperties ? [] : [additionalProperties])
        );
      });
      if (below.every((schema) => isObject(schema) && Object.keys(schema).length > 0))
        visit(below, child, issues.at(key));
    }
  };
  visit([root], fields, start);
}

/** The schemas behind references, unions and intersections. */
export function branchesOf(schema: unknown, root: JsonObject, depth = 0): JsonObject[] {
  if (!isObject(schema) || depth > 16) return [{}];
  if (typeof schema.$ref === 'string') {
    return branchesOf(
      pointerTokens(schema.$ref.slice(1)).reduce<unknown>(readToken, root),
      root,
      depth + 1,
    );
  }
  const parts = schema.properties ? undefined : (schema.anyOf ?? schema.oneOf ?? schema.allOf);
  return isList(parts) ? parts.flatMap((part) => branchesOf(part, root, depth + 1)) : [schema];
}
