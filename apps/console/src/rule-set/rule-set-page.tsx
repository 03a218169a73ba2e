// One rule set: its draft as a form or as JSON, beside the panels that show what it does.
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { WindowNote } from '../dates/window-state';
import { JsonEditor } from '../editor/json-editor';
import { Parked } from '../form/use-aside';
import { live, scopesOf } from '../live';
import { changeQuery, links, replaceRoute, route } from '../router';
import { useStore } from '../store';
import { Tabs } from '../ui/tabs';
import { isSettled, unsettledIn, useUnsettled } from '../ui/unsettled';
import { useLeaveGuard } from '../ui/use-leave-guard';
import { isReadOnly } from './access';
import { DRAFT_BOXES, type Draft } from './draft';
import { FormView } from './form-view';
import { Panels } from './panels';
import { ReadView } from './read-view';
import { useReview } from './review';
import { Toolbar } from './toolbar';
import { UndoButtons } from './undo-buttons';
import { useFields } from './use-fields';

const VIEWS = [
  ['form', 'Form'],
  ['json', 'JSON'],
] as const;

/** "Saved" no longer holds once a box is unsettled, nor "Not saved" once it is settled. */
function useFreshNotice(draft: Draft): void {
  const isUnsettled = useUnsettled(DRAFT_BOXES) !== undefined;
  useLayoutEffect(() => () => draft.set({ notice: undefined }), [draft, isUnsettled]);
}

export function RuleSetPage({ draft }: { draft: Draft }) {
  const { text, base, notice } = useStore(draft);
  const { schema, ruleSets } = useStore(live);
  const view = useStore(route).query.view === 'json' ? 'json' : 'form';
  const review = useReview(draft);
  const fields = useFields(scopesOf(draft.value));
  const [parked] = useState(() => new Map<string, object>());
  // The form stays, hidden, for as long as it holds text that the draft does not.
  const unsettled = useUnsettled('.draft');
  useLeaveGuard(
    () => draft.isDirty || unsettledIn(DRAFT_BOXES) !== undefined,
    'The draft has changes that are not saved.',
  );
  useFreshNotice(draft);
  const readOnly = isReadOnly(draft) && !unsettled;

  const name = base?.name;
  useEffect(() => {
    const { item, query } = route.state;
    if (name !== undefined && name !== item)
      replaceRoute(links.ruleSet(name, { view: query.view, tab: query.tab }));
  }, [name]);

  return (
    <div class="workbench">
      <Toolbar draft={draft} />
      <p class={notice?.isBad ? 'notice bad' : 'notice'} role="status">
        {notice?.message}
      </p>
      <WindowNote ruleSet={ruleSets.find((one) => one.name === name)} />
      <h2 class="unseen">The draft, and what it does</h2>
      <div class="columns">
        <section class="draft" aria-label="Draft">
          <div class="view-bar">
            <Tabs
              label="View"
              tabs={VIEWS}
              selected={view}
              onSelect={(id) => changeQuery({ view: id === 'json' ? id : undefined })}
            />
            {!readOnly && <UndoButtons draft={draft} />}
          </div>
          {view === 'form' && readOnly && <ReadView ruleSet={draft.read()} review={review} />}
          {((view === 'form' && !readOnly) || unsettled) && (
            <Parked.Provider value={parked}>
              <FormView draft={draft} review={review} fields={fields} isHidden={view !== 'form'} />
            </Parked.Provider>
          )}
          {view === 'json' && unsettled && (
            <p class="note bad left-in-form" role="status">
              Something in the form is not settled yet. {unsettled}{' '}
              <button onClick={() => isSettled('.draft')}>Go there</button>
            </p>
          )}
          {/* The editor stays while it is hidden, to keep its cursor. */}
          <div class="json-view" role="tabpanel" aria-label="JSON" hidden={view !== 'json'}>
            <JsonEditor
              key={readOnly}
              readOnly={readOnly}
              value={text}
              onChange={draft.type}
              schema={schema}
              review={review}
              fields={fields}
            />
          </div>
        </section>
        <Panels draft={draft} />
      </div>
    </div>
  );
}
