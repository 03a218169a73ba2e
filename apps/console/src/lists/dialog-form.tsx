// The form in a dialog that writes. It stays open, with all that was typed, if the write fails.
import type { ComponentChildren } from 'preact';
import { Waiting } from '../ui/waiting';
import { useAction } from './use-action';

interface Props {
  action: string;
  onSubmit: () => Promise<void>;
  onCancel: () => void;
  children: ComponentChildren;
}

export function DialogForm({ action, onSubmit, onCancel, children }: Props) {
  const { isBusy, failure, run } = useAction();
  const submit = (event: Event) => {
    event.preventDefault();
    void run(onSubmit);
  };
  return (
    <form class="stack dialog-form" aria-busy={isBusy} onSubmit={submit}>
      {children}
      {failure && <Waiting failure={failure} />}
      <div class="actions">
        <button type="button" onClick={() => onCancel()}>
          Cancel
        </button>
        <button class="primary">{action}</button>
      </div>
    </form>
  );
}
