// What to read before a rule set refuses requests.
import type { RuleSet } from 'nestjs-json-validation';
import type { VNode } from 'preact';
import { api } from '../api';
import { Prose } from '../form/notes';
import { ApiError } from '../http';
import { count, messageOf } from '../words';

const MOST = 20;

/** `/rules/0/rules/1/value` is "Rule 1, rule 2", as in the form. */
function rowOf(pointer: string): string {
  const steps = /^(?:\/(?:rules|matchers)\/\d+)*/.exec(pointer)![0];
  return [...steps.matchAll(/(\w+)\/(\d+)/g)]
    .map(([, list, index]) => `${list === 'rules' ? 'rule' : 'condition'} ${Number(index) + 1}`)
    .join(', ')
    .replace(/^./, (first) => first.toUpperCase());
}

/**
 * The warnings of those rule sets that would be enforced, or nothing if they have none. Each is
 * given as the JSON text of an object. Throws if one has faults.
 */
export async function enforcedWarnings(texts: readonly string[]): Promise<VNode | undefined> {
  const enforced = new Set(
    texts
      .map((text) => JSON.parse(text) as RuleSet)
      .flatMap(({ name, mode = 'enforce' }) => (mode === 'enforce' ? name : [])),
  );
  if (enforced.size === 0) return undefined;
  let warnings;
  try {
    warnings = (await api.lint(texts.join(','))).filter(({ ruleSet }) => enforced.has(ruleSet));
  } catch (error) {
    if (error instanceof ApiError && error.issues.length > 0) throw error;
    return <p class="note bad">It is not known whether there are warnings. {messageOf(error)}</p>;
  }
  if (warnings.length === 0) return undefined;
  return (
    <section class="note audit enforced-warnings" aria-label="Warnings">
      <b>This would be enforced with {count(warnings.length, 'warning')}.</b>
      <ul>
        {warnings.slice(0, MOST).map(({ ruleSet, pointer, message }, index) => {
          const where = [texts.length > 1 && `“${ruleSet}”`, rowOf(pointer)].filter(Boolean);
          return (
            <li key={index}>
              {where.length > 0 && `${where.join(', ')}: `}
              <Prose text={message} />
            </li>
          );
        })}
        {warnings.length > MOST && <li>and {warnings.length - MOST} more</li>}
      </ul>
    </section>
  );
}
