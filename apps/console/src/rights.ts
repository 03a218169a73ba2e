// What the signed-in user may do, so that no button is shown that cannot work. The server decides all the same.
import type { Mode } from './answers';
import { live } from './live';

/** False for a viewer. */
export function mayWrite(): boolean {
  return live.state.me.role !== 'viewer';
}

export function mayEnforce(): boolean {
  return live.state.me.role === 'admin';
}

/** Takes the mode of a rule set before the write, if it has one, and after it. No mode means enforce. */
export function mayWriteRuleSet(...modes: (Mode | undefined)[]): boolean {
  return mayEnforce() || (mayWrite() && modes.every(isHarmless));
}

/** Takes a row of `GET /lists`. */
export function mayWriteList(list: { fixed: boolean; usedBy: readonly string[] }): boolean {
  return !list.fixed && (mayEnforce() || (mayWrite() && enforcedUsers(list).length === 0));
}

/** A rule set whose mode is not shown counts as enforced. */
export function enforcedUsers(list: { usedBy: readonly string[] }): string[] {
  const { ruleSets, handlers } = live.state;
  const known = [...handlers.flatMap((handler) => handler.ruleSets), ...ruleSets];
  const modes = new Map(known.map(({ name, mode }) => [name, mode]));
  return list.usedBy.filter((name) => !isHarmless(modes.get(name)));
}

function isHarmless(mode: Mode | undefined): boolean {
  return mode === 'audit' || mode === 'off';
}
