// Adds entries that are typed or pasted.
import { useState } from 'preact/hooks';
import { withLineFeeds } from '../../../../libs/json-validation/src/base/text/read-csv';
import type { ListSummary } from '../answers';
import { useLeaveGuard } from '../ui/use-leave-guard';
import { addEntries } from './actions';
import { Faults } from './faults';
import { importText } from './import-entries';
import { Lifetime, termsOf, untilOf } from './lifetime';
import { entryOf, partsOf } from './list-words';
import { readTyped } from './read-entries';
import { NumberDoubt, numbersIn } from './typed-number';
import type { Run } from './use-action';

export function AddEntries({ list, run }: { list: ListSummary; run: Run }) {
  const [text, setText] = useState('');
  const [terms, setTerms] = useState(termsOf('always'));
  const [faults, setFaults] = useState<string[]>([]);
  const isNumbers = list.type === 'number';
  useLeaveGuard(() => text.trim() !== '', 'The entries that you typed are not added yet.');

  const add = async () => {
    const read = isNumbers ? { entries: numbersIn(text), faults: [] } : readTyped(text, list.type);
    setFaults(read.faults);
    if (read.faults.length > 0) throw new Error('Nothing was added.');
    if (read.entries.length === 0) throw new Error('Type or paste an entry first.');
    const [until, note] = [untilOf(terms), terms.note.trim()];
    const entries = read.entries.map((entry) => entryOf(partsOf(entry).value, until, note));
    const done = await addEntries(list, entries);
    if (done) {
      setText((now) => (now === text ? '' : now));
      setTerms(termsOf('always'));
    }
    return done;
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    void run(add);
  };
  const onPaste = (event: ClipboardEvent) => {
    const pasted = event.clipboardData?.getData('text') ?? '';
    if (!/\S\t+\S/.test(pasted)) return;
    event.preventDefault();
    void run(() => importText(list, 'the pasted cells', withLineFeeds(pasted)));
  };
  return (
    <form class="card stack add-entries" onSubmit={onSubmit}>
      <label>
        New entries
        <textarea
          rows={3}
          aria-label="New entries"
          placeholder="One on each line. You can paste a column of a spreadsheet."
          spellcheck={false}
          value={text}
          onPaste={onPaste}
          onInput={(event) => {
            setText(event.currentTarget.value);
            setFaults([]);
          }}
        />
      </label>
      {isNumbers && <NumberDoubt text={text} onChange={setText} />}
      <Faults faults={faults} />
      <Lifetime terms={terms} onChange={setTerms} />
      <button class="primary">Add</button>
    </form>
  );
}
