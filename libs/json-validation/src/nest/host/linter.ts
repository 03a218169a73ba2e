// Runs the analyser with what a host adds: its handlers, and the rule sets in force.

import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { lint, type Surroundings } from '../../analyser/lint.js';
import { outputSchemaOf } from '../../analyser/shapes/declared-schema.js';
import type { Warning } from '../../analyser/survey/warning.js';
import { inSlices } from '../../base/runtime/slices.js';
import type { Steps } from '../../base/text/steps.js';
import {
  describeWarning,
  lintWritten,
  type WrittenRuleSet,
} from '../../engine/validator/lint-written.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { describePosition } from '../../language/rule-sets/read-rule-files.js';
import { Replica } from '../../storage/replica.js';
import { Handlers } from '../handlers/handlers.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { HostedValidator } from './hosted-validator.js';

const MAX_LOGGED = 50;
/** After this long, the boot goes on and the warnings follow. */
const BOOT_WAIT_MS = 200;
const QUOTE_NO_CONDITION = ['unused-scope', 'skipped-method'];
const HIDDEN =
  'this rule set is fixed, so its conditions are not shown here. The log of the boot has the whole warning';

@Injectable()
export class Linter implements OnModuleDestroy {
  private isClosed = false;

  constructor(
    private readonly validator: HostedValidator,
    private readonly replica: Replica,
    private readonly handlers: Handlers,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** As if the drafts had replaced the rule sets of their names. */
  lintDrafts(drafts: readonly WrittenRuleSet[]): Promise<Warning[]> {
    const { fixed, stored } = this.validator.engine.active;
    const names = new Set(drafts.map(({ loaded }) => loaded.name));
    const beside: LoadedRuleSet[] = [];
    for (const live of [fixed, stored])
      live.forEach(({ ruleSet }, name) => names.has(name) || beside.push(ruleSet));
    return inSlices(lintWritten(drafts, { beside, ...this.host() }));
  }

  /** Messages quote paths and operands, so those of fixed rule sets are replaced, unless they may be shown. */
  async lintLive(): Promise<Warning[]> {
    const stored = await this.replica.ruleSets.list();
    const fixed = this.inForce('fixed');
    const hidden = new Set(this.settings.showFixed ? [] : fixed.map(({ name }) => name));
    const warnings = await inSlices(lint([...fixed, ...stored], this.host()));
    return warnings.map((warning) =>
      hidden.has(warning.ruleSet) && !QUOTE_NO_CONDITION.includes(warning.code)
        ? { ...warning, message: HIDDEN }
        : warning,
    );
  }

  /** Logs the warnings of the fixed rule sets. It never rejects. */
  async logFixed(): Promise<void> {
    const logged = inSlices(this.whileOpen(this.logSteps())).catch((error: unknown) =>
      log.error('The fixed rule sets could not be searched for mistakes', error),
    );
    await Promise.race([logged, sleep(BOOT_WAIT_MS, undefined, { ref: false })]);
  }

  onModuleDestroy(): void {
    this.isClosed = true;
  }

  private host(): Surroundings {
    const facts = Array.from(
      this.validator.engine.registry.facts,
      ([name, { schema }]) => [name, schema && outputSchemaOf(schema)] as const,
    );
    const source = this.settings.context?.toString();
    return { handlers: this.handlers.all(), context: { facts: new Map(facts), source } };
  }

  private *logSteps(): Steps<void> {
    const files = this.validator.takeRuleFiles();
    const fixed = this.inForce('fixed').map((loaded) => files.get(loaded) ?? { loaded });
    if (fixed.length === 0) return;
    const surroundings = { beside: this.inForce('stored'), ...this.host() };
    const warnings = yield* lintWritten(fixed, surroundings);
    for (const warning of warnings.slice(0, MAX_LOGGED)) {
      const { loaded } = fixed.find((one) => one.loaded.name === warning.ruleSet)!;
      const position = files.get(loaded)?.where(warning.pointer);
      log.warn(describeWarning(warning, position && describePosition(position)));
      yield;
    }
    if (warnings.length > MAX_LOGGED)
      log.warn(`Only the first ${MAX_LOGGED} of ${warnings.length} warnings are logged`);
  }

  private *whileOpen(steps: Steps<void>): Steps<void> {
    while (!this.isClosed && !steps.next().done) yield;
  }

  private inForce(origin: 'fixed' | 'stored'): LoadedRuleSet[] {
    return Array.from(this.validator.engine.active[origin].values(), ({ ruleSet }) => ruleSet);
  }
}
