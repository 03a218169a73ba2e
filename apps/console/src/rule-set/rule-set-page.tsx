// One rule set: its draft as a form or as JSON, beside the panels that show what it does.
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { WindowNote } from '../dates/window-state';
import { JsonEditor } from '../editor/json-editor';
import { live, scopesOf } from '../live';
import { changeQuery, guardLeaving, links, replaceRoute, route } from '../router';
import { useStore } from '../store';
import { confirm } from '../ui/dialogs';
import { Tabs } from '../ui/tabs';
import type { Draft } from './draft';
import { FormView } from './form-view';
import { Panels } from './panels';
import { useReview } from './review';
import { Toolbar } from './toolbar';
import { useFields } from './use-fields';

const VIEWS = [
  ['form', 'Form'],
  ['json', 'JSON'],
] as const;

function useLeaveGuard(draft: Draft): void {
  useLayoutEffect(() => {
    const onUnload = (event: Event) => draft.isDirty && event.preventDefault();
    addEventListener('beforeunload', onUnload);
    const text = 'The draft has changes that are not saved.';
    const release = guardLeaving(
      async () => !draft.isDirty || confirm('Discard your changes?', text, 'Discard', 'danger'),
    );
    return () => {
      removeEventListener('beforeunload', onUnload);
      release();
    };
  }, [draft]);
}

export function RuleSetPage({ draft }: { draft: Draft }) {
  const { text, base, notice } = useStore(draft);
  const { schema, ruleSets } = useStore(live);
  const view = useStore(route).query.view === 'json' ? 'json' : 'form';
  const review = useReview(draft);
  const fields = useFields(scopesOf(draft.value));
  useLeaveGuard(draft);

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
      <div class="columns">
        <section class="draft" aria-label="Draft">
          <Tabs
            label="View"
            tabs={VIEWS}
            selected={view}
            onSelect={(id) => changeQuery({ view: id === 'json' ? id : undefined })}
          />
          {view === 'form' && <FormView draft={draft} review={review} fields={fields} />}
          {/* The editor stays while it is hidden, to keep what can be undone. */}
          <div class="json-view" role="tabpanel" aria-label="JSON" hidden={view !== 'json'}>
            <JsonEditor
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
