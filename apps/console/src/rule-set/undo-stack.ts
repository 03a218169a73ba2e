// The texts that a draft had, for undo and redo.

const MOST_STEPS = 200;
const PAUSE_MS = 2000;

export class UndoStack {
  private past: string[] = [];
  private future: string[] = [];
  private typing: { box: unknown; at: number } | undefined;

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** What is typed into one box without a pause is one step. */
  record(before: string, after: string, box?: unknown, at = Date.now()): void {
    const goesOn = box && this.typing?.box === box && at - this.typing.at < PAUSE_MS;
    if (!goesOn) this.past = [...this.past.slice(1 - MOST_STEPS), before];
    this.future = [];
    this.typing = { box, at };
    // Typing that ends where it began is no step.
    if (this.past.at(-1) !== after) return;
    this.past.pop();
    this.endStep();
  }

  endStep(): void {
    this.typing = undefined;
  }

  /** Gives the text to show in place of `now`, if there is one. */
  step(way: 'undo' | 'redo', now: string): string | undefined {
    const [from, to] = way === 'undo' ? [this.past, this.future] : [this.future, this.past];
    this.endStep();
    if (from.length > 0) to.push(now);
    return from.pop();
  }

  /** Makes a change in every step, so that no undo takes it back. */
  rewrite(change: (text: string) => string, now: string): void {
    const rewritten = (texts: string[]) =>
      texts.map(change).filter((text, i, all) => text !== (all[i + 1] ?? now));
    [this.past, this.future] = [rewritten(this.past), rewritten(this.future)];
  }
}
