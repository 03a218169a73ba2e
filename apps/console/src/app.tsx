// The frame around every page, and the choice of page.
import { useEffect, useRef } from 'preact/hooks';
import { ActivityPage } from './activity/activity-page';
import { EventPage } from './activity/event-page';
import { ChangesPage } from './changes/changes-page';
import { HandlersPage } from './handlers/handlers-page';
import { Health, Trouble } from './health';
import { ListPage } from './overview/list-page';
import { ListsPage } from './lists/lists-page';
import { SharedListPage } from './lists/shared-list-page';
import { live, refresh } from './live';
import { PlaygroundPage } from './playground/playground-page';
import { links, route } from './router';
import { RuleSetRoute } from './rule-set/rule-set-route';
import { useStore } from './store';
import { Empty } from './ui/empty';

const SECTIONS = [
  { title: 'Rule sets', href: links.list(), pages: ['', 'new', 'rule-sets'] },
  { title: 'Lists', href: links.lists(), pages: ['lists'] },
  { title: 'Activity', href: links.activity(), pages: ['activity'] },
  { title: 'Changes', href: links.changes(), pages: ['changes'] },
  { title: 'Handlers', href: links.handlers(), pages: ['handlers'] },
  { title: 'Playground', href: links.playground(), pages: ['playground'] },
];

export function App() {
  const { page, item } = useStore(route);
  const { status } = useStore(live);
  const section = SECTIONS.find(({ pages }) => pages.includes(page)) ?? SECTIONS[0]!;
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    document.title = section.title;
    // The link that led here may be gone, and with it the keyboard's place.
    if (status && document.activeElement === document.body) main.current?.focus();
    main.current?.scrollTo(0, 0);
    // oxlint-disable-next-line react/exhaustive-deps
  }, [page, item]);

  return (
    <div class="shell">
      <header class="masthead">
        <span class="brand">Request rules</span>
        <nav aria-label="Pages">
          {SECTIONS.map((one) => (
            <a key={one.href} href={one.href} aria-current={one === section ? 'page' : undefined}>
              {one.title}
            </a>
          ))}
        </nav>
        <Health />
      </header>
      {status && <Trouble />}
      <main ref={main} tabIndex={-1}>
        {status ? <Page /> : <Starting />}
      </main>
    </div>
  );
}

function Page() {
  const { page, item } = useStore(route);
  if (page === 'new') return <RuleSetRoute />;
  if (page === 'rule-sets' && item) return <RuleSetRoute name={item} />;
  if (page === 'lists') return item ? <SharedListPage key={item} name={item} /> : <ListsPage />;
  if (page === 'activity') return item ? <EventPage id={item} /> : <ActivityPage />;
  if (page === 'changes') return <ChangesPage />;
  if (page === 'handlers') return <HandlersPage />;
  if (page === 'playground') return <PlaygroundPage />;
  return <ListPage />;
}

function Starting() {
  const { failure } = useStore(live);
  if (!failure) return null;
  return (
    <Empty title="The console cannot start">
      <p>{failure}</p>
      <button class="primary" onClick={refresh}>
        Try again
      </button>
    </Empty>
  );
}
