// A rule set being worked on: its text, and the stored revision that it was made from.
import type { Issue, RuleSet } from 'nestjs-json-validation';
import type { Mode, Stored } from '../answers';
import { childOf, insert, replace, treeOf } from '../form/text-edits';
import { ApiError } from '../http';
import { format, isRecord, parseOrUndefined } from '../json-text';
import { Store } from '../store';
import { messageOf } from '../words';
import { UndoStack } from './undo-stack';

export interface Base {
  name: string;
  revision: number;
  mode: Mode;
  text: string;
}

interface State {
  text: string;
  /** Undefined while nothing is stored. */
  base?: Base;
  notice?: { message: string; isBad?: boolean };
  /** The faults of a refused save hold for as long as its text does. Only these include failed tests. */
  refusal?: { text: string; issues: Issue[] };
  isBusy?: boolean;
}

/** The parts of the page whose boxes write to the draft. */
export const DRAFT_BOXES = '.draft, .test';

export function baseOf(name: string, { ruleSet, revision }: Stored, text = format(ruleSet)): Base {
  return { name, revision, mode: ruleSet.mode ?? 'enforce', text };
}

function withMember(text: string, key: string, value: unknown): string {
  const [root, json] = [treeOf(text), format(value, '  ')];
  const old = childOf(root, key);
  return old ? replace(text, old, json) : insert(text, root, [`"${key}": ${json}`]);
}

/** The box that is being typed in. In a list's box, each value is a step of its own. */
function boxInUse(): Element | undefined {
  const focused = document.activeElement;
  const isText = focused?.matches(
    'input:not([type=checkbox], .rf-values *), textarea, [role=textbox]',
  );
  return isText ? focused! : undefined;
}

export class Draft extends Store<State> {
  readonly steps = new UndoStack();
  /** Stands for the event being handled. One click may write several times, and is still one step. */
  private cause: object | undefined;

  readonly type = (text: string): void => {
    if (text === this.state.text) return;
    this.cause ??= boxInUse() ?? {};
    queueMicrotask(() => (this.cause = undefined));
    this.steps.record(this.state.text, text, this.cause);
    this.set({ text, notice: undefined });
  };

  step(way: 'undo' | 'redo'): void {
    const text = this.steps.step(way, this.state.text);
    if (text !== undefined) this.set({ text, notice: undefined });
  }

  get isDirty(): boolean {
    return this.state.text !== this.state.base?.text;
  }

  /** Undefined while the text is no JSON object. Its members may still be anything. */
  get value(): RuleSet | undefined {
    const value = parseOrUndefined(this.state.text);
    return isRecord(value) ? (value as unknown as RuleSet) : undefined;
  }

  read(): RuleSet {
    const { value } = this;
    if (value) return value;
    throw new Error('The draft is not a JSON object. The fault is marked in the JSON tab.');
  }

  /** Sets one member, and leaves the rest of the text as it was typed. */
  put<Key extends keyof RuleSet>(key: Key, value: RuleSet[Key]): void {
    this.read();
    this.type(withMember(this.state.text, key, value));
  }

  /** A member of the stored rule set was changed, which no undo of an edit should take back. */
  follow<Key extends keyof RuleSet>(key: Key, next: (ruleSet: RuleSet) => RuleSet[Key]): void {
    const changed = (text: string) => {
      const value = parseOrUndefined(text);
      return isRecord(value) ? withMember(text, key, next(value as unknown as RuleSet)) : text;
    };
    const text = changed(this.state.text);
    this.steps.rewrite(changed, text);
    this.set({ text });
  }

  followMode(mode: Mode): void {
    this.follow('mode', () => mode);
  }

  load(name: string, stored: Stored, message: string): void {
    const base = baseOf(name, stored);
    if (base.text !== this.state.text) this.steps.record(this.state.text, base.text);
    this.set({ base, text: base.text, notice: { message } });
  }

  /** Runs one action at a time, and shows what goes wrong. */
  async attempt(action: () => Promise<void> | void): Promise<void> {
    if (this.state.isBusy) return;
    this.steps.endStep();
    this.set({ isBusy: true });
    try {
      await action();
    } catch (error) {
      const [issue] = error instanceof ApiError ? error.issues : [];
      const message = issue ? `Not saved. ${issue.pointer}: ${issue.message}` : messageOf(error);
      this.set({ notice: { message, isBad: true } });
    } finally {
      this.set({ isBusy: false });
    }
  }
}
