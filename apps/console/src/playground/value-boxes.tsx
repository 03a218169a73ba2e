// A box for each value that rules read, so that nobody has to write JSON. The boxes edit JSON text all the same.
import { useState } from 'preact/hooks';
import { namesIn, pathTo } from '../form/context-fields';
import type { FieldHint } from '../form/fields';
import { Operand } from '../form/operand';
import { Draft, type Place } from '../form/place';

/** The names that lead to one value. */
export type Names = readonly string[];

const MOST = 30;

interface Props {
  /** A JSON object. */
  json: string;
  onChange: (text: string) => void;
  root: string;
  rows: ReadonlyMap<string, Names>;
  hints: readonly FieldHint[];
  onFocus?: (names: Names) => void;
}

export const nameOf = (path: string, root: string) => path.slice(root.length).replace(/^\./, '');

/** By their paths, in an order that typing does not change. A whole gives way to its parts. */
export function rowsFor(
  wanted: readonly Names[],
  hints: readonly FieldHint[],
  root: string,
): Map<string, Names> {
  const paths = [...new Set(wanted.map((names) => pathTo(names, root)))].slice(0, MOST);
  const declared = hints
    .filter(
      ({ path }) => !path.includes('[*]') && paths.some((whole) => path.startsWith(`${whole}.`)),
    )
    .map(({ path }) => namesIn(path.slice(root.length)));
  const all = [...wanted, ...declared];
  const rows = new Map(all.map((names) => [pathTo(names, root), names]));
  for (const names of all)
    for (let end = 1; end < names.length; end++) rows.delete(pathTo(names.slice(0, end), root));
  return new Map([...rows].slice(0, MOST).sort(([a], [b]) => a.localeCompare(b)));
}

export function ValueBoxes({ json, onChange, root, rows, hints, onFocus }: Props) {
  const [draft] = useState(() => new Draft());
  draft.follow(json, onChange);
  return (
    <>
      {[...rows].map(([path, names]) => {
        const hint = hints.find((one) => one.path === path);
        const place = names.reduce((parent, name) => parent.at(name), draft.root);
        const label = nameOf(path, root);
        return (
          <div key={path} onFocusIn={() => onFocus?.(names)}>
            <span class="rf-label">{label}</span>{' '}
            <span class="rf-help">{hint?.description ?? hint?.source}</span>
            <div class="rf-line">
              <Operand {...{ place, label, hint }} placeholder="missing" />
              {place.type && (
                <button
                  type="button"
                  class="rf-add"
                  aria-label={`Clear ${label}`}
                  onClick={() => clear(place)}
                >
                  Clear
                </button>
              )}
            </div>
          </div>
        );
      })}
    </>
  );
}

/** An empty object would still exist, so it goes with its last member. */
function clear(place: Place): void {
  const { parent } = place;
  if (parent?.parent && parent.keys.length === 1) clear(parent);
  else place.remove();
}
