// `json-validation diff`: replays payloads against two versions of the rules.

import { messageOf } from '../base/issues/message-of.js';
import type { PayloadResult } from '../engine/evaluation/payload-result.js';
import { describeViolation } from './check.command.js';
import { describePayload, forEachPayload, type Payload } from './payload-files.js';
import { engineFor, evaluatePayload, readContext, type ReplayOptions } from './setup.js';
import { plural, type Terminal } from './terminal.js';

interface DiffOptions extends ReplayOptions {
  readonly from: string[];
  readonly to: string[];
}

export async function diff(
  files: string[],
  options: DiffOptions,
  terminal: Terminal,
): Promise<void> {
  const engines = [
    await engineFor(options.from, options, terminal),
    await engineFor(options.to, options, terminal),
  ];
  const context = readContext(options);
  const total = { checked: 0, fail: 0, pass: 0 };
  const byRuleSet = new Map<string, { fail: number; pass: number }>();

  const compare = (payload: Payload, [before, after]: PayloadResult[]): undefined => {
    const { file, index, line } = payload;
    total.checked++;
    const error = before!.error ?? after!.error;
    if (error) {
      terminal.fault({
        file,
        line,
        message: `${error.message}: ${messageOf(error.cause)}`,
      });
      return;
    }
    if (before!.verdict.valid === after!.verdict.valid) return;

    const change = after!.verdict.valid ? 'pass' : 'fail';
    const { verdict, ruleSets: results } = change === 'fail' ? after! : before!;
    const ruleSets = results
      .filter(({ outcome, ruleSet }) => outcome === 'fail' && ruleSet.mode === 'enforce')
      .map(({ ruleSet }) => ruleSet.name);
    total[change]++;
    for (const name of ruleSets) {
      if (!byRuleSet.has(name)) byRuleSet.set(name, { fail: 0, pass: 0 });
      byRuleSet.get(name)![change]++;
    }
    terminal.exitWith(1);
    terminal.record({ file, index, newly: change, ruleSets, violations: verdict.violations });
    terminal.line(
      `${describePayload(payload)}: newly ${change === 'fail' ? 'fails' : 'passes'}`,
      change === 'fail' ? 'red' : 'yellow',
    );
    for (const violation of verdict.violations)
      terminal.line(`  ${change === 'pass' ? 'was: ' : ''}${describeViolation(violation)}`);
  };

  const faults = await forEachPayload(files, options.at, terminal, (payload) => {
    const results = engines.map((engine) => evaluatePayload(engine, payload, context, options));
    if (results.every((result): result is PayloadResult => !(result instanceof Promise)))
      return compare(payload, results);
    return Promise.all(results.map(async (result) => result)).then((settled) =>
      compare(payload, settled),
    );
  });

  if (byRuleSet.size > 0) terminal.line('By rule set:');
  for (const [name, { fail, pass }] of byRuleSet)
    terminal.line(`  ${name}: ${fail} newly fail, ${pass} newly pass`);
  const summary = `${plural(total.checked, 'payload')} replayed: ${total.fail} newly fail, ${total.pass} newly pass`;
  terminal.line(
    summary + (faults > 0 ? `, ${faults} unreadable` : ''),
    total.fail + total.pass + faults > 0 ? 'red' : 'green',
  );
}
