import { api } from './api';
import { choose } from './dialogs';
import { h } from './dom';
import { diffView } from './editor';
import { describeRevision, textOf } from './history-panel';

export type Resolution =
  { readonly take: 'mine' | 'theirs'; readonly revision: number } | undefined;

/** Shows the change that got in first, and asks what to do. The draft is not touched. */
export async function resolveConflict(name: string, baseText: string): Promise<Resolution> {
  const theirs = (await api.revisions(name))[0]!;
  const revision = theirs.ruleSet ? theirs.revision : 0;
  const content = h(
    'div',
    {},
    h(
      'p',
      {},
      `“${name}” was ${theirs.ruleSet ? 'saved' : 'deleted'} on ${describeRevision(theirs)}. Your draft is unchanged and not saved. This is the other change:`,
    ),
    diffView(baseText, textOf(theirs)),
  );
  const loadTheirs = theirs.ruleSet ? [['Load theirs', 'theirs'] as const] : [];
  const take = await choose<'mine' | 'theirs'>(
    'Somebody got there first',
    content,
    [...loadTheirs, ['Save mine over it', 'mine', 'danger']],
    'Keep editing',
  );
  return take && { take, revision };
}
