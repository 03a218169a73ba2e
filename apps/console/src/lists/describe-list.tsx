// Changes a list's description, and leaves its entries alone.
import { useState } from 'preact/hooks';
import type { ListSummary } from '../answers';
import { api } from '../api';
import { refresh } from '../live';
import { showDialog } from '../ui/dialogs';
import { DialogForm } from './dialog-form';

export function askForDescription(list: ListSummary): Promise<string | undefined> {
  return showDialog<string>(`Describe “${list.name}”`, (close) => (
    <Description list={list} close={close} />
  ));
}

function Description({ list, close }: { list: ListSummary; close: (done?: string) => void }) {
  const [typed, setTyped] = useState(list.description ?? '');
  const save = async () => {
    // Read only now, so that entries which were added meanwhile are no conflict.
    const { name, type, revision } = await api.entries(list.name, { limit: 1 });
    const description = typed.trim() || undefined;
    // A declared list has no revision to expect until it is first written.
    await api.saveList({ name, type, description }, revision || undefined);
    await refresh();
    close('Saved the description.');
  };
  return (
    <DialogForm action="Save" onSubmit={save} onCancel={close}>
      <label>
        Description
        <input value={typed} onInput={(event) => setTyped(event.currentTarget.value)} />
      </label>
    </DialogForm>
  );
}
