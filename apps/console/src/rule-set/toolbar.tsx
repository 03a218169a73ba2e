// A rule set's name and state, its mode switch, and the buttons that write.
import type { Mode } from '../answers';
import { askForExemption } from '../lists/exempt-dialog';
import { live } from '../live';
import { mayEnforce, mayWrite, mayWriteRuleSet } from '../rights';
import { useStore } from '../store';
import { Badge } from '../ui/badge';
import { useUnsettled } from '../ui/unsettled';
import { useShortcut } from '../ui/use-shortcut';
import { copyInAuditMode, isFixed, mayChange, maySaveDraft, modeInForce } from './access';
import { MODES, remove, save, switchMode } from './actions';
import { DRAFT_BOXES, type Base, type Draft } from './draft';

function RightsNote({ base }: { base: Base | undefined }) {
  if (isFixed(base)) {
    const file = live.state.fixed.find(({ ruleSet }) => ruleSet.name === base!.name)?.file;
    return (
      <>It is fixed in {file ? <code>{file}</code> : 'code'}, and changes only with a deploy.</>
    );
  }
  if (!mayWrite()) return <>As a viewer, you can read and try this rule set, but not change it.</>;
  if (mayChange(base)) return <>As an author, you draft in audit mode. An admin enforces it.</>;
  return <>It is enforced, so only an admin can change it. You can work on a copy in audit mode.</>;
}

export function Toolbar({ draft }: { draft: Draft }) {
  const { base, isBusy } = useStore(draft);
  const { value } = draft;
  const isDirty = useUnsettled(DRAFT_BOXES) !== undefined || draft.isDirty;
  const drafted = value && (value.mode ?? 'enforce');
  useStore(live);
  const shown = modeInForce(base) ?? drafted;
  const [isWritable, maySave] = [mayChange(base), maySaveDraft(draft)];
  const onSave = () => maySave && draft.attempt(() => save(draft));
  useShortcut('s', onSave);

  const changes = isDirty ? ', with unsaved changes' : '';
  const pending =
    typeof drafted === 'string' && drafted !== shown && `. Saving switches it to ${drafted}`;
  return (
    <div class="bar toolbar" aria-busy={isBusy}>
      <div class="title">
        <h1>{base?.name ?? ((typeof value?.name === 'string' && value.name) || 'New rule set')}</h1>
        <span class={isDirty ? 'hint unsaved' : 'hint'}>
          {isFixed(base)
            ? 'Fixed'
            : base
              ? `Revision ${base.revision}${changes}${(maySave && pending) || ''}`
              : 'Not saved'}
        </span>
        {(isFixed(base) || !mayEnforce()) && (
          <p class="hint">
            <RightsNote base={base} />
          </p>
        )}
      </div>
      {!isWritable ? (
        <Badge text={String(shown)} />
      ) : (
        <div class="segments" role="group" aria-label="Mode">
          {(Object.keys(MODES) as Mode[])
            .filter((mode) => mayWriteRuleSet(mode))
            .map((mode) => (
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
      )}
      {base && isWritable && (
        <button onClick={() => draft.attempt(() => askForExemption(draft))}>Exempt…</button>
      )}
      {base && isWritable && (
        <button onClick={() => draft.attempt(() => remove(draft))}>Delete</button>
      )}
      {!isWritable && !isFixed(base) && mayWrite() && (
        <button onClick={() => draft.attempt(() => copyInAuditMode(draft))}>
          Make a copy in audit mode
        </button>
      )}
      {maySave && (
        <button class="primary" onClick={onSave}>
          Save
        </button>
      )}
    </div>
  );
}
