type Child = Node | string | false | undefined;
type Attributes = Record<string, string | boolean | undefined | ((event: never) => unknown)>;

/** Makes an element. Strings become text nodes: nothing in the console ever parses HTML. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function')
      element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : value);
  }
  return fill(element, ...children);
}

export function fill<T extends HTMLElement>(element: T, ...children: Child[]): T {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function button(
  label: string,
  onclick: () => unknown,
  kind?: 'primary' | 'danger',
): HTMLButtonElement {
  return h('button', { type: 'button', class: kind, onclick }, label);
}

export function badge(text: string, kind = text): HTMLElement {
  return h('span', { class: `badge ${kind}` }, text);
}

export function count(value: number, noun: string): string {
  return `${value.toLocaleString()} ${noun}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
