// Ctrl (or Command) and a key, anywhere on the page but in a dialog.
import { useLayoutEffect } from 'preact/hooks';

export function useShortcut(key: string, action: () => unknown): void {
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent) => {
      if (!(event.ctrlKey || event.metaKey) || event.key !== key) return;
      event.preventDefault();
      if (!document.querySelector('dialog[open]')) action();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
}
