// Boxes for the fields of a payload that rules read. Lists are left to the payload's JSON.
import { useMemo } from 'preact/hooks';
import { readsOf } from '../form/context-fields';
import { fieldHints, hintFor } from '../form/fields';
import { isRecord, parseOrUndefined } from '../json-text';
import type { SuppliedProps } from './supplied-context';
import { rowsFor, ValueBoxes } from './value-boxes';

export function SuppliedBody({ text, onChange, ruleSets, handlers }: SuppliedProps) {
  const hints = useMemo(
    () =>
      fieldHints(
        handlers.flatMap<object>(({ schema }) => schema ?? []),
        [],
      ),
    // oxlint-disable-next-line react/exhaustive-deps
    [handlers.map(({ name }) => name).join()],
  );
  const json = text.trim() ? text : '{}';
  if (!isRecord(parseOrUndefined(json))) return null;
  const rows = rowsFor(
    readsOf(
      ruleSets.map((one) => [one?.matchers, one?.rules]),
      'body',
    ),
    hints,
    '$',
  );
  for (const path of rows.keys())
    if (hintFor(hints, path)?.types.includes('array')) rows.delete(path);
  if (rows.size === 0) return null;
  return (
    <div class="rf rf-supplied" role="group" aria-label="Values to try">
      <ValueBoxes {...{ json, onChange, rows, hints }} root="$" />
    </div>
  );
}
