// The verdict of all rule sets on one request, with those that decided it first.
import type { Explanation } from 'nestjs-json-validation';
import { CLOSED } from '../dates/window-state';
import { Badge } from '../ui/badge';
import { Violations } from '../ui/violations';
import { count } from '../words';
import { Trace } from './trace';

const ORDER = ['fail', 'error', 'pass', 'skip'];
const WORDS = { fail: 'fails', error: 'no verdict', pass: 'passes', skip: 'does not apply' };
const SKIPPED: Record<string, string> = { mode: 'off', ...CLOSED };
const SHOWN = 50;

export function Outcome({ explanation }: { explanation: Explanation }) {
  const { valid, violations, audited, ruleSets } = explanation;
  const met = ruleSets
    .filter(({ skippedBy }) => skippedBy !== 'scopes')
    .sort((a, b) => ORDER.indexOf(a.outcome) - ORDER.indexOf(b.outcome));
  return (
    <>
      <div class="bar verdict">
        <Badge text={valid ? 'Accepted' : 'Refused'} kind={valid ? 'pass' : 'fail'} />
      </div>
      {violations.length > 0 && <Violations list={violations} />}
      {audited.length > 0 && (
        <section>
          <h3>Only reported, in audit mode</h3>
          <Violations list={audited} />
        </section>
      )}
      <section>
        <h3>{count(new Set(met.map(({ name }) => name)).size, 'rule set')} on this handler</h3>
        {met.slice(0, SHOWN).map((trace, index) => (
          <details key={index} class="traced">
            <summary>
              {trace.name}{' '}
              <Badge
                text={SKIPPED[trace.skippedBy ?? ''] ?? WORDS[trace.outcome]}
                kind={trace.outcome === 'fail' && trace.mode === 'audit' ? 'audit' : trace.outcome}
              />
            </summary>
            <Trace trace={trace} />
            {trace.matchers.length + trace.rules.length === 0 && (
              <p class="hint">There are no conditions to show.</p>
            )}
          </details>
        ))}
        {met.length > SHOWN && <p class="hint">and {(met.length - SHOWN).toLocaleString()} more</p>}
      </section>
    </>
  );
}
