// Counters for `/status`, and metrics for OpenTelemetry.

import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Counter, Histogram, MeterProvider } from '@opentelemetry/api';
import { FactResponse } from '../../engine/evaluation/document-facts.js';
import type { PayloadResult } from '../../engine/evaluation/payload-result.js';
import type { CompiledRuleSet } from '../../engine/rule-index/compiled-rule-set.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { log } from '../options/log.js';

export interface Tally {
  passed: number;
  refused: number;
  audited: number;
  errors: number;
}

const OUTCOMES = {
  passed: { outcome: 'passed' },
  refused: { outcome: 'refused' },
  errors: { outcome: 'error' },
};
const BUCKETS = [1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 0.25, 0.5, 1];

/**
 * Every copy of OpenTelemetry's API 1.x registers the provider under this key. Asking a copy for it
 * would give one that records nothing whenever that copy is newer than the host's, and Yarn 1 installs
 * such a copy whatever range this package asks for.
 */
function hostMeterProvider(): MeterProvider | undefined {
  const globals = globalThis as Record<symbol, { metrics?: MeterProvider } | undefined>;
  return globals[Symbol.for('opentelemetry.js.api.1')]?.metrics;
}

const newTally = (): Tally => ({ passed: 0, refused: 0, audited: 0, errors: 0 });

/** Counts what decorated handlers see, for `/status` and for OpenTelemetry. */
@Injectable()
export class Telemetry implements OnModuleInit {
  private readonly total = newTally();
  /** What the interpreter found. Weak, so that a revision's counts go when it does. */
  private readonly tallies = new WeakMap<LoadedRuleSet, Tally>();
  /** Numbers the calls of `record`. */
  private records = 0;
  private instruments:
    { checks: Counter; violations: Counter; errors: Counter; duration: Histogram } | undefined;

  // Not in the constructor: a meter made before the host's SDK is registered stays silent.
  onModuleInit(): void {
    const meter = hostMeterProvider()?.getMeter('nestjs-json-validation');
    if (!meter) return;
    this.instruments = {
      checks: meter.createCounter('json_validation.checks', { description: 'Payloads checked' }),
      violations: meter.createCounter('json_validation.violations', {
        description: 'Payloads that broke a rule set',
      }),
      errors: meter.createCounter('json_validation.component_errors', {
        description: 'Payloads on which a component failed',
      }),
      duration: meter.createHistogram('json_validation.duration', {
        description: 'Time to check a payload',
        unit: 's',
        advice: { explicitBucketBoundaries: BUCKETS },
      }),
    };
  }

  /** For `record`. The clock is read only if somebody wants the duration. */
  start(): number {
    return this.instruments ? performance.now() : 0;
  }

  record(
    { verdict, error, response, ruleSets }: PayloadResult,
    passed: readonly CompiledRuleSet[],
    startedAt: number,
  ): void {
    const outcome = error || response?.isFault ? 'errors' : verdict.valid ? 'passed' : 'refused';
    this.count(outcome);
    this.instruments?.duration.record((performance.now() - startedAt) / 1000, OUTCOMES[outcome]);
    if (verdict.audited.length > 0) this.total.audited++;
    // Kept below 2^30, beyond which the engine would store it in an object of its own.
    const record = (this.records = (this.records % 1e9) + 1);
    for (const compiled of passed) {
      // It may be listed once for each of its scopes.
      if (compiled.lastCleared !== record) compiled.cleared++;
      compiled.lastCleared = record;
    }
    if (ruleSets.length > 0) this.recordInterpreted(ruleSets);
  }

  private recordInterpreted(ruleSets: PayloadResult['ruleSets']): void {
    for (const { ruleSet, outcome: own, errors: all } of ruleSets) {
      const errors = all.filter(({ cause }) => !(cause instanceof FactResponse) || cause.isFault);
      const { name, mode } = ruleSet;
      const tally = this.tallyOf(ruleSet);
      if (own === 'pass') tally.passed++;
      if (own === 'fail') {
        this.instruments?.violations.add(1, { rule_set: name, mode });
        if (mode !== 'audit') tally.refused++;
        else if (++tally.audited === 1)
          log.warn(`Rule set \`${name}\` is in audit mode, and would have refused a payload`);
      }
      if (errors.length > 0) tally.errors++;
      for (const { message, cause, component } of errors) {
        this.instruments?.errors.add(1, { rule_set: name, component });
        log.error(message, cause);
      }
    }
  }

  /** Also for a payload that never reached the rules. */
  count(outcome: keyof typeof OUTCOMES): void {
    this.total[outcome]++;
    this.instruments?.checks.add(1, OUTCOMES[outcome]);
  }

  /** Lists only the rule sets that have counted something. */
  counters(
    ruleSets: readonly CompiledRuleSet[],
  ): Tally & { checked: number; ruleSets: Record<string, Tally> } {
    const { passed, refused, errors } = this.total;
    const counted = ruleSets.filter(
      ({ ruleSet, cleared }) => cleared > 0 || this.tallies.has(ruleSet),
    );
    return {
      checked: passed + refused + errors,
      ...this.total,
      ruleSets: Object.fromEntries(
        counted.map(({ ruleSet, cleared }) => {
          const tally = this.tallyOf(ruleSet);
          return [ruleSet.name, { ...tally, passed: tally.passed + cleared }];
        }),
      ),
    };
  }

  private tallyOf(ruleSet: LoadedRuleSet): Tally {
    let tally = this.tallies.get(ruleSet);
    if (!tally) this.tallies.set(ruleSet, (tally = newTally()));
    return tally;
  }
}
