// The draft's tests: payloads with the outcome that every save must give them.
import type { RuleSet, RuleSetTest } from 'nestjs-json-validation';
import { useState } from 'preact/hooks';
import type { ActivityEvent } from '../answers';
import { testInWords } from '../changes/differences';
import { ClockField } from '../dates/clock-field';
import { format, isRecord } from '../json-text';
import { handlersIn, scopesOf } from '../live';
import { inputOf } from '../playground/payload-fields';
import { SuppliedContext } from '../playground/supplied-context';
import { useStore } from '../store';
import { Folded } from '../ui/folded';
import { isSettled } from '../ui/unsettled';
import { isReadOnly } from './access';
import type { Draft } from './draft';

const EXPECTATIONS = { fail: 'Must fail', pass: 'Must pass', skip: 'Must be skipped' };

export function testsOf(ruleSet: RuleSet | undefined): readonly RuleSetTest[] {
  const tests: unknown = ruleSet?.tests;
  return Array.isArray(tests) ? tests : [];
}

export function keepEvent(draft: Draft, { id, at, payload, context }: ActivityEvent): void {
  if (payload === undefined) throw new Error('The payload of this event was not kept.');
  const name = `Event ${id}`;
  const others = testsOf(draft.read()).filter((test) => test?.name !== name);
  const request = { payload, ...(context !== undefined && { context }), now: at };
  draft.put('tests', [...others, { name, ...request, expect: 'fail' }]);
  draft.set({ notice: { message: 'The request is now a test in the draft. Save to keep it.' } });
}

export function TestsPanel({ draft, onTry }: { draft: Draft; onTry: (test: RuleSetTest) => void }) {
  const { text, refusal } = useStore(draft);
  const tests = testsOf(draft.value);
  const issues = refusal?.text === text ? refusal.issues : [];
  const replace = (index: number, ...by: RuleSetTest[]) =>
    draft.put('tests', tests.toSpliced(index, 1, ...by));
  if (isReadOnly(draft)) return <ReadTests tests={tests} onTry={onTry} />;
  return (
    <>
      <p class="hint">
        A save is refused if it breaks one of these tests. To add one, try a payload or open an
        event, and choose “Keep as a test”.
      </p>
      {tests.map((test, index) => {
        if (!isRecord(test)) return null;
        const title = typeof test.name === 'string' ? test.name : `Test ${index + 1}`;
        const issue = issues.find(({ pointer }) => `${pointer}/`.startsWith(`/tests/${index}/`));
        return (
          <section key={index} class="test" aria-label={title}>
            <strong>{title}</strong>
            <pre tabIndex={0}>{format(test.payload, '', 24)}</pre>
            <ClockField
              label="Runs on"
              now={test.now}
              onChange={(now) => replace(index, { ...test, now })}
              unset="The day of each save, whether or not the rule set is active then."
            />
            <TestContext
              ruleSet={draft.value}
              context={test.context}
              onChange={(context) => replace(index, { ...test, context })}
            />
            {issue && <p class="bad">{issue.message}</p>}
            <div class="bar">
              <select
                aria-label="Expected outcome"
                value={test.expect}
                onChange={({ currentTarget: { value } }) =>
                  replace(index, { ...test, expect: value as RuleSetTest['expect'] })
                }
              >
                {Object.entries(EXPECTATIONS).map(([value, label]) => (
                  <option key={value} value={value}>
                    {label}
                  </option>
                ))}
              </select>
              <button onClick={() => onTry(test)}>Try it</button>
              <button onClick={() => isSettled('.test') && replace(index)}>Remove</button>
            </div>
          </section>
        );
      })}
    </>
  );
}

function ReadTests({
  tests,
  onTry,
}: {
  tests: readonly RuleSetTest[];
  onTry: (test: RuleSetTest) => void;
}) {
  if (tests.length === 0) return <p class="hint">This rule set has no tests.</p>;
  return tests.map((test, index) => (
    <section key={index} class="test" aria-label={`Test ${index + 1}`}>
      <Folded text={testInWords(test)} />
      <div class="bar">{isRecord(test) && <button onClick={() => onTry(test)}>Try it</button>}</div>
    </section>
  ));
}

interface ContextProps {
  ruleSet: RuleSet | undefined;
  context: unknown;
  onChange: (context: unknown) => void;
}

/** A rule set may have hundreds of tests, so their boxes are made only on demand. */
function TestContext({ ruleSet, context, onChange }: ContextProps) {
  const [isOpen, setOpen] = useState(false);
  // The draft formats what it is given, which must not move the cursor.
  const [typed, setTyped] = useState('{}');
  const isCurrent = JSON.stringify(JSON.parse(typed)) === JSON.stringify(context);
  const text = isCurrent ? typed : inputOf({ context }).context;
  const write = (next: string) => {
    setTyped(next);
    onChange(JSON.parse(next));
  };
  return (
    <details onToggle={() => setOpen(true)}>
      <summary class="hint">
        Facts and request{isRecord(context) && `: ${Object.keys(context).join(', ') || 'none'}`}
      </summary>
      {isOpen && (
        <SuppliedContext
          text={text}
          onChange={write}
          ruleSets={[ruleSet]}
          handlers={handlersIn(scopesOf(ruleSet))}
        />
      )}
    </details>
  );
}
