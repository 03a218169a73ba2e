import { scalarText, type JsonObject } from '../../base/json/json-value.js';
import type { Write } from '../../storage/rule-set-writer.js';
import type { Settings } from '../options/settings.js';
import type { HttpRequest } from '../transports/http-request.js';
import { admissionOf } from './admin.guard.js';

/** A proxy that compresses may make a tag weak, or add its coding, as in `"2-gzip"`. */
const ENTITY_TAG = /^(?:W\/)?"([1-9]\d*)(?:[-;+]+(?:gzip|br|deflate|zstd|compress))*"$/;

/** Who writes, and on what condition. */
export async function writeOf(
  request: HttpRequest,
  { author: authorOf }: Settings,
): Promise<Write> {
  const author = scalarText(
    authorOf
      ? await authorOf(admissionOf(request))
      : (request.user?.id ?? (request.user as JsonObject | undefined)?.sub),
  );
  const { 'if-match': match, 'if-none-match': noneMatch } = request.headers;
  if (match === undefined && noneMatch === undefined) return { author };
  const precondition = (revision: number) =>
    (match === undefined || names(match, revision)) &&
    (noneMatch === undefined || !names(noneMatch, revision));
  return { author, precondition };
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
