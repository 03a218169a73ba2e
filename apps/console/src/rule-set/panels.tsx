// The tabs beside a draft. An event in the address is tried, or kept as a test.
import { useEffect, useState } from 'preact/hooks';
import { ImpactOf } from '../activity/impact';
import { api } from '../api';
import { inputOf, NO_INPUT } from '../playground/payload-fields';
import { changeQuery, route } from '../router';
import { useStore } from '../store';
import { Tabs } from '../ui/tabs';
import { isSettled, useUnsettled } from '../ui/unsettled';
import { useShortcut } from '../ui/use-shortcut';
import { isFixed, isReadOnly } from './access';
import { rollBack } from './actions';
import { CaughtPanel } from './caught-panel';
import { narrowToDocument } from './checked-document';
import type { Draft } from './draft';
import { HistoryPanel } from './history-panel';
import { keepEvent, testsOf, TestsPanel } from './tests-panel';
import { TryPanel, type Trial } from './try-panel';

export function Panels({ draft }: { draft: Draft }) {
  const { base } = useStore(draft);
  const { tab: wanted, event, keep } = useStore(route).query;
  const [trial, setTrial] = useState<Trial>({ ...NO_INPUT, runs: 0 });
  const { value } = draft;
  const unsettled = useUnsettled('.draft');
  const tests = testsOf(value).length;
  const tabs = (
    [
      ['try', 'Try it'],
      ['tests', tests > 0 ? `Tests (${tests})` : 'Tests'],
      ['impact', 'Impact'],
      ['caught', 'Caught'],
      ['history', 'History'],
    ] as const
  ).filter(([id]) => !isFixed(base) || (id !== 'impact' && id !== 'history'));
  const tab = tabs.find(([id]) => id === wanted)?.[0] ?? 'try';
  const show = (id: string) =>
    isSettled('.test') && changeQuery({ tab: id === 'try' ? undefined : id });
  const run = (change: Partial<Trial> = {}) => {
    setTrial((was) => ({ ...was, ...change, runs: was.runs + 1 }));
    show('try');
  };
  useShortcut('Enter', run);

  useEffect(() => {
    if (!event) return;
    void draft.attempt(async () => {
      const found = await narrowToDocument(await api.event(event), draft.read());
      if (!keep || isReadOnly(draft)) return run({ ...inputOf(found), handler: found.handler });
      keepEvent(draft, found);
      // Loading the page again must not add it again.
      changeQuery({ tab: 'tests', event: undefined, keep: undefined });
    });
    // oxlint-disable-next-line react/exhaustive-deps
  }, [draft, event, keep]);

  const unsaved = <p class="hint">This begins with the first save.</p>;
  return (
    <aside class="panels">
      <Tabs label="Tools" tabs={tabs} selected={tab} onSelect={show} />
      <div class="panel" role="tabpanel" aria-label="Try it" hidden={tab !== 'try'}>
        <TryPanel draft={draft} trial={trial} onChange={setTrial} />
      </div>
      {tab !== 'try' && (
        <div class="panel" role="tabpanel" aria-label={tab}>
          {tab === 'tests' && <TestsPanel draft={draft} onTry={(test) => run(inputOf(test))} />}
          {tab === 'impact' && (
            <>
              <p class="hint">What would change if this draft were saved and enforced.</p>
              {unsettled && <p class="bad">Settle this first. {unsettled}</p>}
              {value && !unsettled && (
                <ImpactOf
                  change={{ ruleSets: [JSON.stringify({ ...value, mode: 'enforce' })] }}
                  delay={400}
                />
              )}
            </>
          )}
          {tab === 'caught' && (base ? <CaughtPanel name={base.name} /> : unsaved)}
          {tab === 'history' &&
            (base ? (
              <HistoryPanel
                base={base}
                onRollback={(entry) => draft.attempt(() => rollBack(draft, entry))}
              />
            ) : (
              unsaved
            ))}
        </div>
      )}
    </aside>
  );
}
