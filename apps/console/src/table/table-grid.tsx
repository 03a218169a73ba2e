// A `table-rule` as a grid that can be typed and pasted into.

import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FormContext } from '../form/context';
import { kindFor } from '../form/literals';
import { Notes, useMark } from '../form/notes';
import { usePages } from '../form/pages';
import { nameOfPath } from '../form/paths';
import type { Place } from '../form/place';
import { showDialog } from '../ui/dialogs';
import { isSettled } from '../ui/unsettled';
import { count, messageOf } from '../words';
import { retyped } from './cell-text';
import { ColumnLine, suitsColumn } from './column-line';
import { GridRow } from './grid-row';
import { PasteDialog, type Offer } from './paste-dialog';
import { hasHeader, readSheet, sheetOf } from './pasted-rows';
import {
  CELL_KINDS,
  cellsOf,
  columnsOf,
  isCellKind,
  NEW_COLUMN,
  SIDES,
  usualKind,
  writeColumns,
  writeRows,
  type CellKind,
  type Layout,
} from './table';
import './table.css';

const PAGE = 50;
const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

export function TableGrid({ table }: { table: Place }) {
  const around = useContext(FormContext);
  const { fields, element, notes } = around;
  const [chosen, setChosen] = useState<Record<number, CellKind>>({});
  const [report, setReport] = useState<{ text: string; isBad?: boolean; json?: string }>();
  const columns = columnsOf(table, around, chosen);
  const list = table.at('rows');
  const rows = list.items;
  const { shown, pager, turnTo } = usePages(rows, 'rows', PAGE);
  const otherwise = table.at('otherwise');
  // It is about the table as it is now, and goes with the next edit.
  const tell = (text: string, isBad = false) =>
    setReport({ text, isBad, json: table.latest().json });

  const box = useRef<HTMLDivElement>(null);
  const [wanted, setWanted] = useState<{ selector: string }>();
  useLayoutEffect(() => {
    if (wanted) box.current!.querySelector<HTMLElement>(wanted.selector)?.focus();
  }, [wanted]);
  const goTo = (row: number, control = '.rf-cell') =>
    turnTo(row) && setWanted({ selector: `[data-row="${row}"] ${control}` });
  /** Text that is in doubt stays in its box, so no row or column may move under it. */
  const mayMove = () => isSettled(box.current!);

  const move = (from: number, to: number, control: string) => {
    if (!rows[to] || !mayMove()) return;
    const cells = cellsOf(table);
    writeRows(table, cells.toSpliced(from, 1).toSpliced(to, 0, cells[from]!));
    goTo(to, control);
  };
  const removeRow = (index: number) => {
    if (!mayMove()) return;
    rows[index]!.remove();
    if (rows.length === 1) setWanted({ selector: '.rf-add-row' });
    else goTo(Math.min(index, rows.length - 2), '.rf-remove');
  };
  const addRow = () => {
    writeRows(table, [...cellsOf(table), columns.map(() => 'null')]);
    goTo(rows.length);
  };
  const found = useRef(-1);
  /** Goes to the next row that has all the words. */
  const find = (text: string) => {
    const words = text.toLowerCase().split(/[\s,]+/);
    const hits = rows.flatMap(({ json }, i) =>
      words.every((word) => json!.toLowerCase().includes(word)) ? i : [],
    );
    found.current = hits.find((i) => i > found.current) ?? hits[0] ?? -1;
    tell(`Found ${count(hits.length, 'row')}.`);
    if (found.current >= 0) goTo(found.current);
  };
  const lay = (layout: Layout[], changed?: Layout) => {
    if (!mayMove()) return;
    writeColumns(table, layout);
    const order = SIDES.flatMap((one) => layout.filter(({ side }) => side === one));
    setChosen(
      Object.fromEntries(
        order.flatMap(({ from = -1 }, i) => (chosen[from] ? [[i, chosen[from]]] : [])),
      ),
    );
    setWanted({
      selector: changed ? `[data-column="${order.indexOf(changed)}"] input` : '.rf-add-column',
    });
  };
  const retype = (column: number, kind: CellKind) => {
    const cells = rows.map((row) => retyped(row.at(column), kind));
    const stray = cells.indexOf(undefined);
    if (stray >= 0)
      return tell(
        `The column keeps its type, since ${rows[stray]!.at(column).json} in row ${stray + 1} would be lost or changed.`,
        true,
      );
    setChosen({ ...chosen, [column]: kind });
    writeRows(
      table,
      cellsOf(table).map((row, i) => row.with(column, cells[i]!)),
    );
  };

  const root = element ? '@' : '$';
  const offers = () =>
    fields.flatMap((hint): Offer | [] => {
      const path =
        element && hint.path.startsWith(element)
          ? `@${hint.path.slice(element.length)}`
          : hint.path;
      const kind = kindFor(hint);
      return suitsColumn({ ...hint, path })
        ? { name: nameOfPath(path, root), kind: isCellKind(kind) ? kind : undefined }
        : [];
    });
  const pasteRows = async (pasted: string) => {
    if (!mayMove()) return;
    const done = await showDialog<string>('Paste from a spreadsheet', (close) => (
      <PasteDialog {...{ table, columns, root, pasted, close }} offers={offers()} />
    ));
    if (done) tell(done);
  };
  /** As in a spreadsheet, the cells go right and down from the one that has the focus. */
  const pasteAt = async (row: number, column: number, pasted: string) => {
    const sheet = sheetOf(pasted);
    const targets = columns.slice(column, column + (sheet[0]?.length ?? 0));
    const names = [...offers().map(({ name }) => name), ...columns.map(({ field }) => field)];
    const isPlain = targets.length === sheet[0]?.length && targets.every(({ field }) => field);
    if (!isPlain || hasHeader(sheet, names)) return pasteRows(pasted);
    const read = mayMove() && (await readSheet(sheet, targets));
    if (!read) return;
    const cells = cellsOf(table);
    for (const [i, values] of read.entries())
      (cells[row + i] ??= columns.map(() => 'null')).splice(column, values.length, ...values);
    // A blank line must not become a new row that every request meets.
    writeRows(
      table,
      cells.filter((one, i) => i < rows.length || one.some((json) => json !== 'null')),
    );
    tell(`Pasted ${count(read.length, 'row')}, from row ${row + 1} on.`);
  };

  const cellAt = ({ target }: Event) => {
    const cell = target as HTMLElement;
    const row = cell.closest<HTMLElement>('[data-row]')?.dataset.row;
    return cell.dataset.cell ? ([Number(row), Number(cell.dataset.cell)] as const) : undefined;
  };
  const onPaste = (event: ClipboardEvent) => {
    const [at, pasted = ''] = [cellAt(event), event.clipboardData?.getData('text')];
    if (!at || !/\t|[\r\n]./.test(pasted)) return;
    event.preventDefault();
    pasteAt(...at, pasted).catch((error: unknown) =>
      tell(`Nothing was pasted. ${messageOf(error)}`, true),
    );
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const [at, step] = [cellAt(event), STEPS[event.key]];
    if (!at || !step || event.ctrlKey || event.metaKey || event.isComposing) return;
    event.preventDefault();
    if (rows[at[0] + step]) goTo(at[0] + step, `[data-cell="${at[1]}"]`);
  };

  const noted = notes.flatMap(({ pointer }) =>
    pointer.startsWith(`${list.pointer}/`) ? parseInt(pointer.slice(list.pointer.length + 1)) : [],
  );
  const elsewhere = [...new Set(noted)].filter(
    (index) => rows[index] && !shown.includes(rows[index]),
  );
  return (
    <div class="rf-table" ref={box}>
      {columns.map((column, i) => (
        <ColumnLine
          key={i}
          column={column}
          onKind={(kind) => retype(i, kind)}
          onRemove={() => lay(columns.toSpliced(i, 1))}
          onSide={(side) => {
            const moved = { ...column, side };
            lay(columns.with(i, moved), moved);
          }}
        />
      ))}
      {[...SIDES, 'rows'].map((key) => (
        <Notes key={key} place={table.at(key)} except="inside" />
      ))}
      <div class="rf-adds">
        {SIDES.map((side) => {
          const added = { side, json: NEW_COLUMN };
          return (
            <button
              key={side}
              type="button"
              class="rf-add rf-add-column"
              aria-label={`Add ${side} column`}
              onClick={() => lay([...columns, added], added)}
            >
              Add {side} column
            </button>
          );
        })}
        <button
          type="button"
          class="rf-add"
          aria-label="Paste from a spreadsheet"
          onClick={() => pasteRows('')}
        >
          Paste from a spreadsheet
        </button>
      </div>
      <p class={report?.isBad ? 'rf-help rf-fault' : 'rf-help'} role="status">
        {report && report.json === table.json
          ? report.text
          : 'The first row that fits decides. An empty cell means any value, and commas separate several.'}
      </p>
      <div class="rf-grid">
        <table aria-label="Rows" onPaste={onPaste} onKeyDown={onKeyDown}>
          <thead>
            <tr>
              <th scope="col">Row</th>
              {columns.map(({ from, side, title, operator, kind = usualKind(operator) }) => (
                <th key={from} scope="col">
                  <span class="rf-word">{side}</span> {title}{' '}
                  <span class="rf-help">{CELL_KINDS[kind]}</span>
                </th>
              ))}
              <td />
            </tr>
          </thead>
          {shown.map((row) => (
            <GridRow
              key={row.key}
              {...{ row, columns }}
              last={rows.length - 1}
              onMove={(to, control) => move(Number(row.key), to, control)}
              onRemove={() => removeRow(Number(row.key))}
            />
          ))}
        </table>
      </div>
      {pager && (
        <div class="rf-line">
          {pager}
          <input
            type="search"
            aria-label="Find a row"
            placeholder="Find a row, then Enter"
            onKeyDown={({ key, currentTarget }) => key === 'Enter' && find(currentTarget.value)}
          />
        </div>
      )}
      {elsewhere.slice(0, 3).map((index) => (
        <button key={index} type="button" class="rf-jump" onClick={() => goTo(index)}>
          Row {index + 1} needs a look
        </button>
      ))}
      <div class="rf-adds">
        <button type="button" class="rf-add rf-add-row" aria-label="Add row" onClick={addRow}>
          Add row
        </button>
      </div>
      <div class="rf-line">
        <span class="rf-word">If no row fits,</span>
        <select
          {...useMark(otherwise)}
          aria-label="If no row fits"
          value={otherwise.json ?? '"pass"'}
          onChange={({ currentTarget }) => otherwise.set(currentTarget.value)}
        >
          <option value='"pass"'>the request passes</option>
          <option value='"fail"'>the request fails</option>
        </select>
      </div>
    </div>
  );
}
