// Pages are named by the URL's hash, so that a link can be shared and the server has one page to serve.
import { Store } from './store';

export type Query = Record<string, string | number | undefined>;

export function queryOf(query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const text = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return text && `?${text}`;
}

/** Unlike `encodeURIComponent`, this does not throw on half a surrogate pair. */
export function encodeSegment(text: string): string {
  return new URLSearchParams({ s: text }).toString().slice(2).replaceAll('+', '%20');
}

export const links = {
  list: (q?: string) => `#/${queryOf({ q })}`,
  create: (handler?: string) => `#/new${queryOf({ handler })}`,
  ruleSet: (name: string, query: Query = {}) =>
    `#/rule-sets/${encodeSegment(name)}${queryOf(query)}`,
  lists: () => '#/lists',
  sharedList: (name: string, query: Query = {}) =>
    `#/lists/${encodeSegment(name)}${queryOf(query)}`,
  activity: (query: Query = {}) => `#/activity${queryOf(query)}`,
  event: (id: string) => `#/activity/${encodeSegment(id)}`,
  changes: (query: Query = {}) => `#/changes${queryOf(query)}`,
  handlers: () => '#/handlers',
  playground: (query: Query = {}) => `#/playground${queryOf(query)}`,
};

function parse(hash: string) {
  const [, page = '', item = '', search] = /^#?\/?([^/?]*)\/?([^?]*)(.*)$/.exec(hash) ?? [];
  // This decodes without throwing on a stray percent sign.
  const decoded = new URLSearchParams(`s=${item.replace(/[+&]/g, encodeURIComponent)}`).get('s')!;
  const query: Partial<Record<string, string>> = Object.fromEntries(new URLSearchParams(search));
  return { hash, page, item: decoded, query };
}

export const route = new Store(parse(location.hash));

let mayLeave: (() => Promise<boolean>) | undefined;

/** Has `ask` decide whether the page may be left, until the returned function is called. */
export function guardLeaving(ask: () => Promise<boolean>): () => void {
  mayLeave = ask;
  return () => {
    if (mayLeave === ask) mayLeave = undefined;
  };
}

/** Changes the address without a new step in the browser's history. */
export function replaceRoute(hash: string): void {
  history.replaceState(null, '', hash);
  route.set(parse(hash));
}

export function changeQuery(change: Query): void {
  const { hash, query } = route.state;
  replaceRoute((hash.split('?')[0] || '#/') + queryOf({ ...query, ...change }));
}

addEventListener('hashchange', async () => {
  const [from, to] = [route.state, parse(location.hash)];
  const isLeaving = from.page !== to.page || from.item !== to.item;
  if (isLeaving && mayLeave && !(await mayLeave())) history.pushState(null, '', from.hash);
  else route.set(to);
});
