// Turns the options that the commands share into an engine and a context.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../base/issues/message-of.js';
import { isList, member } from '../base/json/json-value.js';
import { quote } from '../base/json/quote.js';
import { EvaluationContext } from '../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../base/runtime/limits.js';
import { decode } from '../base/text/decode.js';
import { formatOfFile, readDocuments } from '../base/text/read-text.js';
import type { PayloadResult } from '../engine/evaluation/payload-result.js';
import { Engine } from '../engine/validator/engine.js';
import { RuleFiles } from '../engine/validator/load-rule-files.js';
import { isInScope } from '../language/rule-sets/load-rule-set.js';
import {
  describeFault,
  describePosition,
  toFileFault,
} from '../language/rule-sets/read-rule-files.js';
import type { Payload } from './payload-files.js';
import { plural, UsageError, type Terminal } from './terminal.js';

export interface CommonOptions {
  readonly components?: string;
  readonly format?: 'text' | 'json';
}

export interface ReplayOptions extends CommonOptions {
  readonly scopes?: string[];
  readonly context?: string;
  readonly at?: string;
  /** In milliseconds since 1970. */
  readonly now: number;
}

export async function createEngine({ components: file }: CommonOptions): Promise<Engine> {
  const engine = new Engine(DEFAULT_LIMITS);
  if (file === undefined) return engine;
  try {
    const { default: exported } = (await import(pathToFileURL(resolve(file)).href)) as {
      default: unknown;
    };
    // A default export compiled to CommonJS arrives one level down.
    const components: unknown = await (member(exported, 'default') ?? exported);
    if (!isList(components))
      throw new Error('its default export must be a list of component instances');
    for (const component of components) engine.registry.add(component as object);
  } catch (error) {
    throw new UsageError(`${file}: ${messageOf(error)}`);
  }
  return engine;
}

/** An engine with the rule files in force. Warns of rule sets and lists that will check nothing. */
export async function engineFor(
  paths: readonly string[],
  options: ReplayOptions,
  terminal: Terminal,
): Promise<Engine> {
  const engine = await createEngine(options);
  const files = new RuleFiles(paths, engine);
  const ruleSets = files.loadRuleSets().map(({ loaded }) => loaded);
  for (const ruleSet of ruleSets) engine.addFixed(ruleSet);
  const leftOut = ruleSets.filter((ruleSet) => !isInScope(ruleSet, options.scopes));
  if (leftOut.length > 0) {
    const scopes = [...new Set(leftOut.flatMap((ruleSet) => ruleSet.scopes))].slice(0, 10);
    terminal.warn(
      `${plural(leftOut.length, 'scoped rule set')} in ${paths.join(', ')} left out; to include, add --scopes ${scopes.join()}`,
    );
  }
  for (const { loaded: list, where } of files.lists) {
    if (list.kind === 'declared' && ruleSets.some(({ lists }) => lists.includes(list.name)))
      terminal.warn(
        `${describePosition(where(''))}: the list ${quote(list.name)} is empty here, since its entries are stored on the server`,
      );
  }
  return engine;
}

export function readContext({ context: file }: ReplayOptions): unknown {
  return file === undefined ? undefined : readOneDocument(file);
}

export function readOneDocument(file: string): unknown {
  let documents;
  try {
    documents = readDocuments(decode(readFileSync(file)), formatOfFile(file), true);
  } catch (error) {
    throw new UsageError(describeFault(toFileFault(file, error)));
  }
  if (documents.length !== 1)
    throw new UsageError(`${file}: expected one document, found ${documents.length}`);
  return documents[0]!.value;
}

export function evaluatePayload(
  engine: Engine,
  { value, document }: Payload,
  context: unknown,
  { scopes, now }: ReplayOptions,
): PayloadResult | Promise<PayloadResult> {
  const evaluation = new EvaluationContext(value, engine.limits, context, now);
  return document
    ? engine.evaluateDocuments(evaluation, [document], scopes)
    : engine.evaluate(evaluation, scopes);
}
