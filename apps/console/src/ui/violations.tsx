// Violations, each with the rule set that it comes from.
import type { Violation } from 'nestjs-json-validation';
import { hasPage } from '../live';
import { links, type Query } from '../router';

const SHOWN = 50;

/** A fixed rule set has a page only if the application shows them. */
export function RuleSetLink({ name, query }: { name: string; query?: Query }) {
  return hasPage(name) ? <a href={links.ruleSet(name, query)}>{name}</a> : <span>{name}</span>;
}

export function Violations({ list, query }: { list: readonly Violation[]; query?: Query }) {
  return (
    <ul class="violations">
      {list.slice(0, SHOWN).map(({ ruleSet, message, code }, index) => (
        <li key={index}>
          <strong>
            <RuleSetLink name={ruleSet} query={query} />
          </strong>{' '}
          {code && <code class="value">{code}</code>}
          <p>{message}</p>
        </li>
      ))}
      {list.length > SHOWN && <li class="hint">and {list.length - SHOWN} more</li>}
    </ul>
  );
}
