// Reads the change log, which the server does not filter.
import type { LoggedChange } from '../answers';
import { api } from '../api';

const PAGE = 1000;

interface Search {
  matches: (change: LoggedChange) => boolean;
  most: number;
  before?: number | undefined;
  /** In milliseconds since 1970. */
  since?: number;
}

/** Newest first. It reads on until it has enough, so a rare match is found however old it is. */
export async function readChanges({ matches, most, before, since = 0 }: Search) {
  const found: LoggedChange[] = [];
  const isRecent = ({ at }: LoggedChange) => Date.parse(at) >= since;
  for (let next = before; found.length < most;) {
    const page = await api.changes(PAGE, next);
    found.push(...page.filter((change) => isRecent(change) && matches(change)));
    if (page.length < PAGE || !page.some(isRecent)) break;
    next = page.at(-1)!.revision;
  }
  return found.slice(0, most);
}

export function nameMatches(name: string, search: string): boolean {
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => name.toLowerCase().includes(word));
}
