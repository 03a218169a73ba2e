// Turns a request and its result into the entries that the log keeps.

import { isContainer } from '../base/json/json-value.js';
import { HIDDEN } from '../base/json/secret-names.js';
import type { Placement } from '../engine/evaluation/documents.js';
import type { PayloadResult } from '../engine/evaluation/payload-result.js';
import type { Engine } from '../engine/validator/engine.js';
import type { Violation } from '../language/components/errors.js';
import type { Place } from '../language/paths/place.js';
import type { Redaction } from '../language/secrets/redaction.js';
import { Secrets } from '../language/secrets/secrets.js';
import { fixedDigestOf } from './fixed-digest.js';
import type { ActivityEvent, CallRecord, Entry, Sample } from './records.js';
import { LARGEST, snapshot } from './snapshot.js';

/** A payload and its context, as members to append to a record's text. Undefined if they are too large. */
export function maskedInputs(
  body: unknown,
  context: unknown,
  documents: readonly Place[] | undefined,
  redaction: Redaction,
): string | undefined {
  // Following `redact` takes time in step with the body, which is wasted on one that is too large.
  if (!redaction.isByName && body !== undefined && snapshot(body, () => false) === undefined)
    return undefined;
  const secrets = new Secrets(
    redaction,
    [body, ...(documents ?? []).map(({ value }) => value)],
    [context],
  );
  let members = '';
  for (const [name, value] of Object.entries({ payload: body, context })) {
    if (value === undefined) continue;
    const text = snapshot(!isContainer(value) && secrets.hidesAll ? HIDDEN : value, secrets.mask);
    if (text === undefined) return undefined;
    members += `,"${name}":${text}`;
  }
  return members;
}

export function eventEntry(
  event: ActivityEvent,
  result: PayloadResult | undefined,
  inputs = '',
): Entry {
  const isShort = event.violations.length <= 1 && event.audited.length <= 1;
  const kept = isShort
    ? event
    : { ...event, violations: firstOf(event.violations), audited: firstOf(event.audited) };
  const involved = (result?.ruleSets ?? []).filter(
    ({ outcome }) => outcome === 'fail' || outcome === 'error',
  );
  const ruleSets = [...new Set(involved.map(({ ruleSet }) => ruleSet.name))].slice(0, 100);
  return {
    id: event.id,
    outcome: event.outcome,
    handler: event.handler,
    ruleSets,
    text: withInputs(kept, inputs),
  };
}

export function sampleEntry(
  call: CallRecord & Pick<Sample, 'keptParts'>,
  { at, expectsObject }: Placement,
  result: PayloadResult,
  inputs: string,
  engine: Engine,
): Entry {
  const namesOf = (wanted: string) =>
    result.ruleSets
      .filter(({ outcome, ruleSet }) => outcome === wanted && ruleSet.mode === 'enforce')
      .map(({ ruleSet }) => ruleSet.name);
  const sample: Sample = {
    ...call,
    placement: { at: at?.text, expectsObject },
    refusedBy: namesOf('fail'),
    undecidedBy: namesOf('error'),
    isPartial:
      result.verdict.violations.length >= engine.limits.maxViolations ||
      result.ruleSets.some(({ limit }) => limit === 'maxTotalVisits'),
    fixedDigest: fixedDigestOf(engine),
  };
  return {
    id: call.id,
    outcome: '',
    handler: call.handler,
    ruleSets: [],
    text: withInputs(sample, inputs),
  };
}

function withInputs(record: CallRecord, inputs: string): string {
  const text = JSON.stringify(record);
  return inputs === '' ? text : `${text.slice(0, -1)}${inputs}}`;
}

/** The sender chooses the keys, and so how long a hundred paths are. */
function firstOf(violations: readonly Violation[]): readonly Violation[] {
  let size = 0;
  return violations.filter(
    ({ path, message }, i) => (size += 2 * path.length + message.length) <= LARGEST / 2 || i === 0,
  );
}
