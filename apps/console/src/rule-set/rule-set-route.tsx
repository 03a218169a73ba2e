// Finds the draft for an address. It outlives the change of address that its first save brings.
import { useEffect, useState } from 'preact/hooks';
import { api } from '../api';
import { format } from '../json-text';
import { links } from '../router';
import { Empty } from '../ui/empty';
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

  useEffect(() => {
    if (isOpen) return setOpened((was) => ({ ...was, name }));
    setOpened({ name });
    if (name === undefined) return;
    let isWanted = true;
    api.get(name).then(
      (stored) => {
        const base = baseOf(name, stored);
        if (isWanted) setOpened({ name, draft: new Draft({ base, text: base.text }) });
      },
      (error: unknown) => isWanted && setOpened({ name, failure: messageOf(error) }),
    );
    return () => void (isWanted = false);
    // oxlint-disable-next-line react/exhaustive-deps
  }, [name]);

  if (draft) return <RuleSetPage draft={draft} />;
  if (name === undefined)
    return (
      <NewRuleSet onStart={(start) => setOpened({ draft: new Draft({ text: format(start) }) })} />
    );
  if (!failure) return null;
  return (
    <Empty title="This rule set cannot be opened">
      <p>{failure}</p>
      <a href={links.list()}>See all rule sets</a>
    </Empty>
  );
}
