import { button, h } from './dom';

type Choice<T> = readonly [label: string, value: T, kind?: 'primary' | 'danger'];

function show(
  title: string,
  ...content: (Node | string)[]
): { dialog: HTMLDialogElement; closed: Promise<unknown> } {
  const dialog = h('dialog', { 'aria-label': title }, h('h2', {}, title), ...content);
  const closed = new Promise((resolve) => dialog.addEventListener('close', resolve)).then(() =>
    dialog.remove(),
  );
  document.body.append(dialog);
  dialog.showModal();
  return { dialog, closed };
}

/** Gives undefined if the user cancels. Cancelling has the focus, so Enter destroys nothing. */
export async function choose<T>(
  title: string,
  content: Node | string,
  choices: readonly Choice<T>[],
  cancel = 'Cancel',
): Promise<T | undefined> {
  let chosen: T | undefined;
  const pick = (value?: T) => () => {
    chosen = value;
    dialog.close();
  };
  const first = button(cancel, pick());
  const actions = h(
    'div',
    { class: 'actions' },
    first,
    ...choices.map(([label, value, kind]) => button(label, pick(value), kind)),
  );
  const { dialog, closed } = show(
    title,
    typeof content === 'string' ? h('p', {}, content) : content,
    actions,
  );
  first.focus();
  await closed;
  return chosen;
}

export async function confirm(
  title: string,
  text: string,
  action: string,
  kind: 'primary' | 'danger' = 'danger',
): Promise<boolean> {
  return (await choose(title, text, [[action, true, kind]])) ?? false;
}

export async function askToken(wasWrong: boolean): Promise<string | undefined> {
  let token: string | undefined;
  const input = h('input', {
    type: 'password',
    required: true,
    pattern: '[ -~]+',
    autocomplete: 'off',
    autofocus: true,
  });
  const onsubmit = (event: Event) => {
    event.preventDefault();
    token = input.value.trim();
    dialog.close();
  };
  const form = h(
    'form',
    { onsubmit },
    h(
      'p',
      { class: wasWrong ? 'bad' : undefined },
      wasWrong
        ? 'That token was not accepted.'
        : 'This API needs its admin token. It is kept until you close this tab.',
    ),
    h('label', {}, 'Token', input),
    h('div', { class: 'actions' }, h('button', { class: 'primary' }, 'Sign in')),
  );
  const { dialog, closed } = show('Sign in', form);
  await closed;
  return token;
}
