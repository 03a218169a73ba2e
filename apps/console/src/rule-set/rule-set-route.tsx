// Finds the draft for an address. It outlives the change of address that its first save brings.
import { useEffect, useState } from 'preact/hooks';
import { api } from '../api';
import { DeletedNote } from '../changes/deleted';
import { format } from '../json-text';
import { hasPage, isStored, live } from '../live';
import { mayWrite } from '../rights';
import { links } from '../router';
import { useStore } from '../store';
import { Empty } from '../ui/empty';
import { useAnswer } from '../ui/use-answer';
import { messageOf } from '../words';
import { baseOf, Draft } from './draft';
import { NewRuleSet } from './new-rule-set';
import { RuleSetPage } from './rule-set-page';

interface Opened {
  name?: string;
  draft?: Draft;
  failure?: string;
}

/** Without a name, starts a new rule set. */
export function RuleSetRoute({ name }: { name?: string }) {
  const [opened, setOpened] = useState<Opened>({});
  const isOpen = (opened.draft?.state.base?.name ?? opened.name) === name;
  const { draft, failure }: Opened = isOpen || opened.name === name ? opened : {};

  // A deleted rule set that comes back is opened.
  const [returns, setReturns] = useState(0);
  useStore(live);
  const exists = failure !== undefined && isStored(name!);
  useEffect(() => {
    if (exists) setReturns((times) => times + 1);
  }, [exists]);

  useEffect(() => {
    if (isOpen && !failure) return setOpened((was) => ({ ...was, name }));
    setOpened({ name });
    if (name === undefined) return;
    let isWanted = true;
    api.get(name).then(
      (stored) => {
        // The ETag of a fixed rule set is the web server's own, and no revision.
        const isFixed = hasPage(name) && !isStored(name);
        const base = baseOf(name, isFixed ? { ...stored, revision: 0 } : stored);
        if (isWanted) setOpened({ name, draft: new Draft({ base, text: base.text }) });
      },
      (error: unknown) => isWanted && setOpened({ name, failure: messageOf(error) }),
    );
    return () => void (isWanted = false);
    // oxlint-disable-next-line react/exhaustive-deps
  }, [name, returns]);

  if (draft) return <RuleSetPage draft={draft} />;
  if (name === undefined && !mayWrite())
    return (
      <Empty title="A viewer cannot add a rule set">
        <a href={links.list()}>See all rule sets</a>
      </Empty>
    );
  if (name === undefined)
    return (
      <NewRuleSet onStart={(start) => setOpened({ draft: new Draft({ text: format(start) }) })} />
    );
  if (!failure) return null;
  return <Missing name={name} failure={failure} />;
}

function Missing({ name, failure }: { name: string; failure: string }) {
  const history = useAnswer(name, () => api.revisions(name, 1));
  if (!history.value && !history.failure) return null;
  const last = history.value?.[0];
  const deletion = last?.ruleSet === null && ({ ...last, kind: 'rule-set', name } as const);
  return (
    <Empty title={deletion ? 'This rule set was deleted' : 'This rule set cannot be opened'}>
      {deletion ? <DeletedNote deletion={deletion} /> : <p>{failure}</p>}
      <a href={links.list()}>See all rule sets</a>
    </Empty>
  );
}
