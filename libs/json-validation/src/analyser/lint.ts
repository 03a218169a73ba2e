// Finds likely mistakes in rule sets that load. It reads only the condition tree and what each check
// says about itself, so it covers every format. Where it is not sure, it is silent.

import type { JsonObject } from '../base/json/json-value.js';
import type { Steps } from '../base/text/steps.js';
import { isInScope, type LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { DETECTORS } from './detectors/detectors.js';
import { conflicts } from './proofs/conflict.js';
import { summaryOf } from './proofs/summary.js';
import type { HostContext } from './shapes/context-shape.js';
import { Reach } from './survey/reach.js';
import type { HandlerFacts, Warning } from './survey/warning.js';

export interface Surroundings {
  /** Rule sets that the subjects can conflict with. They get no warnings themselves. */
  readonly beside?: readonly LoadedRuleSet[];
  readonly handlers?: readonly HandlerFacts[];
  /** Without it, nothing is said of `$context`. */
  readonly context?: HostContext;
  /** The shape of every payload, where there are no handlers to ask. */
  readonly schema?: JsonObject | undefined;
}

/** Rule sets with faults get no warnings. */
export function* lint(
  subjects: readonly LoadedRuleSet[],
  { beside = [], handlers, context, schema }: Surroundings = {},
): Steps<Warning[]> {
  const warnings: Warning[] = [];
  const knownScopes = handlers && new Set(handlers.flatMap(({ scopes }) => scopes));
  const reachOf = reachFinder(handlers ?? [], context);
  const given = schema && [schema];
  const conflicting = yield* conflicts(subjects, beside);
  for (const ruleSet of subjects) {
    if (ruleSet.issues.length > 0) continue;
    const ignored = ruleSet.source.ignoreWarnings ?? [];
    const conflict = conflicting.get(ruleSet);
    const proved =
      summaryOf(ruleSet).warning ?? (conflict && { code: 'conflict' as const, ...conflict });
    if (proved && !ignored.includes(proved.code))
      warnings.push({
        ruleSet: ruleSet.name,
        pointer: proved.pointer,
        code: proved.code,
        message: proved.message,
      });
    const reach = reachOf(ruleSet);
    const subject = { ruleSet, schemas: handlers ? reach?.schemas : given, knownScopes, reach };
    for (const detector of DETECTORS) {
      const { code } = detector;
      if (ignored.includes(code)) continue;
      for (const { pointer, message } of detector.find(subject))
        warnings.push({ ruleSet: ruleSet.name, pointer, code, message });
    }
    yield;
  }
  return warnings;
}

function reachFinder(handlers: readonly HandlerFacts[], context: HostContext | undefined) {
  const reaches = new Map<string, Reach | undefined>();
  return (ruleSet: LoadedRuleSet): Reach | undefined => {
    const key = JSON.stringify(ruleSet.scopes);
    if (!reaches.has(key)) {
      const reached = handlers.filter(({ scopes }) => isInScope(ruleSet, scopes));
      reaches.set(key, reached.length > 0 ? new Reach(reached, context) : undefined);
    }
    return reaches.get(key);
  };
}
