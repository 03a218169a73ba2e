// Tries a payload against the draft as it stands, and against the other rule sets that it would meet.
import type { RuleSetTrace } from 'nestjs-json-validation';
import { useEffect } from 'preact/hooks';
import { api, type Input } from '../api';
import { CLOSED } from '../dates/window-state';
import { ApiError } from '../http';
import { handlersIn, live, scopesOf } from '../live';
import { HandlerSelect, parseInput, PayloadFields } from '../playground/payload-fields';
import { Trace } from '../playground/trace';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { requireSettled, useUnsettled } from '../ui/unsettled';
import { useTrial } from '../ui/use-answer';
import { Violations } from '../ui/violations';
import { isReadOnly } from './access';
import type { Draft } from './draft';
import { testsOf } from './tests-panel';

export interface Trial extends Input {
  handler?: string;
  /** Each increase asks for a run. */
  runs: number;
}

const VERDICTS: Record<RuleSetTrace['outcome'], [label: string, detail: string]> = {
  pass: ['Passes', 'This rule set applies, and every rule holds.'],
  fail: ['Fails', 'In enforce mode, this payload is refused.'],
  skip: ['Skipped', 'A matcher is false, so this rule set does not apply.'],
  error: ['No verdict', 'It hangs on a component that failed.'],
};

async function tryDraft(draft: Draft, given: Input, liveScopes: readonly string[]) {
  requireSettled('Not tried.');
  // A test that is kept must run at the very time that was tried.
  const input = { ...given, now: given.now ?? new Date().toISOString() };
  const test = { ...parseInput(input), now: input.now };
  const ruleSet = { ...draft.read(), mode: 'enforce' as const };
  const [own, all] = await Promise.all([
    api.check(input, { scopes: scopesOf(ruleSet), ruleSets: [ruleSet] }).catch((error: unknown) => {
      const inDraft = error instanceof ApiError && error.issues.some(({ pointer }) => pointer);
      throw inDraft ? new Error('The draft has faults. Mend those that are marked first.') : error;
    }),
    api.check(input, { scopes: liveScopes }),
  ]);
  const others = all.violations.filter((violation) => violation.ruleSet !== ruleSet.name);
  return { test, trace: own.ruleSets[0]!, others };
}

interface Props {
  draft: Draft;
  trial: Trial;
  onChange: (trial: Trial) => void;
}

export function TryPanel({ draft, trial, onChange }: Props) {
  useStore(draft);
  const { revision } = useStore(live).status!;
  const ruleSet = draft.value;
  const handlers = handlersIn(scopesOf(ruleSet));
  const handler = handlers.find(({ name }) => name === trial.handler) ?? handlers[0];
  // Neither the tests nor the mode have a part in the verdict.
  const tried = ruleSet && { ...ruleSet, tests: undefined, mode: undefined };
  const unsettled = useUnsettled('body');
  const { value, failure, isOutdated, run } = useTrial(
    JSON.stringify([
      tried,
      trial.payload,
      trial.context,
      trial.now,
      handler?.name,
      revision,
      unsettled,
    ]),
    () => tryDraft(draft, trial, handler?.scopes ?? scopesOf(ruleSet)),
  );
  // oxlint-disable-next-line react/exhaustive-deps
  useEffect(() => void (trial.runs > 0 && run()), [trial.runs]);

  return (
    <>
      {handlers.length > 1 && (
        <HandlerSelect
          handlers={handlers}
          selected={handler!}
          onSelect={(name) => onChange({ ...trial, handler: name })}
        />
      )}
      <PayloadFields
        input={trial}
        onChange={(input) => onChange({ ...trial, ...input })}
        onTry={run}
        handlers={handlers}
        ruleSets={[ruleSet]}
      />
      <div class="result" aria-live="polite">
        {isOutdated && <p class="hint">The payload or the rules have changed. Try it again.</p>}
        {failure && <p class="bad">{failure}</p>}
        {value && <Verdict draft={draft} route={handler?.route} {...value} />}
      </div>
    </>
  );
}

type VerdictProps = Awaited<ReturnType<typeof tryDraft>> & { draft: Draft; route?: string };

function Verdict({ draft, route, test, trace, others }: VerdictProps) {
  const { outcome, skippedBy } = trace;
  const [label, usual] = VERDICTS[outcome];
  const detail =
    skippedBy === 'activeFrom' || skippedBy === 'activeUntil'
      ? `At that time this rule set is ${CLOSED[skippedBy]}, so it is skipped. Choose a day on which it is active under “Try on”.`
      : usual;
  const tests = testsOf(draft.value);
  const kept = outcome === 'error' ? undefined : { ...test, expect: outcome };
  const isKept = tests.some((one) => JSON.stringify(one) === JSON.stringify(kept));
  const isOverruled = others.length > 0 && (outcome === 'pass' || outcome === 'skip');
  return (
    <>
      <div class="bar verdict">
        {isOverruled ? (
          <Badge text="Refused by another rule set" kind="fail" />
        ) : (
          <Badge text={label} kind={outcome} />
        )}
        {isKept && <span class="hint">Added to the draft, expecting {outcome}</span>}
        {kept && !isKept && !isReadOnly(draft) && (
          <button onClick={() => draft.put('tests', [...tests, kept])}>Keep as a test</button>
        )}
      </div>
      <p class="hint">{detail}</p>
      {Array.isArray(test.payload) && (
        <p class="note audit">
          This list was tried as one document. A handler may check each of its elements, as the
          Playground does.
        </p>
      )}
      <Trace trace={trace} />
      {others.length > 0 && (
        <section>
          <h3>Other rule sets that refuse it{route && ` on ${route}`}</h3>
          <Violations list={others} />
        </section>
      )}
    </>
  );
}
