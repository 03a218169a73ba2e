// One row of a table's grid, with what is wrong with it right below.

import { useContext, useState } from 'preact/hooks';
import { FormContext } from '../form/context';
import { Prose, useMark } from '../form/notes';
import type { Place } from '../form/place';
import { useTyped } from '../form/use-typed';
import { WhichNumber } from '../form/which-number';
import { cellOf, partsOf, readPart, textOf } from './cell-text';
import { CELL_KINDS, isBlank, usualKind, valuesOf, type CellKind, type Column } from './table';

interface Props {
  row: Place;
  columns: readonly Column[];
  last: number;
  /** `control` is the class of the one that keeps the focus. */
  onMove: (to: number, control: string) => void;
  onRemove: () => void;
}

export function GridRow({ row, columns, last, onMove, onRemove }: Props) {
  const index = Number(row.key);
  const name = `row ${index + 1}`;
  const notes = useContext(FormContext).notes.filter(({ pointer }) =>
    `${pointer}/`.startsWith(`${row.pointer}/`),
  );
  const columnOf = (pointer: string) => columns[parseInt(pointer.slice(row.pointer.length + 1))];
  const mover = (way: string, to: number, sign: string) => (
    <button
      type="button"
      class={`rf-${way}`}
      aria-label={`Move ${name} ${way}`}
      aria-disabled={to < 0 || to > last}
      onClick={() => onMove(to, `.rf-${way}`)}
    >
      {sign}
    </button>
  );
  return (
    <tbody data-row={index}>
      <tr>
        <th scope="row">
          <input
            class="rf-position"
            inputMode="numeric"
            aria-label={`Position of ${name}`}
            title="Type another number to move the row there"
            defaultValue={String(index + 1)}
            data-note={notes.length > 0 ? 'warning' : undefined}
            onChange={({ currentTarget: box }) => {
              const to = /^\d+$/.test(box.value) ? Math.min(last, Number(box.value) - 1) : -1;
              box.value = box.defaultValue;
              onMove(to, '.rf-position');
            }}
          />
        </th>
        {columns.map((column) => (
          <Cell
            key={column.from}
            cell={row.at(column.from)}
            column={column}
            label={`Row ${index + 1}, ${column.title}`}
          />
        ))}
        <td>
          <span class="rf-tools">
            {mover('up', index - 1, '↑')}
            {mover('down', index + 1, '↓')}
            <button
              type="button"
              class="rf-remove"
              aria-label={`Remove ${name}`}
              onClick={onRemove}
            >
              ×
            </button>
          </span>
        </td>
      </tr>
      {(notes.length > 0 || isBlank(row)) && (
        <tr>
          <td colSpan={columns.length + 2}>
            <ul class="rf-notes">
              {isBlank(row) && (
                <li class="rf-warning">An empty row lets every request pass that reaches it.</li>
              )}
              {notes.map(({ kind, pointer, message }, i) => (
                <li key={i} class={`rf-${kind}`}>
                  <b>{kind === 'fault' ? 'Fault' : 'Warning'}</b>{' '}
                  {columnOf(pointer) && `${columnOf(pointer)!.field}: `}
                  <Prose text={message} />
                </li>
              ))}
            </ul>
          </td>
        </tr>
      )}
    </tbody>
  );
}

function Cell({ cell, column, label }: { cell: Place; column: Column; label: string }) {
  const { from, operator, kind = usualKind(operator) } = column;
  const [text, write, { doubt, forget }] = useTyped(cell, textOf(cell, kind));
  // A number such as 1.005 is asked about once, and not again when its neighbour is edited.
  const [meant] = useState(() => new Set<string>());
  const read = (part: string) =>
    kind === 'number' &&
    (meant.has(part) || (cell.type === 'array' && cell.items.some(({ json }) => json === part)))
      ? part
      : readPart(part, kind);
  const type = (typed: string) => {
    const values = partsOf(typed, kind, operator).map(read);
    write(typed, values.find((value) => typeof value !== 'string') ?? cellOf(values as string[]));
  };
  const settle = (json: string) => {
    const parts = partsOf(text, kind, operator);
    const first = parts.findIndex((part) => typeof read(part) !== 'string');
    meant.add(json);
    type(parts.with(first, json).join(', '));
  };
  const values = valuesOf(cell);
  const held = values[0]?.type as CellKind | undefined;
  const remarks = [
    values.length > 1 && `${operator === '!=' ? 'none' : 'one'} of ${values.length}`,
    held && held !== kind && CELL_KINDS[held],
  ].filter(Boolean);
  return (
    <td>
      <input
        {...useMark(cell)}
        class={`rf-cell rf-${kind}`}
        data-cell={from}
        aria-label={label}
        placeholder="any"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        // The box then shows what the cell holds, such as `DE` without the space after it.
        onBlur={doubt ? undefined : forget}
      />
      {doubt ? (
        <WhichNumber doubt={doubt} onPick={settle} onDiscard={forget} />
      ) : (
        remarks.length > 0 && <span class="rf-help">{remarks.join(', ')}</span>
      )}
    </td>
  );
}
