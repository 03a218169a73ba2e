// What the admin API answers, where the library exports no type for it.
import type { Revision, RuleSet, Violation } from 'nestjs-json-validation';

export type Mode = NonNullable<RuleSet['mode']>;
export type HistoryEntry = Omit<Revision, 'name'>;

export interface Tally {
  passed: number;
  refused: number;
  audited: number;
  errors: number;
}

export interface Status {
  revision: number;
  stale: boolean;
  cause?: string;
  broken: { name: string }[];
  unusedScopes: string[];
  counters: Tally & { checked: number; ruleSets: Record<string, Tally> };
  activity:
    | false
    | { keep: number; payloads: boolean; sampleRate: number; shared: boolean; dropped: number };
}

export interface Stored {
  ruleSet: RuleSet;
  revision: number;
}

export interface Handler {
  name: string;
  route: string;
  scopes: string[];
  schema: object | null;
  ruleSets: { name: string; mode: Mode; fixed: boolean }[];
}

interface PastRequest {
  at: string;
  handler: string;
  route: string;
  scopes: string[];
  violations: Violation[];
  payload?: unknown;
  context?: unknown;
}

export interface ActivityEvent extends PastRequest {
  id: string;
  outcome: 'refused' | 'audited' | 'error';
  revision: number;
  audited: Violation[];
  message?: string;
}

export interface Impact {
  sampled: number;
  newlyRefused: number;
  newlyPassed: number;
  unknown: number;
  examples: (PastRequest & { change: 'newlyRefused' | 'newlyPassed' | 'unknown' })[];
}
