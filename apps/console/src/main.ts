import './style.css';
import { api, ApiError, type Status } from './api';
import { badge, button, count, fill, h, messageOf } from './dom';
import { RuleSetList } from './rule-set-list';
import { SchemaGuide } from './schema';
import { Workbench } from './workbench';

const POLL_MS = 3000;

const health = h('div', { class: 'health' });
const shell = h('div', { class: 'shell' });
document.body.append(h('header', {}, h('h1', {}, 'Rule sets'), health), shell);

function showHealth({ revision, stale, broken, unusedScopes, counters }: Status): void {
  const totals = (['checked', 'refused', 'audited', 'errors'] as const).map((noun) =>
    count(counters[noun], noun),
  );
  fill(
    health,
    stale && badge('Repository unreachable: showing the last known rule sets', 'fail'),
    broken.length > 0 && badge(count(broken.length, 'broken'), 'fail'),
    unusedScopes.length > 0 &&
      badge(`No handler has scope ${unusedScopes.slice(0, 3).join(', ')}`, 'audit'),
    h('span', { class: 'hint' }, `This instance: ${totals.join(' · ')} · revision ${revision}`),
  );
}

async function start(): Promise<void> {
  await api.status();
  const guide = new SchemaGuide(await api.schema());
  const welcome = h('div', { class: 'welcome' });
  const workbench = new Workbench(guide, (name) => {
    welcome.hidden = true;
    list.select(name);
    void refresh();
  });
  const create = () => void workbench.open();
  const list = new RuleSetList((name) => void workbench.open(name), create);

  let listed: number | undefined;
  let signedOut = false;
  async function refresh(): Promise<void> {
    try {
      const status = await api.status();
      signedOut = false;
      showHealth(status);
      list.setStatus(status);
      if (status.revision === listed) return;
      const ruleSets = await api.list();
      listed = status.revision;
      list.setRuleSets(ruleSets);
      fill(
        welcome,
        h(
          'h2',
          {},
          ruleSets.length > 0 ? 'Pick a rule set, or write a new one' : 'No stored rule sets yet',
        ),
        h(
          'p',
          {},
          'A rule set says: when these matchers hold, these rules must. Try it on a payload, save it in audit mode to see what it would refuse, then switch it to enforce.',
        ),
        button('New rule set', create, 'primary'),
        h(
          'p',
          { class: 'hint' },
          'Rule sets from code and files apply too, and are not listed here.',
        ),
      );
    } catch (error) {
      // Having cancelled the sign-in, the user is not asked again until the next action.
      signedOut = error instanceof ApiError && error.status === 401;
      fill(health, badge(messageOf(error), 'fail'));
    }
  }

  await refresh();
  fill(shell, list.element, welcome, workbench.element);
  setInterval(() => void (document.hidden || signedOut || refresh()), POLL_MS);
}

function boot(): void {
  start().catch((error: unknown) => {
    fill(
      shell,
      h(
        'div',
        { class: 'welcome' },
        h('h2', {}, 'The console cannot start'),
        h('p', {}, messageOf(error)),
        button('Try again', boot, 'primary'),
      ),
    );
  });
}

boot();
