// Runs one write at a time, and keeps what went wrong, so that its form can stay as it was typed.
import { useRef, useState } from 'preact/hooks';
import { refresh } from '../live';
import { reasonOf } from './list-words';

export function useAction() {
  const [state, setState] = useState<{ isBusy?: boolean; done?: string; failure?: string }>({});
  const isRunning = useRef(false);
  /** The action gives what it has done, as a sentence. */
  const run = async (action: () => Promise<string | void>) => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      setState({ done: (await action()) ?? undefined });
    } catch (error) {
      setState({ failure: reasonOf(error) });
      void refresh();
    } finally {
      isRunning.current = false;
    }
  };
  return { ...state, run };
}

export type Run = ReturnType<typeof useAction>['run'];
