// Outside a request nothing is loaded, so whoever tries a payload supplies the facts and the request.
// These boxes edit the same text as the context's JSON does.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo, useState } from 'preact/hooks';
import type { Handler } from '../answers';
import { Combobox } from '../form/combobox';
import { CONTEXT, contextHints, contextReads, namesIn, pathTo } from '../form/context-fields';
import { detailOf, keywordsOf } from '../form/field-input';
import { Operand } from '../form/operand';
import { Draft, type Place } from '../form/place';
import { isRecord, parseOrUndefined } from '../json-text';
import { live } from '../live';

/** The names that lead to one value in the context. */
type Names = readonly string[];

const MOST = 30;

export interface Readers {
  /** What these read gets a box before it has a value. */
  ruleSets: readonly (Partial<RuleSet> | undefined)[];
  handlers: readonly Handler[];
}

interface Props extends Readers {
  /** The context as JSON text, or nothing. */
  text: string;
  onChange: (text: string) => void;
}

const nameOf = (path: string) => path.slice(CONTEXT.length).replace(/^\./, '');

export function SuppliedContext({ text, onChange, ruleSets, handlers }: Props) {
  const [draft] = useState(() => new Draft());
  const [added, setAdded] = useState<Names[]>([]);
  const [typed, setTyped] = useState('');
  const hints = useMemo(
    () => contextHints(live.state.facts, handlers).filter(({ path }) => !path.includes('[*]')),
    // oxlint-disable-next-line react/exhaustive-deps
    [handlers.map(({ name }) => name).join()],
  );
  const json = text.trim() ? text : '{}';
  const given = parseOrUndefined(json);
  if (!isRecord(given)) return null;
  draft.follow(json, onChange);

  const reads = contextReads(ruleSets.map((one) => [one?.matchers, one?.rules]));
  const rows = innermost([...reads, ...leavesOf(given), ...added]);
  const add = (name: string) => {
    const names = namesIn(name.startsWith('[') ? name : `.${name}`);
    // Words that were typed to search by are no name.
    if (names.length > 0 && !/^[^[]*\s/.test(name)) setAdded([...added, names]);
    setTyped('');
  };
  const suggest = () =>
    hints
      .filter(({ path, types }) => !rows.has(path) && !types.includes('object'))
      .map((hint) => ({
        text: nameOf(hint.path),
        detail: detailOf(hint),
        keywords: keywordsOf(hint),
      }));
  return (
    <div class="rf rf-supplied" role="group" aria-label="Facts and request">
      {[...rows].map(([path, names]) => {
        const hint = hints.find((one) => one.path === path);
        const place = names.reduce((parent, name) => parent.at(name), draft.root);
        const label = nameOf(path);
        // The box must stay while somebody empties it to type another value.
        const keep = () => setAdded([...added, names]);
        return (
          <div key={path} onFocusIn={keep}>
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
      <div class="rf-line">
        <Combobox
          label="Supply a fact or a part of the request"
          placeholder="Supply a fact, or a part of the request"
          text={typed}
          suggest={suggest}
          onType={setTyped}
          onPick={add}
          onDone={() => add(typed.trim())}
        />
      </div>
    </div>
  );
}

function leavesOf(value: Record<string, unknown>): Names[] {
  return Object.entries(value).flatMap(([name, part]) =>
    isRecord(part) ? leavesOf(part).map((names) => [name, ...names]) : [[name]],
  );
}

/** By their paths, in an order that typing does not change. A whole gives way to its parts. */
function innermost(all: readonly Names[]): Map<string, Names> {
  const rows = new Map(all.map((names) => [pathTo(names), names]));
  for (const names of all)
    for (let end = 1; end < names.length; end++) rows.delete(pathTo(names.slice(0, end)));
  return new Map([...rows].slice(0, MOST).sort(([a], [b]) => a.localeCompare(b)));
}

/** An empty object would still be a fact that exists, so it goes with its last member. */
function clear(place: Place): void {
  const { parent } = place;
  if (parent?.parent && parent.keys.length === 1) clear(parent);
  else place.remove();
}
