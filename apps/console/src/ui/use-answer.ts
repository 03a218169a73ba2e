// Hooks that wait for the server, and never show an answer to an earlier question.
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../words';

export interface Answer<T> {
  value?: T;
  failure?: string;
}

const settle = <T>(pending: Promise<T>): Promise<Answer<T>> =>
  pending.then(
    (value) => ({ value }),
    (error: unknown) => ({ failure: messageOf(error) }),
  );

/** Asks whenever `key` changes, once it has stayed the same for `delay` milliseconds. */
export function useAnswer<T>(key: string, ask: () => Promise<T>, delay = 0): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T> & { key?: string }>({});
  const latest = useRef(ask);
  latest.current = ask;
  useEffect(() => {
    let isWanted = true;
    const timer = setTimeout(async () => {
      const settled = await settle(latest.current());
      if (isWanted) setAnswer({ ...settled, key });
    }, delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key, delay]);
  return answer.key === key ? answer : {};
}

/** Asks when `run` is called. The answer is withdrawn as soon as `key` changes. */
export function useTrial<T>(key: string, ask: () => Promise<T>) {
  const [answer, setAnswer] = useState<Answer<T> & { key?: string }>({});
  const runs = useRef(0);
  const run = async () => {
    const mine = ++runs.current;
    const settled = await settle(ask());
    if (mine === runs.current) setAnswer({ ...settled, key });
  };
  const current: Answer<T> = answer.key === key ? answer : {};
  return { ...current, isOutdated: answer.key !== undefined && answer.key !== key, run };
}

/** Reads a list in pages of `size`, each of which starts after the last item so far. */
export function usePages<T>(key: string, size: number, ask: (last?: T) => Promise<T[]>) {
  const first = useAnswer(key, () => ask());
  const [later, setLater] = useState<{ after?: T[]; pages: T[][]; failure?: string }>({
    pages: [],
  });
  const rest = later.after === first.value ? later : { pages: [], failure: undefined };
  const pages = first.value && [first.value, ...rest.pages];
  const items = pages?.flat();
  const more = async () => {
    const { value, failure } = await settle(ask(items?.at(-1)));
    setLater({ after: first.value, pages: value ? [...rest.pages, value] : rest.pages, failure });
  };
  const hasMore = pages?.at(-1)?.length === size;
  return { items, failure: first.failure ?? rest.failure, hasMore, more };
}
