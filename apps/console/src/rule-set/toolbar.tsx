// A rule set's name and state, its mode switch, and the buttons that write.
import type { Mode } from '../answers';
import { useStore } from '../store';
import { useShortcut } from '../ui/use-shortcut';
import { MODES, remove, save, switchMode } from './actions';
import type { Draft } from './draft';

export function Toolbar({ draft }: { draft: Draft }) {
  const { base, isBusy } = useStore(draft);
  const { value, isDirty } = draft;
  const drafted = value && (value.mode ?? 'enforce');
  const shown = base?.mode ?? drafted;
  const onSave = () => draft.attempt(() => save(draft));
  useShortcut('s', onSave);

  const changes = isDirty ? ', with unsaved changes' : '';
  const pending =
    typeof drafted === 'string' && drafted !== shown && `. Saving switches it to ${drafted}`;
  return (
    <div class="bar toolbar" aria-busy={isBusy}>
      <div class="title">
        <h1>{base?.name ?? ((typeof value?.name === 'string' && value.name) || 'New rule set')}</h1>
        <span class={isDirty ? 'hint unsaved' : 'hint'}>
          {base ? `Revision ${base.revision}${changes}${pending || ''}` : 'Not saved'}
        </span>
      </div>
      <div class="segments" role="group" aria-label="Mode">
        {(Object.keys(MODES) as Mode[]).map((mode) => (
          <button
            key={mode}
            class={mode === shown ? mode : undefined}
            title={`It will ${MODES[mode]}`}
            aria-pressed={mode === shown}
            onClick={() => draft.attempt(() => switchMode(draft, mode))}
          >
            {mode[0]!.toUpperCase() + mode.slice(1)}
          </button>
        ))}
      </div>
      {base && <button onClick={() => draft.attempt(() => remove(draft))}>Delete</button>}
      <button class="primary" onClick={onSave}>
        Save
      </button>
    </div>
  );
}
