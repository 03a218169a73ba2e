// Runs one write at a time, and keeps what went wrong, so that its form can stay as it was typed.
import { useRef, useState } from 'preact/hooks';
import { ApiError } from '../http';
import { refresh } from '../live';
import { messageOf } from '../words';

function reasonOf(error: unknown): string {
  if (!(error instanceof ApiError)) return messageOf(error);
  if (error.status === 412)
    return 'Somebody else has changed it meanwhile. Look at their change, and try again.';
  return error.issues[0]?.message ?? error.message;
}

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
