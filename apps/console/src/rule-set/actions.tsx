// The writes that the rule set page makes. Each says what it would do before it does it.
import type { Issue, RuleSet } from 'nestjs-json-validation';
import { ImpactOf, ImpactReport } from '../activity/impact';
import type { HistoryEntry, Mode } from '../answers';
import { api, type Change } from '../api';
import { doubtfulNumbersIn } from '../form/written-numbers';
import { ApiError } from '../http';
import { format } from '../json-text';
import { isStored, keepsPayloads, refresh } from '../live';
import { confirm } from '../ui/dialogs';
import { requireSettled } from '../ui/unsettled';
import { Waiting } from '../ui/waiting';
import { messageOf } from '../words';
import { mayChange } from './access';
import { resolveConflict } from './conflict';
import { baseOf, DRAFT_BOXES, type Draft } from './draft';
import { enforcedWarnings } from './enforced-warnings';

export const MODES: Record<Mode, string> = {
  audit: 'report requests that break it, and refuse none',
  enforce: 'refuse requests that break it',
  off: 'check nothing',
};

const isConflict = (error: unknown) => error instanceof ApiError && error.status === 412;
const taken = (name: string) =>
  new Error(`Not saved. Another rule set is named “${name}”, so choose a different name.`);

async function confirmChange(title: string, text: string, change: Change, action: string) {
  const warnings = await enforcedWarnings(change.ruleSets);
  const content = (
    <>
      <p>{text}</p>
      {warnings}
      <ImpactOf change={change} />
    </>
  );
  return confirm(title, content, action, change.remove ? 'danger' : 'primary');
}

/** A save goes through without a question unless it enforces a warning, or changes the mode or the verdict on a past request. */
async function maySave(draft: Draft, text: string): Promise<boolean> {
  const { name, mode = 'enforce' } = draft.read();
  const { base } = draft.state;
  const switches = base?.name === name && base.mode !== mode && Object.hasOwn(MODES, mode);
  const warnings = await enforcedWarnings([text]);
  let report;
  try {
    const impact = keepsPayloads() && (await api.impact({ ruleSets: [text] }));
    if (impact && impact.newlyRefused + impact.newlyPassed + impact.unknown > 0)
      report = <ImpactReport impact={impact} />;
  } catch (error) {
    if (error instanceof ApiError && error.issues.length > 0) throw error;
    report = <Waiting failure={`The impact is not known. ${messageOf(error)}`} />;
  }
  if (!report && !switches && !warnings) return true;
  const content = (
    <>
      <p>
        From now on, “{name}” will {MODES[mode]}.
      </p>
      {warnings}
      {report}
    </>
  );
  return confirm('Save this change?', content, 'Save');
}

export async function save(draft: Draft): Promise<void> {
  requireSettled('Not saved.', DRAFT_BOXES);
  const { name } = draft.read();
  if (typeof name !== 'string' || /^\.{0,2}$/.test(name))
    throw new Error('The draft needs a name.');
  const { text, base } = draft.state;
  const refuse = (issues: Issue[], cause?: unknown) => {
    draft.set({ refusal: { text, issues } });
    return new Error('Not saved. The faults are marked below.', { cause });
  };
  const numbers = doubtfulNumbersIn(text);
  if (numbers.length > 0) throw refuse(numbers);
  const same = base?.name === name ? base : undefined;
  if (!same && isStored(name)) throw taken(name);

  const write = async (over: number): Promise<void> => {
    try {
      const stored = await api.save(name, text, over);
      const other = same || !base ? '' : ` “${base.name}” is still there.`;
      const message = `Saved as revision ${stored.revision}.${other}`;
      draft.set({ base: baseOf(name, stored, text), notice: { message } });
    } catch (error) {
      if (error instanceof ApiError && error.status === 403) {
        await refresh();
        throw new Error(`Not saved, but your draft is kept. ${error.message}`, { cause: error });
      }
      if (!isConflict(error)) throw error;
      if (!same) throw taken(name);
      await refresh();
      if (!mayChange(same))
        throw new Error(`Not saved, but your draft is kept. “${name}” was enforced meanwhile.`, {
          cause: error,
        });
      const resolution = await resolveConflict(name, same.text);
      if (resolution?.take === 'mine') await write(resolution.revision);
      else if (resolution) {
        const message = 'Loaded the other change. Undo brings your draft back.';
        draft.load(name, await api.get(name), message);
      }
    }
  };
  try {
    if (await maySave(draft, text)) await write(same?.revision ?? 0);
  } catch (error) {
    if (!(error instanceof ApiError) || error.issues.length === 0) throw error;
    throw refuse(error.issues, error);
  }
  void refresh();
}

/** Switches the stored rule set, whatever the draft holds, so that the switch never shows a mode that is not in force. */
export async function switchMode(draft: Draft, mode: Mode): Promise<void> {
  requireSettled('Not switched.', DRAFT_BOXES);
  const { base } = draft.state;
  if (!base) return draft.put('mode', mode);
  const current = await api.get(base.name);
  const isBehind = current.revision !== base.revision;
  if (!isBehind && base.mode === mode) return draft.value && draft.put('mode', mode);

  const text = format({ ...current.ruleSet, mode } satisfies RuleSet);
  const { isDirty } = draft;
  const question = [
    `From now on, “${base.name}” will ${MODES[mode]}.`,
    isBehind ? 'Somebody has changed it since you opened it, and their change is kept.' : '',
    isDirty ? 'This switches the saved version. Your other changes stay unsaved.' : '',
  ].join(' ');
  const action = `Switch to ${mode}`;
  if (!(await confirmChange(`${action}?`, question, { ruleSets: [text] }, action))) return;

  const stored = await api.save(base.name, text, current.revision);
  const message = `Switched to ${mode}. Saved as revision ${stored.revision}.`;
  draft.followMode(mode);
  if (isDirty) {
    // A draft that lacks somebody's change keeps its old revision, so that saving it is a conflict.
    const next = isBehind ? { ...base, mode } : baseOf(base.name, stored);
    draft.set({ base: next, notice: { message: `${message} Your other changes are not saved.` } });
  } else draft.load(base.name, stored, message);
  void refresh();
}

export async function rollBack(draft: Draft, { revision, ruleSet }: HistoryEntry): Promise<void> {
  requireSettled('Not rolled back.', DRAFT_BOXES);
  const base = draft.state.base!;
  const loss = draft.isDirty
    ? ' It replaces your unsaved changes too, which Undo brings back.'
    : '';
  const text = `Its content is saved as a new revision, and is in force at once.${loss}`;
  const change = { ruleSets: [JSON.stringify(ruleSet)] };
  if (!(await confirmChange(`Roll back to revision ${revision}?`, text, change, 'Roll back')))
    return;
  const stored = await api.rollback(base.name, revision, base.revision);
  const message = `Rolled back to revision ${revision}, as revision ${stored.revision}.`;
  draft.load(base.name, stored, message);
  void refresh();
}

export async function remove(draft: Draft): Promise<void> {
  const { name, revision } = draft.state.base!;
  const text = `“${name}” will no longer check anything. Its history is kept.`;
  const change = { ruleSets: [], remove: [name] };
  if (!(await confirmChange('Delete this rule set?', text, change, 'Delete'))) return;
  await api.remove(name, revision);
  await refresh();
  const message = `Deleted “${name}”. Saving this draft brings it back.`;
  draft.set({ base: undefined, notice: { message } });
}
