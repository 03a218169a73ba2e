// `json-validation check`: checks payload files against rule files.

import { statSync } from 'node:fs';
import { messageOf } from '../base/issues/message-of.js';
import { isList, isObject, member, scalarText } from '../base/json/json-value.js';
import { printable, show } from '../base/json/quote.js';
import { formatOfFile } from '../base/text/read-text.js';
import type { PayloadResult } from '../engine/evaluation/payload-result.js';
import type { ConditionTrace, Explanation, Verdict } from '../engine/evaluation/verdict.js';
import type { Violation } from '../language/components/errors.js';
import { isListType } from '../language/lists/list-types.js';
import { FILED_LIST_FIELDS } from '../language/rule-sets/load-filed-list.js';
import { entriesFilesAmong, readRuleFiles } from '../language/rule-sets/read-rule-files.js';
import { describePayload, forEachPayload, type Payload } from './payload-files.js';
import { engineFor, evaluatePayload, readContext, type ReplayOptions } from './setup.js';
import { plural, UsageError, type Terminal } from './terminal.js';

interface CheckCommandOptions extends ReplayOptions {
  readonly rules: string[];
  readonly explain?: boolean;
  readonly failOnAudit?: boolean;
}

export async function check(
  given: string[],
  options: CheckCommandOptions,
  terminal: Terminal,
): Promise<void> {
  const { rules, files } =
    given.length > 0 ? { rules: options.rules, files: given } : splitArguments(options.rules);
  const engine = await engineFor(rules, options, terminal);
  const context = readContext(options);
  const { scopes, now } = options;
  const counts = { valid: 0, invalid: 0, audited: 0 };
  const fileTexts = new Map(files.map((file) => [file, printable(JSON.stringify(file))]));

  const report = (payload: Payload, verdict: Verdict | Explanation, error?: string): undefined => {
    const { file, index, line } = payload;
    const { valid, violations, audited, ...explained } = verdict;
    counts[valid ? 'valid' : 'invalid']++;
    if (audited.length > 0) counts.audited++;
    if (!valid || (options.failOnAudit && audited.length > 0)) terminal.exitWith(1);
    if (error) terminal.fault({ file, line, message: error });
    terminal.record({
      file,
      index,
      valid,
      violations,
      ...(audited.length > 0 && { audited }),
      ...explained,
    });
    if (terminal.forScripts) return;
    terminal.line(
      `${describePayload(payload)}: ${valid ? 'valid' : 'invalid'}`,
      valid ? 'green' : 'red',
    );
    for (const violation of violations) terminal.line(`  ${describeViolation(violation)}`);
    for (const violation of audited)
      terminal.line(`  (audit) ${describeViolation(violation)}`, 'yellow');
    if ('ruleSets' in verdict) printExplanation(verdict, terminal);
  };
  const conclude = (payload: Payload, { verdict, error }: PayloadResult): undefined => {
    if (!verdict.valid || verdict.audited.length > 0)
      return report(payload, verdict, error && `${error.message}: ${messageOf(error.cause)}`);
    counts.valid++;
    // By far the most frequent line, so it is not built from an object.
    if (terminal.forScripts)
      terminal.json(
        `{"file":${fileTexts.get(payload.file)},"index":${payload.index},"valid":true,"violations":[]}`,
      );
  };

  const faults = await forEachPayload(files, options.at, terminal, (payload) => {
    if (options.explain) {
      return engine
        .explain(payload.value, { scopes, context, now }, { document: payload.document })
        .then((explanation) => {
          const undecided = !explanation.valid && explanation.violations.length === 0;
          return report(payload, explanation, undecided ? 'a component gave no answer' : undefined);
        });
    }
    const result = evaluatePayload(engine, payload, context, options);
    return result instanceof Promise
      ? result.then((settled) => conclude(payload, settled))
      : conclude(payload, result);
  });

  const parts = [`${counts.valid} valid`, `${counts.invalid} invalid`];
  if (counts.audited > 0) parts.push(`${counts.audited} audited`);
  if (faults > 0) parts.push(`${faults} unreadable`);
  const checked = `${plural(counts.valid + counts.invalid, 'payload')} checked against ${plural(engine.active.size, 'rule set')}`;
  terminal.line(`${checked}: ${parts.join(', ')}`, counts.invalid + faults > 0 ? 'red' : 'green');
}

export function describeViolation({ ruleSet, message }: Violation): string {
  return `[${ruleSet}] ${message}`;
}

/**
 * In `--rules A B C` nothing marks where the payloads begin. They begin after the last file that
 * looks like rules, so a faulty rule file before it is reported and not checked as a payload.
 */
function splitArguments(paths: readonly string[]): { rules: string[]; files: string[] } {
  const flagged = new Set(process.argv.filter((_, i) => process.argv[i - 1] === '--rules'));
  let end =
    1 + paths.findLastIndex((path, i) => i === 0 || flagged.has(path) || looksLikeRules(path));
  while (end < paths.length && entriesFilesAmong(paths.slice(0, end + 1)).has(paths[end]!)) end++;
  if (end === paths.length)
    throw new UsageError(
      'no payload files given; name them after `--`, or give - for standard input',
    );
  return { rules: paths.slice(0, end), files: paths.slice(end) };
}

function looksLikeRules(path: string): boolean {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > 2 ** 22) return !!stats?.isDirectory();
  if (/\.schema\.json$/i.test(path)) return true;
  const hasConditions = (list: unknown) =>
    isList(list) &&
    list.some((one) => /-(?:rule|matcher)$/.test(scalarText(member(one, 'id')) ?? ''));
  const { ruleSets, lists } = readRuleFiles([path]);
  return (
    ruleSets.some(
      ({ value }) =>
        isObject(value) &&
        ((isList(value.rules) && 'name' in value) || Object.values(value).some(hasConditions)),
    ) ||
    // Many a JSON payload has just a name and a type.
    lists.some(
      ({ value }) =>
        isListType(value.type) &&
        Object.keys(value).every((key) => FILED_LIST_FIELDS.includes(key)) &&
        ('entries' in value || 'file' in value || formatOfFile(path) === 'yaml'),
    )
  );
}

function printExplanation({ ruleSets }: Explanation, terminal: Terminal): void {
  const print = (
    { id, result, path, value, message, children = [], omitted }: ConditionTrace,
    indent: string,
  ): void => {
    const [mark, colour] =
      result === true
        ? (['✓', 'green'] as const)
        : result === false
          ? (['✗', 'red'] as const)
          : (['?', 'yellow'] as const);
    const seen =
      value === undefined
        ? ''
        : ` = ${typeof value === 'string' ? JSON.stringify(show(value)) : show(value)}`;
    terminal.line(
      `${indent}${mark} ${id}${path ? ` ${path}` : ''}${seen}${message ? `: ${message}` : ''}`,
      colour,
    );
    for (const child of children) print(child, `${indent}  `);
    if (omitted) terminal.line(`${indent}  and ${omitted} more`, 'dim');
  };
  for (const { name, outcome, skippedBy, matchers, rules } of ruleSets) {
    terminal.line(
      `  ${name}: ${outcome}${skippedBy ? ` (by its ${skippedBy})` : ''}`,
      outcome === 'skip' ? 'dim' : undefined,
    );
    for (const trace of [...matchers, ...rules]) print(trace, '    ');
  }
}
