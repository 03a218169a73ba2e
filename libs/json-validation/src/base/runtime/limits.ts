import type { z } from 'zod';
import { wholeNumber } from '../issues/options.js';
import type { Zod } from '../libraries/libraries.js';

/** Bounds on rule sets and on the work done for one payload. */
export interface Limits {
  /** Bytes in one request to the admin API. Default 16 MB. Unless it is lowered, a list may take 128 MB. */
  maxRequestBytes: number;
  /** Bytes in one rule set, as JSON. Default 1 MB. */
  maxRuleSetBytes: number;
  /** Levels of nested conditions. Default 64, at most 256. */
  maxNesting: number;
  /** Conditions in one rule set. Default 10,000. */
  maxConditions: number;
  /** Rule sets, fixed and stored together. Default 100,000. */
  maxRuleSets: number;
  /** Entries in one list. Default 1,000,000. */
  maxListEntries: number;
  /** Depth to which `..` and deep equality walk a payload. Default 512, at most 1,024. */
  maxDepth: number;
  /** Values that one rule set may visit in one payload. Default 10,000,000. */
  maxVisits: number;
  /** Work for all enforced rule sets on one payload, and as much for audited ones. Default 50,000,000. */
  maxTotalVisits: number;
  /** Violations reported for one payload. Default 100. */
  maxViolations: number;
  /** Calls of asynchronous components in flight for one payload. Default 1,000. */
  maxConcurrentCalls: number;
  /** Milliseconds for all asynchronous components on one payload. Default 1,000. */
  timeoutMs: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxRequestBytes: 16 * 2 ** 20,
  maxRuleSetBytes: 2 ** 20,
  maxNesting: 64,
  maxConditions: 10_000,
  maxRuleSets: 100_000,
  maxListEntries: 1_000_000,
  maxDepth: 512,
  maxVisits: 10_000_000,
  maxTotalVisits: 50_000_000,
  maxViolations: 100,
  maxConcurrentCalls: 1000,
  timeoutMs: 1000,
};

// The first two keep recursion inside the stack; the last is the most that a timer can wait.
const CEILINGS: Partial<Limits> = { maxNesting: 256, maxDepth: 1024, timeoutMs: 2 ** 31 - 1 };

/** @internal The `limits` option. */
export function limitsOption(z: Zod): z.ZodType<Limits> {
  const fields = (Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]).map((name) => [
    name,
    wholeNumber(z, 1, CEILINGS[name]).default(DEFAULT_LIMITS[name]),
  ]);
  return z.strictObject(Object.fromEntries(fields)).prefault({}) as z.ZodType as z.ZodType<Limits>;
}
