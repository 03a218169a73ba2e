// Takes rows from a spreadsheet, and shows where each of their columns will go before it adds them.

import { useMemo, useState } from 'preact/hooks';
import { pathFromName, type Root } from '../form/paths';
import type { Place } from '../form/place';
import { count, messageOf } from '../words';
import { folded, hasHeader, kindIn, readSheet, sheetOf, type Sheet } from './pasted-rows';
import {
  CELL_KINDS,
  isBlank,
  SIDES,
  writeColumns,
  type CellKind,
  type Column,
  type Layout,
  wordsOf,
  type Side,
} from './table';

export interface Offer {
  name: string;
  kind: CellKind | undefined;
}

interface Props {
  table: Place;
  columns: readonly Column[];
  /** The fields that a header may name. */
  offers: readonly Offer[];
  root: Root;
  pasted: string;
  /** Gets what was done, as a sentence. */
  close: (report?: string) => void;
}

/** One of the table's columns, a new one, or none. */
type Target = number | Side | 'out';

/** A spreadsheet copies tabs. The lines of a CSV file have a semicolon or a comma in their place. */
function parse(text: string): Sheet | string {
  try {
    const sheet = sheetOf(
      text,
      ['\t', ';', ','].find((separator) => text.includes(separator)),
    );
    return sheet.filter((cells) => cells.some(Boolean));
  } catch (error) {
    return messageOf(error);
  }
}

/** By the header's names, and otherwise in order, with the last pasted column under Then. */
function likelyTargets(header: readonly string[], columns: readonly Column[]): Target[] {
  const free = new Set(columns);
  const take = (fits: (column: Column) => unknown) => {
    const column = [...free].find(fits);
    free.delete(column!);
    return column?.from;
  };
  const named = header.map((name) => take(({ field }) => field && folded(field) === folded(name)));
  const isNew = columns.every(({ field }) => !field);
  return named.map((target, i) => {
    if (!isNew) return target ?? take(() => true) ?? 'out';
    const side = i > 0 && i === header.length - 1 ? 'then' : 'when';
    return take((column) => column.side === side) ?? side;
  });
}

/** A header may say how its column compares, as in `total >=`. */
function operatorIn(header: string): string | undefined {
  const sign = /[<>!=]=|[<>=]/.exec(
    header.replace('≤', '<=').replace('≥', '>=').replace(/≠|<>/, '!='),
  )?.[0];
  return sign === '=' ? '==' : sign;
}

export function PasteDialog({ table, columns, offers, root, pasted, close }: Props) {
  const [text, setText] = useState(pasted);
  const [choices, setChoices] = useState<{ isHeaded?: boolean; targets?: Target[] }>({});
  const [failure, setFailure] = useState('');
  const parsed = useMemo(() => parse(text), [text]);
  const sheet = typeof parsed === 'string' ? [] : parsed;
  const names = [...offers.map(({ name }) => name), ...columns.map(({ field }) => field)];
  const isHeaded = choices.isHeaded ?? hasHeader(sheet, names);
  const header = (sheet[0] ?? []).map((cell) => (isHeaded ? cell : ''));
  const body = sheet.slice(isHeaded ? 1 : 0);
  const targets = choices.targets ?? likelyTargets(header, columns);

  const plans = targets.map((target, i) => {
    if (target === 'out') return undefined;
    const column = typeof target === 'number' ? columns[target] : undefined;
    const side = column?.side ?? (target as Side);
    if (column?.field) return { ...column, kind: column.kind ?? kindIn(body, i) };
    const offer = offers.find(({ name }) => folded(name) === folded(header[i]!));
    const kind = column?.kind ?? offer?.kind ?? kindIn(body, i);
    const isLimit = side === 'then' && kind === 'number';
    const operator =
      column?.place.at('operator').text || (operatorIn(header[i]!) ?? (isLimit ? '<=' : '=='));
    const path = JSON.stringify(pathFromName(offer?.name ?? '', root));
    const json = `{ "jsonPath": ${path}${operator === '==' ? '' : `, "operator": "${operator}"`} }`;
    return { side, from: column?.from, json, kind, operator, field: offer?.name };
  });

  const apply = async (isReplacing: boolean) => {
    const taken = targets.filter((target) => typeof target === 'number');
    if (new Set(taken).size < taken.length)
      throw new Error('Two pasted columns go to the same column.');
    const read = await readSheet(body, plans);
    if (!read) return;
    const layout: Layout[] = [
      ...columns.map((column) => plans.find((plan) => plan?.from === column.from) ?? column),
      ...plans.flatMap((plan) => (plan && plan.from === undefined ? plan : [])),
    ];
    const sources = layout.map((column) => plans.findIndex((plan) => plan === column));
    const added = read.map((cells) => sources.map((source) => cells[source] ?? 'null'));
    // An empty row holds for every request, and so would hide the new ones.
    const end = isReplacing ? 0 : table.at('rows').items.findLastIndex((row) => !isBlank(row)) + 1;
    writeColumns(table, layout, (rows) => [...rows.slice(0, end), ...added]);
    close(`Pasted ${count(added.length, 'row')}.`);
  };
  const button = (words: string, isReplacing: boolean) => (
    <button
      class={isReplacing ? undefined : 'primary'}
      onClick={() => apply(isReplacing).catch((error: unknown) => setFailure(messageOf(error)))}
    >
      {words}
    </button>
  );

  return (
    <div class="stack">
      <label>
        Copy the cells in your spreadsheet, and paste them here
        <textarea
          autofocus
          rows={6}
          wrap="off"
          spellcheck={false}
          value={text}
          onInput={({ currentTarget }) => {
            setText(currentTarget.value);
            setChoices({});
            setFailure('');
          }}
        />
      </label>
      {sheet.length > 0 && (
        <label class="tick">
          <input
            type="checkbox"
            checked={isHeaded}
            onChange={() => setChoices({ isHeaded: !isHeaded })}
          />
          The first row is a header
        </label>
      )}
      {plans.map((plan, i) => (
        <div class="rf-pasted" key={i}>
          <span>
            <b>{header[i] || `Column ${i + 1}`}</b>{' '}
            <span class="hint">
              {body
                .slice(0, 3)
                .map((cells) => cells[i]!.slice(0, 20) || 'any')
                .join(' · ')}
            </span>
          </span>
          <select
            aria-label={`Where ${header[i] || `column ${i + 1}`} goes`}
            value={String(targets[i])}
            onChange={({ currentTarget: { value } }) =>
              setChoices({
                isHeaded,
                targets: targets.with(i, /\d/.test(value) ? Number(value) : (value as Target)),
              })
            }
          >
            {columns.map(({ from, side, field, title }) => (
              <option key={from} value={String(from)}>
                {field ? `${side} ${title}` : `the empty “${side}” column`}
              </option>
            ))}
            {SIDES.map((side) => (
              <option key={side} value={side}>
                a new “{side}” column
              </option>
            ))}
            <option value="out">leave it out</option>
          </select>
          <span class="hint">
            {plan &&
              `${plan.field ?? 'A field that you choose next'} ${wordsOf(plan)} … (${CELL_KINDS[plan.kind]})`}
          </span>
        </div>
      ))}
      {(typeof parsed === 'string' || failure) && (
        <p class="bad" role="alert">
          Nothing was pasted. {failure || String(parsed)}
        </p>
      )}
      <div class="actions">
        <button onClick={() => close()}>Cancel</button>
        {body.length > 0 && plans.some(Boolean) && (
          <>
            {!table.at('rows').items.every(isBlank) && button('Replace all rows', true)}
            {button(`Add ${count(body.length, 'row')}`, false)}
          </>
        )}
      </div>
    </div>
  );
}
