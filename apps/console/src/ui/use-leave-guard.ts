// Asks before the user leaves a page that holds something unsaved.
import { useLayoutEffect, useRef } from 'preact/hooks';
import { guardLeaving } from '../router';
import { confirm } from './dialogs';

export function useLeaveGuard(isUnsaved: () => boolean, text: string): void {
  const latest = useRef(isUnsaved);
  latest.current = isUnsaved;
  useLayoutEffect(() => {
    const onUnload = (event: Event) => latest.current() && event.preventDefault();
    addEventListener('beforeunload', onUnload);
    const release = guardLeaving(
      async () => !latest.current() || confirm('Discard your changes?', text, 'Discard', 'danger'),
    );
    return () => {
      removeEventListener('beforeunload', onUnload);
      release();
    };
  }, [text]);
}
