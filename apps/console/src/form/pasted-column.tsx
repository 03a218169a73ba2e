// The values for a list, from pasted cells. Of several columns, the user chooses one.

import { useState } from 'preact/hooks';
import { withoutFormula } from '../../../../libs/json-validation/src/base/text/cell-values';
import { choose, showDialog } from '../ui/dialogs';
import { count, messageOf } from '../words';
import { readValue } from './literals';
import { pastedRows } from './pasted-cells';

type Rows = (readonly string[])[];

/** Gives nothing if the user cancels. */
export async function pastedColumn(text: string): Promise<string[]> {
  let rows: Rows;
  try {
    rows = pastedRows(text);
  } catch (error) {
    await choose(
      'Nothing was pasted',
      `The cells cannot be read: ${messageOf(error)}.`,
      [],
      'Close',
    );
    return [];
  }
  const isWide = rows.some((cells) => cells.length > 1);
  const columns = isWide ? rows : asCsv(text, rows.flat());
  const cells = columns
    ? await showDialog<string[]>('Which column holds the values?', (close) => (
        <Columns rows={columns} whole={rows} isWide={isWide} onDone={close} />
      ))
    : rows.flat();
  return (cells ?? []).map(withoutFormula).filter(Boolean);
}

/** The lines of a CSV file have the same number of cells, and are not numbers such as `1,5`. */
function asCsv(text: string, lines: string[]): Rows | undefined {
  if (lines.length < 2 || lines.some((line) => typeof readValue(line, undefined) !== 'string'))
    return undefined;
  for (const separator of [';', ',']) {
    try {
      const rows = pastedRows(text, separator);
      if (rows.every(({ length }) => length > 1 && length === rows[0]!.length)) return rows;
    } catch {
      // Its quotes do not fit this separator.
    }
  }
  return undefined;
}

interface Props {
  rows: Rows;
  /** The rows as they were pasted, for those who want all of them. */
  whole: Rows;
  isWide: boolean;
  onDone: (cells?: string[]) => void;
}

function Columns({ rows, whole, isWide, onDone }: Props) {
  const [chosen, setChosen] = useState<number>();
  const [hasHeading, setHeading] = useState(false);
  const below = (all: Rows) => all.slice(hasHeading ? 1 : 0);
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  const choices = Array.from({ length: width }, (_, i) => ({
    name: (hasHeading && rows[0]![i]) || `Column ${i + 1}`,
    cells: below(rows).flatMap((cells) => cells[i] || []),
  }));
  choices.push({
    name: isWide ? 'All cells' : 'Whole lines',
    cells: below(whole).flat().filter(Boolean),
  });
  const cells = choices[chosen ?? -1]?.cells;
  const onSubmit = (event: Event) => {
    event.preventDefault();
    onDone(cells);
  };
  return (
    <form class="stack" onSubmit={onSubmit}>
      <fieldset class="places" aria-label="Column">
        {choices.map(({ name, cells: some }, i) => (
          <label key={i}>
            <input
              type="radio"
              name="column"
              required
              checked={chosen === i}
              onChange={() => setChosen(i)}
            />
            <span>{name}</span>
            <span class="hint">
              {some.slice(0, 4).join(' · ').slice(0, 120)}
              {some.length > 4 && ' …'}
            </span>
          </label>
        ))}
      </fieldset>
      <label class="tick">
        <input type="checkbox" checked={hasHeading} onChange={() => setHeading(!hasHeading)} />
        The first row is a heading
      </label>
      <div class="actions">
        <button type="button" onClick={() => onDone()}>
          Cancel
        </button>
        <button class="primary">Add {cells ? count(cells.length, 'value') : 'values'}</button>
      </div>
    </form>
  );
}
