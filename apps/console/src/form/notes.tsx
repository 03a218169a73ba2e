// Faults and warnings: each is told under the nearest condition, and marks its own control.

import { useContext } from 'preact/hooks';
import { FormContext, type Note } from './context';
import type { Place } from './place';
import { labelOf } from './wording';

const MOST = 10;

/** Every new condition has these faults, so they are put as what to do next. */
const UNFINISHED: [fault: RegExp, todo: string][] = [
  [/a path cannot be empty$/, 'Choose a field.'],
  [/^needs `value` or `valuePath`$/, 'Enter a value.'],
  [/^needs `values` or `valuesPath`$/, 'Add at least one value.'],
];

function isWithin(pointer: string, outer: string): boolean {
  return pointer === outer || pointer.startsWith(`${outer}/`);
}

/** The attributes that mark a control at which a note points. */
export function useMark({ pointer }: Place): { 'aria-invalid'?: true; 'data-note'?: string } {
  const here = useContext(FormContext).notes.filter((note) => isWithin(note.pointer, pointer));
  if (here.some(({ kind }) => kind === 'fault')) return { 'aria-invalid': true };
  return here.length > 0 ? { 'data-note': 'warning' } : {};
}

/** The notes on a place and inside it, less those on `except`, which tell their own. */
export function Notes({ place, except = [] }: { place: Place; except?: Place[] | 'inside' }) {
  const notes = useContext(FormContext).notes.filter(({ pointer }) =>
    except === 'inside'
      ? pointer === place.pointer
      : isWithin(pointer, place.pointer) && !except.some((one) => isWithin(pointer, one.pointer)),
  );
  if (notes.length === 0) return null;
  const where = ({ pointer }: Note) =>
    pointer
      .slice(place.pointer.length)
      .split('/')
      .slice(1)
      .map((key) => (/^\d+$/.test(key) ? Number(key) + 1 : key === 'id' ? 'Check' : labelOf(key)))
      .join(' › ');
  return (
    <ul class="rf-notes">
      {notes.slice(0, MOST).map((note, i) => {
        const todo = UNFINISHED.find(([pattern]) => pattern.test(note.message))?.[1];
        if (todo)
          return (
            <li key={i} class="rf-todo">
              {todo}
            </li>
          );
        return (
          <li key={i} class={`rf-${note.kind}`}>
            <b>{note.kind === 'fault' ? 'Fault' : 'Warning'}</b> {where(note) && `${where(note)}: `}
            <Prose text={note.message} />
          </li>
        );
      })}
      {notes.length > MOST && <li>and {notes.length - MOST} more</li>}
    </ul>
  );
}

/** The server puts names between backticks. */
export function Prose({ text }: { text: string }) {
  return (
    <>{text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part))}</>
  );
}
