// The rule sets that use a list.
import { Fragment } from 'preact';
import { RuleSetLink } from '../ui/violations';

export function UsedBy({ names, most = 10 }: { names: readonly string[]; most?: number }) {
  if (names.length === 0) return <>no rule set</>;
  return (
    <>
      {names.slice(0, most).map((name, index) => (
        <Fragment key={name}>
          {index > 0 && ', '}
          <RuleSetLink name={name} />
        </Fragment>
      ))}
      {names.length > most && ` and ${(names.length - most).toLocaleString()} more`}
    </>
  );
}
