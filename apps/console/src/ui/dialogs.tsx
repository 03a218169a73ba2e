// Modal dialogs that an action can await.
import { render, type ComponentChildren } from 'preact';
import { markFocus } from './return-focus';

type Kind = 'primary' | 'danger';
type Choice<T> = readonly [label: string, value: T, kind?: Kind];

/** Gives what `close` was called with, or undefined after Escape. */
export function showDialog<T>(
  title: string,
  content: (close: (value?: T) => void) => ComponentChildren,
): Promise<T | undefined> {
  const returnFocus = markFocus();
  const dialog = document.body.appendChild(document.createElement('dialog'));
  dialog.ariaLabel = title;
  return new Promise((resolve) => {
    const close = (value?: T) => {
      if (!dialog.isConnected) return;
      dialog.close();
      render(null, dialog);
      dialog.remove();
      returnFocus();
      resolve(value);
    };
    dialog.addEventListener('close', () => close());
    render([<h2 key="title">{title}</h2>, content(close)], dialog);
    dialog.showModal();
  });
}

/** Gives undefined if the user cancels. Cancelling has the focus, so Enter destroys nothing. */
export function choose<T>(
  title: string,
  content: ComponentChildren,
  choices: readonly Choice<T>[],
  cancel = 'Cancel',
): Promise<T | undefined> {
  return showDialog<T>(title, (close) => (
    <>
      {typeof content === 'string' ? <p>{content}</p> : content}
      <div class="actions">
        <button autofocus onClick={() => close()}>
          {cancel}
        </button>
        {choices.map(([label, value, kind]) => (
          <button key={label} class={kind} onClick={() => close(value)}>
            {label}
          </button>
        ))}
      </div>
    </>
  ));
}

export async function confirm(
  title: string,
  content: ComponentChildren,
  action: string,
  kind: Kind = 'primary',
): Promise<boolean> {
  return (await choose(title, content, [[action, true, kind]])) ?? false;
}
