// A rule set's name and state, its mode switch, and the buttons that write.
import type { Mode } from '../answers';
import { askForExemption } from '../lists/exempt-dialog';
import { live } from '../live';
import { mayWriteRuleSet } from '../rights';
import { useStore } from '../store';
import { useUnsettled } from '../ui/unsettled';
import { useShortcut } from '../ui/use-shortcut';
import { MODES, remove, save, switchMode } from './actions';
import { DRAFT_BOXES, type Base, type Draft } from './draft';

/** Follows the server, because somebody else may switch the rule set while it is open. */
function useModeInForce(base: Base | undefined): Mode | undefined {
  const { status, ruleSets } = useStore(live);
  if (!base || status!.revision <= base.revision) return base?.mode;
  const stored = ruleSets.find(({ name }) => name === base.name);
  return stored ? (stored.mode ?? 'enforce') : 'off';
}

export function Toolbar({ draft }: { draft: Draft }) {
  const { base, isBusy } = useStore(draft);
  const { value } = draft;
  const isDirty = useUnsettled(DRAFT_BOXES) !== undefined || draft.isDirty;
  const drafted = value && (value.mode ?? 'enforce');
  const shown = useModeInForce(base) ?? drafted;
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
      {base && mayWriteRuleSet(shown) && (
        <button onClick={() => draft.attempt(() => askForExemption(draft))}>Exempt…</button>
      )}
      {base && <button onClick={() => draft.attempt(() => remove(draft))}>Delete</button>}
      <button class="primary" onClick={onSave}>
        Save
      </button>
    </div>
  );
}
