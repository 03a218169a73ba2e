import type { Write } from '../../storage/rule-set-writer.js';
import type { HttpRequest } from '../transports/http-request.js';
import type { Caller } from './caller.js';

/** A proxy that compresses may make a tag weak, or add its coding, as in `"2-gzip"`. */
const ENTITY_TAG = /^(?:W\/)?"([1-9]\d*)(?:[-;+]+(?:gzip|br|deflate|zstd|compress))*"$/;

/** Who writes, within what bounds, and on what condition. */
export async function writeOf(request: HttpRequest, caller: Caller): Promise<Write> {
  const write = { author: await caller.author(), draftsOnly: caller.role !== 'admin' };
  const { 'if-match': match, 'if-none-match': noneMatch } = request.headers;
  if (match === undefined && noneMatch === undefined) return write;
  const precondition = (revision: number) =>
    (match === undefined || names(match, revision)) &&
    (noneMatch === undefined || !names(noneMatch, revision));
  return { ...write, precondition };
}

/** Whether a list of entity tags names a revision. */
function names(tags: string, revision: number): boolean {
  return (
    revision !== 0 &&
    tags
      .split(',')
      .map((tag) => tag.trim())
      .some((tag) => tag === '*' || ENTITY_TAG.exec(tag)?.[1] === String(revision))
  );
}
