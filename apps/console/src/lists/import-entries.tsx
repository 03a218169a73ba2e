// Imports a text file or a spreadsheet's column, after showing what would be read from it.
import { useMemo, useRef, useState } from 'preact/hooks';
import type { ListSummary } from '../answers';
import { api } from '../api';
import { ApiError } from '../http';
import { showDialog } from '../ui/dialogs';
import { count } from '../words';
import { addEntries, replaceEntries } from './actions';
import { DialogForm } from './dialog-form';
import { Faults } from './faults';
import { guessLayout, isExport, topOf, type Layout, type Top } from './layout';
import { countEntries, partsOf } from './list-words';
import { readFile, textOfFile } from './read-entries';
import type { Run } from './use-action';

const PREVIEWED = 5;

const revisionOf = async ({ name, size }: ListSummary) =>
  size === null ? undefined : (await api.entries(name, { limit: 1 })).revision;

export function ImportButton({
  list,
  run,
  class: kind,
}: {
  list: ListSummary;
  run: Run;
  class?: string;
}) {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <input
        ref={picker}
        type="file"
        aria-label="File to import"
        hidden
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          // Otherwise choosing the same file again would go unnoticed.
          currentTarget.value = '';
          if (file)
            void run(async () => importText(list, `“${file.name}”`, await textOfFile(file)));
        }}
      />
      <button type="button" class={kind} onClick={() => picker.current!.click()}>
        Import a file
      </button>
    </>
  );
}

/** Each line of `text` ends in a line feed. */
export async function importText(list: ListSummary, source: string, text: string) {
  const revision = await revisionOf(list);
  return showDialog<string>(`Import ${source}`, (close) => (
    <Import {...{ list, text, revision, close }} />
  ));
}

interface Props {
  list: ListSummary;
  text: string;
  revision: number | undefined;
  close: (done?: string) => void;
}

function Import({ list, text, revision, close }: Props) {
  const { type, size } = list;
  const top = useMemo(() => topOf(text), [text]);
  const [layout, setLayout] = useState(() => guessLayout(top, type));
  const [replaces, setReplaces] = useState(size === null);
  const seen = useRef(revision);
  const { entries, faults } = useMemo(
    () => readFile(text, top, layout, type),
    [text, top, layout, type],
  );
  const comments = layout.column === undefined ? text.match(/^[ \t]*#/gm)?.length : 0;

  const write = async () => {
    if (faults.length > 0)
      throw new Error('Nothing was imported. Choose another column, or mend the file.');
    if (entries.length === 0) throw new Error('Nothing was imported, since there are no entries.');
    try {
      const done = await (replaces
        ? replaceEntries(list, entries, seen.current)
        : addEntries(list, entries));
      if (done) close(done);
    } catch (error) {
      // Having been told of somebody else's change, the user may go over it.
      if (error instanceof ApiError && error.status === 412) seen.current = await revisionOf(list);
      throw error;
    }
  };
  return (
    <DialogForm action="Import" onSubmit={write} onCancel={close}>
      <LayoutChoice top={top} layout={layout} onChange={setLayout} />
      <Faults faults={faults} />
      {faults.length === 0 && (
        <section class="preview" aria-label="Preview" aria-live="polite">
          <p>
            <b>{countEntries(entries.length)}</b>
            {isExport(layout) && ', with their ends and notes'}. Repeats count once.
            {comments ? ` Skipped: ${count(comments, 'comment line')} with # in front.` : ''}
          </p>
          <pre>
            {entries
              .slice(0, PREVIEWED)
              .map((entry) => String(partsOf(entry).value).slice(0, 80))
              .join('\n')}
            {entries.length > PREVIEWED && '\n…'}
          </pre>
        </section>
      )}
      {Boolean(size) && (
        <fieldset class="places">
          <legend>The list has {countEntries(size!)}</legend>
          {[
            [
              'Add to the list',
              'An entry that is there already takes the end and note of the file.',
            ],
            ['Replace the list', 'Whatever the file does not have is removed.'],
          ].map(([title, help], index) => (
            <label key={title}>
              <input
                type="radio"
                name="way"
                checked={replaces === (index === 1)}
                onChange={() => setReplaces(index === 1)}
              />
              <span>{title}</span>
              <span class="hint">{help}</span>
            </label>
          ))}
        </fieldset>
      )}
    </DialogForm>
  );
}

function LayoutChoice(props: { top: Top; layout: Layout; onChange: (layout: Layout) => void }) {
  const { top, layout, onChange } = props;
  const { header, column } = layout;
  const width = Math.max(1, ...top.rows.map(({ cells }) => cells.length));
  const sample = top.rows.find(({ line }) => line > (header?.line ?? 0));
  const nameOf = (index: number) =>
    header?.cells[index] || `Column ${index + 1} (${sample?.cells[index] || 'empty'})`;
  return (
    <div class="side-by-side">
      <label>
        Headings
        <select
          aria-label="Headings"
          value={header ? top.rows.indexOf(header) : -1}
          onChange={({ currentTarget: { value } }) =>
            onChange({ column, header: top.rows[+value] })
          }
        >
          <option value={-1}>There are none</option>
          {top.rows.map(({ line, cells }, index) => (
            <option key={line} value={index}>
              In line {line}: {cells.join(', ').slice(0, 50)}
            </option>
          ))}
        </select>
      </label>
      <label>
        Column
        <select
          aria-label="Column"
          value={column ?? -1}
          onChange={({ currentTarget: { value } }) =>
            onChange({ header, column: +value < 0 ? undefined : +value })
          }
        >
          {Array.from({ length: width }, (_, index) => (
            <option key={index} value={index}>
              {nameOf(index).slice(0, 50)}
            </option>
          ))}
          <option value={-1}>The whole line</option>
        </select>
      </label>
    </div>
  );
}
