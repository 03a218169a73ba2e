// What the signed-in user may do with the rule set that is open.
import type { Mode } from '../answers';
import { hasPage, live } from '../live';
import { mayWriteRuleSet } from '../rights';
import type { Base, Draft } from './draft';

/** A fixed rule set has no revision. */
export const isFixed = (base: Base | undefined): boolean => base?.revision === 0;

/** Follows the server, because somebody else may switch the rule set while it is open. */
export function modeInForce(base: Base | undefined): Mode | undefined {
  const { status, ruleSets } = live.state;
  if (!base || isFixed(base) || status!.revision <= base.revision) return base?.mode;
  const stored = ruleSets.find(({ name }) => name === base.name);
  return stored ? (stored.mode ?? 'enforce') : 'off';
}

export function mayChange(base: Base | undefined): boolean {
  return !isFixed(base) && mayWriteRuleSet(modeInForce(base) ?? 'off');
}

/** A draft with changes stays open when the right to save it is lost, so that no edit is. */
export function isReadOnly(draft: Draft): boolean {
  return !mayChange(draft.state.base) && !draft.isDirty;
}

/** Under a new name, a save makes a copy and leaves the stored rule set alone. */
export function maySaveDraft({ state: { base }, value }: Draft): boolean {
  if (!value) return mayChange(base);
  return mayWriteRuleSet(value.mode) && (value.name !== base?.name || mayChange(base));
}

export function copyInAuditMode(draft: Draft): void {
  const { name } = draft.state.base!;
  let copy = `${name} (draft)`;
  for (let number = 2; hasPage(copy); number++) copy = `${name} (draft ${number})`;
  draft.put('name', copy);
  draft.put('mode', 'audit');
  const message = `This is a copy in audit mode. Save it to keep it. “${name}” stays as it is.`;
  draft.set({ base: undefined, notice: { message } });
}
