// Events as rows, each of which leads to its own page.
import type { ActivityEvent } from '../answers';
import { links } from '../router';
import { Badge } from '../ui/badge';
import { Glimpse } from '../ui/glimpse';
import { timeOf } from '../words';

/** `about` names the rule set whose violation is shown, where an event has several. */
export function EventList({ events, about }: { events: readonly ActivityEvent[]; about?: string }) {
  return (
    <ul class="events" aria-label="Events">
      {events.map(({ id, at, outcome, route, violations, audited, message, payload }) => {
        const all = [...violations, ...audited];
        const first = all.find(({ ruleSet }) => ruleSet === about) ?? all[0];
        return (
          <li key={id}>
            <a href={links.event(id)}>
              <span class="event-outcome">
                <Badge text={outcome} />
              </span>
              <code class="event-route">{route}</code>
              <span class="event-reason">
                {first && first.ruleSet !== about && <strong>{first.ruleSet} </strong>}
                {first?.message ?? message}
                {all.length > 1 && <span class="hint"> and {all.length - 1} more</span>}
              </span>
              {about !== undefined && <Glimpse payload={payload} />}
              <time class="hint" dateTime={at}>
                {timeOf(at)}
              </time>
            </a>
          </li>
        );
      })}
    </ul>
  );
}
