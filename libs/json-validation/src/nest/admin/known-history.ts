import type { HistoryRange } from '../../storage/history.js';
import { NotStoredError } from '../../storage/store-errors.js';

interface Historian<Revision> {
  history(name: string, range: HistoryRange): AsyncIterable<Revision>;
  newest(name: string): Promise<Revision | undefined>;
}

/** A page beyond the oldest revision is empty, but a name without any is unknown. */
export async function* knownHistory<Revision>(
  writer: Historian<Revision>,
  name: string,
  range: HistoryRange,
  kind: 'rule set' | 'list',
): AsyncGenerator<Revision> {
  let found = false;
  for await (const revision of writer.history(name, range)) {
    found = true;
    yield revision;
  }
  if (!found && !(await writer.newest(name))) throw new NotStoredError(name, undefined, kind);
}
