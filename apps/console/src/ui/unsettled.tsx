// A box may show text that is not in the draft, because it is invalid or could mean two things.
// Its control then draws an <Unsettled>, and whatever would use or hide the box stops there.

import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Store, useStore } from '../store';
import './unsettled.css';

/** A part of the page: an element, or a selector. */
type Part = Element | string;

const BOX = 'input, textarea, [role=textbox]';
const shown = new Store<{ notes: readonly HTMLElement[] }>({ notes: [] });

export interface UnsettledProps {
  /** What is wrong, as a sentence. */
  why: string;
  /** Finds the box, unless it is the nearest one before this note. */
  box?: () => HTMLElement | null | undefined;
  /** Unseen until it stops something, for text that is most likely still being typed. */
  isQuiet?: boolean;
  /** Drops the text. Undo does this before it goes back in the draft. */
  onDiscard?: () => void;
  /** Buttons that settle it. */
  children?: ComponentChildren;
}

const given = new WeakMap<HTMLElement, UnsettledProps>();

export function Unsettled(props: UnsettledProps) {
  const { why, isQuiet, children } = props;
  const ref = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => void given.set(ref.current!, props));
  useLayoutEffect(() => {
    const note = ref.current!;
    shown.set({ notes: [...shown.state.notes, note] });
    return () => shown.set({ notes: shown.state.notes.filter((one) => one !== note) });
  }, []);
  return (
    // The button that settles it goes with the note, so the focus moves on first.
    <span class={isQuiet ? 'unsettled quiet' : 'unsettled'} ref={ref} onClickCapture={onAnswer}>
      <span role="status">{why}</span>
      {children}
    </span>
  );
}

function onAnswer({ target, currentTarget }: Event): void {
  if (target instanceof HTMLButtonElement) boxOf(currentTarget as HTMLElement)?.focus();
}

function boxOf(note: HTMLElement): HTMLElement | undefined {
  const named = given.get(note)?.box?.();
  if (named) return named;
  const isBefore = (box: Node) =>
    note.compareDocumentPosition(box) === Node.DOCUMENT_POSITION_PRECEDING;
  return [...document.querySelectorAll<HTMLElement>(BOX)].findLast(isBefore);
}

function notesIn(part: Part): HTMLElement[] {
  return shown.state.notes.filter((note) =>
    typeof part === 'string' ? note.closest(part) : part.contains(note),
  );
}

function describe(note: HTMLElement): string {
  const where = [note.closest('[role=group]')?.ariaLabel, boxOf(note)?.ariaLabel].filter(Boolean);
  return `${where.length > 0 ? `${where.join(', ')}: ` : ''}${note.firstChild!.textContent}`;
}

function reveal(note: HTMLElement): void {
  note.dataset.stopped = '';
  for (let at: HTMLElement | null = note; at; at = at.parentElement) {
    if (at instanceof HTMLDetailsElement) at.open = true;
    if (!at.hidden || at.role !== 'tabpanel') continue;
    for (const tab of document.querySelectorAll<HTMLElement>('[role=tab]'))
      if (tab.textContent === at.ariaLabel) tab.click();
  }
  const focus = () => (boxOf(note) ?? note.querySelector('button'))?.focus();
  if (note.checkVisibility()) focus();
  else setTimeout(focus);
}

/** Where and what the first unsettled text in a part of the page is. */
export function unsettledIn(part: Part = 'body'): string | undefined {
  const [note] = notesIn(part);
  return note && describe(note);
}

export function useUnsettled(part: Part): string | undefined {
  useStore(shown);
  return unsettledIn(part);
}

/** Ask before hiding a part of the page. If the answer is no, the user has been shown why. */
export function isSettled(part: Part = 'body'): boolean {
  const [note] = notesIn(part);
  if (note) reveal(note);
  return !note;
}

/** Call before saving or trying. `outcome` starts the error's message, such as "Not saved." */
export function requireSettled(outcome: string, part: Part = 'body'): void {
  if (!isSettled(part)) throw new Error(`${outcome} ${unsettledIn(part)}`);
}

/** Drops the newest unsettled text in a part of the page. False if there is none to drop. */
export function discardUnsettled(part: Part): boolean {
  const discards = notesIn(part).flatMap((note) => given.get(note)?.onDiscard ?? []);
  discards.at(-1)?.();
  return discards.length > 0;
}
