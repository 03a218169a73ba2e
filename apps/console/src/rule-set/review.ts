// The server's faults and warnings for a draft, asked for whenever typing pauses.
import type { Issue } from 'nestjs-json-validation';
import { useMemo, useRef } from 'preact/hooks';
import { api } from '../api';
import { doubtfulNumbersIn } from '../form/written-numbers';
import { ApiError } from '../http';
import { isRecord, parseOrUndefined } from '../json-text';
import { useAnswer } from '../ui/use-answer';
import { messageOf } from '../words';
import { isFixed } from './access';
import type { Draft } from './draft';

export interface Note extends Issue {
  kind: 'fault' | 'warning';
}

export interface Review {
  /** The text that was reviewed. */
  text?: string;
  notes: Note[];
  /** Why the server could not be asked. */
  failure?: string;
}

const PAUSE_MS = 350;

const faults = (issues: Issue[]) => issues.map((issue): Note => ({ ...issue, kind: 'fault' }));

export function wordsOf({ pointer, message }: Issue): string {
  return message.startsWith('is ') ? `${pointer.split('/').at(-1)} ${message}` : message;
}

async function review(text: string): Promise<Review> {
  if (!isRecord(parseOrUndefined(text)))
    return { text, notes: faults([{ pointer: '', message: 'a rule set must be a JSON object' }]) };
  const numbers = faults(doubtfulNumbersIn(text));
  try {
    const warnings = await api.lint(text);
    return {
      text,
      notes: [...numbers, ...warnings.map((one): Note => ({ ...one, kind: 'warning' }))],
    };
  } catch (error) {
    if (error instanceof ApiError && error.issues.length > 0)
      return { text, notes: [...numbers, ...faults(error.issues)] };
    return { text, notes: numbers, failure: messageOf(error) };
  }
}

/** The last review stays until the next is in, so that notes do not flicker at each key. */
export function useReview({ state: { text, refusal, base } }: Draft): Review {
  const last = useRef<Review>({ notes: [] });
  const { value } = useAnswer(
    text,
    async () => (isFixed(base) ? { text, notes: [] } : review(text)),
    PAUSE_MS,
  );
  const refused = useMemo(
    () => refusal && { text: refusal.text, notes: faults(refusal.issues) },
    [refusal],
  );
  return (last.current = refused?.text === text ? refused : (value ?? last.current));
}
