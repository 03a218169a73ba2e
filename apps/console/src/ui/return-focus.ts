// Keeps the keyboard's place across a dialog, whose action often removes the button that opened it.

/** The element that last had the focus, and those around it. It loses the focus when it is disabled. */
let trail: HTMLElement[] = [];

function trailOf(element: HTMLElement | null): HTMLElement[] {
  return element && element !== document.body ? [element, ...trailOf(element.parentElement)] : [];
}

addEventListener('focusin', ({ target }) => {
  if (target instanceof HTMLElement) trail = trailOf(target);
});

/** Call it before a dialog opens, and what it gives once the dialog has closed. */
export function markFocus(): () => void {
  const [opener, ...around] = trail;
  const refocus = () => {
    if (document.activeElement !== document.body) return;
    opener?.focus();
    for (const part of [...around, document.querySelector('main')]) {
      if (document.activeElement !== document.body) return;
      if (!part?.checkVisibility()) continue;
      const target = part.querySelector<HTMLElement>('h1') ?? part;
      if (target.tabIndex < 0) target.tabIndex = -1;
      target.focus();
    }
  };
  return () => {
    refocus();
    // The action has yet to run. It is watched until the user goes on.
    const observer = new MutationObserver(refocus);
    observer.observe(document.body, {
      childList: true,
      subtree: true,
      attributeFilter: ['disabled', 'hidden'],
    });
    for (const type of ['pointerdown', 'keydown'])
      addEventListener(type, () => observer.disconnect(), { once: true, capture: true });
  };
}
