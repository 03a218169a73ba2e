// Asks for a new list's name and type, and stores it. It is a dialog, so that a draft can stay open.
import type { ListEntry, ListType } from 'nestjs-json-validation';
import { useState } from 'preact/hooks';
import { api } from '../api';
import { ApiError } from '../http';
import { refresh } from '../live';
import { showDialog } from '../ui/dialogs';
import { DialogForm } from './dialog-form';
import { countEntries, TYPE_WORDS } from './list-words';

interface Start {
  entries: readonly ListEntry[];
  /** Those that the entries fit. */
  types: readonly ListType[];
}

const EMPTY: Start = { entries: [], types: Object.keys(TYPE_WORDS) as ListType[] };

/** Gives the name of the list, if one was made. */
export function askForNewList(start = EMPTY): Promise<string | undefined> {
  return showDialog<string>('New list', (close) => <NewList {...start} close={close} />);
}

function NewList({ entries, types, close }: Start & { close: (name?: string) => void }) {
  const [typed, setTyped] = useState('');
  const [description, setDescription] = useState('');
  const [type, setType] = useState(types.length === 1 ? types[0] : undefined);
  const create = async () => {
    const name = typed.trim();
    if (/^\.{0,2}$/.test(name)) throw new Error('The list needs a name.');
    const list = { name, type: type!, description: description.trim() || undefined, entries };
    await api.saveList(list, 0).catch((error: unknown) => {
      const isTaken = error instanceof ApiError && [409, 412].includes(error.status);
      throw isTaken ? new Error(`Another list is named “${name}”. Choose another name.`) : error;
    });
    await refresh();
    close(name);
  };
  return (
    <DialogForm action="Create list" onSubmit={create} onCancel={close}>
      {entries.length > 0 && (
        <p>
          It starts with {countEntries(entries.length)} from your draft. Its type says how they are
          compared from then on, and a value of another type counts against the request.
        </p>
      )}
      <label>
        Name
        <input
          required
          maxLength={100}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <fieldset class="places">
        <legend>What does it hold?</legend>
        {types.map((one) => (
          <label key={one}>
            <input
              type="radio"
              name="type"
              required
              checked={type === one}
              onChange={() => setType(one)}
            />
            <span>{TYPE_WORDS[one].title}</span>
            <span class="hint">{TYPE_WORDS[one].help}</span>
          </label>
        ))}
      </fieldset>
      <label>
        Description
        <input
          placeholder="optional"
          value={description}
          onInput={(event) => setDescription(event.currentTarget.value)}
        />
      </label>
    </DialogForm>
  );
}
