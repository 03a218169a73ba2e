// Outside a request nothing is loaded, so whoever tries a payload supplies the facts and the request.
// These boxes edit the same text as the context's JSON does.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo, useState } from 'preact/hooks';
import type { Handler } from '../answers';
import { Combobox } from '../form/combobox';
import { CONTEXT, contextHints, namesIn, readsOf } from '../form/context-fields';
import { detailOf, keywordsOf } from '../form/field-input';
import { isRecord, parseOrUndefined } from '../json-text';
import { live } from '../live';
import { nameOf, rowsFor, ValueBoxes, type Names } from './value-boxes';

export interface Readers {
  /** What these read gets a box before it has a value. */
  ruleSets: readonly (Partial<RuleSet> | undefined)[];
  handlers: readonly Handler[];
}

export interface SuppliedProps extends Readers {
  /** JSON text, or nothing. */
  text: string;
  onChange: (text: string) => void;
}

export function SuppliedContext({ text, onChange, ruleSets, handlers }: SuppliedProps) {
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

  const reads = readsOf(
    ruleSets.map((one) => [one?.matchers, one?.rules]),
    'context',
  );
  const rows = rowsFor([...reads, ...leavesOf(given), ...added], hints, CONTEXT);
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
        text: nameOf(hint.path, CONTEXT),
        detail: detailOf(hint),
        keywords: keywordsOf(hint),
      }));
  return (
    <div class="rf rf-supplied" role="group" aria-label="Facts and request">
      <ValueBoxes
        {...{ json, onChange, rows, hints }}
        root={CONTEXT}
        // The box must stay while somebody empties it to type another value.
        onFocus={(names) => setAdded([...added, names])}
      />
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
