// `json-validation lint`: finds likely mistakes in rule files.

import type { Warning } from '../analyser/survey/warning.js';
import { isObject, type JsonObject } from '../base/json/json-value.js';
import { finish } from '../base/text/steps.js';
import { describeWarning, lintWritten } from '../engine/validator/lint-written.js';
import { RuleFiles, type RuleSetFromFile } from '../engine/validator/load-rule-files.js';
import { describePosition, type FilePosition } from '../language/rule-sets/read-rule-files.js';
import { createEngine, readOneDocument, type CommonOptions } from './setup.js';
import { plural, UsageError, type Terminal } from './terminal.js';

interface LintOptions extends CommonOptions {
  readonly schema?: string;
}

/** A schema has one of these at its top. A sample payload, given by mistake, would check nothing. */
const SCHEMA_KEYWORDS = ['properties', 'items', '$ref', 'anyOf', 'oneOf', 'allOf', '$schema'];

export async function lint(
  paths: string[],
  options: LintOptions,
  terminal: Terminal,
): Promise<void> {
  const schema = options.schema === undefined ? undefined : readSchema(options.schema);
  const ruleSets = new RuleFiles(paths, await createEngine(options)).loadRuleSets();
  const warnings = warningsOf(ruleSets, schema);
  if (warnings.length > 0) terminal.exitWith(1);
  for (const warning of warnings) {
    terminal.record(warning);
    terminal.line(describeWarning(warning, describePosition(warning)));
  }
  terminal.line(
    `${plural(ruleSets.length, 'rule set')}, ${plural(warnings.length, 'warning')}`,
    warnings.length > 0 ? 'yellow' : 'green',
  );
}

/** For commands that go on. Their standard output and their exit code stay as they are. */
export function reportWarnings(ruleSets: readonly RuleSetFromFile[], terminal: Terminal): void {
  for (const warning of warningsOf(ruleSets))
    terminal.warn(describeWarning(warning, describePosition(warning)));
}

function warningsOf(
  ruleSets: readonly RuleSetFromFile[],
  schema?: JsonObject,
): (FilePosition & Warning)[] {
  const byName = new Map(ruleSets.map((ruleSet) => [ruleSet.loaded.name, ruleSet]));
  return finish(lintWritten(ruleSets, { schema })).map((warning) => ({
    ...byName.get(warning.ruleSet)!.where(warning.pointer),
    ...warning,
  }));
}

function readSchema(file: string): JsonObject {
  const schema = readOneDocument(file);
  if (
    isObject(schema) &&
    (SCHEMA_KEYWORDS.some((key) => key in schema) || [schema.type].flat().includes('object'))
  )
    return schema;
  throw new UsageError(
    `${file}: expected the JSON Schema of a payload, with \`type\` or \`properties\``,
  );
}
