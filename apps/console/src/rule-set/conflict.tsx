// Shows the change that got in first, and asks what to do. The draft is not touched.
import { api } from '../api';
import { Diff } from '../editor/diff';
import { choose } from '../ui/dialogs';
import { describeRevision, textOf } from './history-panel';

type Take = 'mine' | 'theirs';

export async function resolveConflict(
  name: string,
  baseText: string,
): Promise<{ take: Take; revision: number } | undefined> {
  const theirs = (await api.revisions(name, 1))[0]!;
  const content = (
    <>
      <p>
        “{name}” was {theirs.ruleSet ? 'saved' : 'deleted'} on {describeRevision(theirs)}. Your
        draft is unchanged and not saved. This is the other change:
      </p>
      <Diff before={baseText} after={textOf(theirs)} />
    </>
  );
  const loadTheirs = theirs.ruleSet ? [['Load theirs', 'theirs'] as const] : [];
  const take = await choose<Take>(
    'Somebody got there first',
    content,
    [...loadTheirs, ['Save mine over it', 'mine', 'danger']],
    'Keep editing',
  );
  return take && { take, revision: theirs.ruleSet ? theirs.revision : 0 };
}
