// What stands in for a page or a list that has nothing to show.
import type { ComponentChildren } from 'preact';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="welcome">
      <h2>{title}</h2>
      {children}
    </div>
  );
}
