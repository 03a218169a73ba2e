// An event holds the whole body, but a handler with `at` checks only parts of it, and a test needs the part.
import type { RuleSet } from 'nestjs-json-validation';
import type { ActivityEvent } from '../answers';
import { api } from '../api';
import { scopesOf } from '../live';
import { inputOf } from '../playground/payload-fields';

/**
 * Walks towards the event's violation, until the rule set finds the same one from there.
 * If it never does, as after a change to the rule set, the event is given as it is.
 */
export async function narrowToDocument(
  event: ActivityEvent,
  ruleSet: RuleSet,
): Promise<ActivityEvent> {
  const wanted = [...event.violations, ...event.audited].find(
    (one) => one.ruleSet === ruleSet.name,
  );
  if (!wanted) return event;
  const against = {
    scopes: scopesOf(ruleSet),
    ruleSets: [{ ...ruleSet, mode: 'enforce' as const }],
  };
  const tokens = wanted.pointer.split('/').slice(1);
  let { payload } = event;
  while (typeof payload === 'object' && payload !== null) {
    const rest = tokens.map((token) => `/${token}`).join('');
    const { violations } = await api.check(inputOf({ ...event, payload }), against);
    if (violations.some(({ pointer, rule }) => pointer === rest && rule === wanted.rule))
      return { ...event, payload };
    const key = tokens.shift()?.replaceAll('~1', '/').replaceAll('~0', '~');
    payload = Object.entries(payload).find(([name]) => name === key)?.[1];
  }
  return event;
}
