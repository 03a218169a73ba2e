// The request and the facts can be large and personal, so the log keeps only the parts that rules read.
// A sample says which those were, and a replay takes no other part for missing.

import { isObject, member, type JsonObject } from '../base/json/json-value.js';
import type { EvaluationContext } from '../base/runtime/evaluation-context.js';
import { REQUEST } from '../base/runtime/provided.js';
import type { ContextPath } from '../engine/context/context-paths.js';
import type { Engine } from '../engine/validator/engine.js';
import { NOT_LOADED } from '../language/paths/place.js';
import type { Sample } from './records.js';

export interface KeptContext {
  readonly context: unknown;
  /** The parts of the request and the facts that `context` has in full. */
  readonly keptParts: readonly ContextPath[];
}

export function providedNames({ registry }: Engine): string[] {
  return [REQUEST, ...registry.facts.keys()];
}

/** `requestPaths`: the parts of the request that were copied. */
export function keptContext(
  { context, ownContext }: EvaluationContext,
  requestPaths: readonly ContextPath[],
  engine: Engine,
): KeptContext {
  const added: JsonObject = {};
  const keptParts: ContextPath[] = [];
  for (const name of providedNames(engine)) {
    if (member(ownContext, name) !== undefined) continue;
    const value = member(context, name);
    let paths: readonly ContextPath[] = [];
    if (name === REQUEST) [paths, added[name]] = [requestPaths, value];
    else if (isObject(context) && Object.hasOwn(context, name) && value !== NOT_LOADED) {
      const reader = engine.active.contextReader.memberReader(name);
      [paths, added[name]] = [reader?.paths ?? [], reader?.copy(value)];
    }
    for (const path of paths) keptParts.push([name, ...path]);
  }
  const isAdded = Object.values(added).some((value) => value !== undefined);
  return {
    context: isAdded ? { ...(isObject(ownContext) && ownContext), ...added } : ownContext,
    keptParts,
  };
}

/** Of these names, those under which the paths lead to more than a sample has. */
export function namesNotKept(
  paths: readonly ContextPath[],
  names: readonly string[],
  sample: Sample,
): string[] {
  const { context, keptParts = [] } = sample;
  // Any other member of the context is the host's own, which is kept whole.
  const isOwn = (name: string) =>
    isObject(context) && Object.hasOwn(context, name) && !keptParts.some(([head]) => head === name);
  const isKept = (path: ContextPath) =>
    keptParts.some((start) => start.every((name, i) => name === path[i]));
  return names.filter(
    (name) =>
      !isOwn(name) &&
      paths.some((path) =>
        path.length === 0 ? !isKept([name]) : path[0] === name && !isKept(path),
      ),
  );
}
