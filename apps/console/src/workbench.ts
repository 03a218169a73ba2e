import type { RuleSet } from 'nestjs-json-validation';
import { api, ApiError, type Stored } from './api';
import { resolveConflict } from './conflict';
import { confirm } from './dialogs';
import { button, fill, h, messageOf } from './dom';
import { Editor } from './editor';
import { HistoryPanel } from './history-panel';
import { format, isRecord, parseOrUndefined } from './json-text';
import type { SchemaGuide } from './schema';
import { TryPanel } from './try-panel';

const MODES = {
  audit: 'report payloads and refuse none',
  enforce: 'refuse payloads that break it',
  off: 'check nothing',
};
const TEMPLATE = format({
  name: 'Large orders',
  description: 'An order over 1000 needs an approver',
  mode: 'audit',
  matchers: [{ id: 'field-compare-matcher', jsonPath: '$.total', operator: '>', value: 1000 }],
  rules: [{ id: 'field-not-empty-rule', jsonPath: '$.approvedBy' }],
});

/** One rule set being worked on: its draft, and all that can be done with it. */
export class Workbench {
  readonly element: HTMLElement;
  private readonly title = h('h2');
  private readonly state = h('span', { class: 'hint' });
  private readonly notice = h('p', { class: 'notice', role: 'status' });
  private readonly modes = Object.keys(MODES).map((mode) =>
    button(mode, () => this.attempt(() => this.setMode(mode as keyof typeof MODES))),
  );
  private readonly deleteButton = button('Delete', () => this.attempt(() => this.remove()));
  private readonly editor: Editor;
  private readonly tryPanel = new TryPanel({
    read: () => this.draft(),
    addTest: (test) => this.edit(({ tests = [] }) => ({ tests: [...tests, test] })),
  });
  private readonly history = new HistoryPanel(
    (revision) => void this.attempt(() => this.rollback(revision)),
  );
  private readonly tabs = [
    button('Try it', () => this.showTab(0)),
    button('History', () => this.showTab(1)),
  ];
  /** What the draft was made from. A new one has no name, and revision 0. */
  private base: { name?: string; revision: number; text: string } = { revision: 0, text: '' };
  private busy = false;

  /** `onChange` hears which stored rule set is open, after every write too. */
  constructor(
    guide: SchemaGuide,
    private readonly onChange: (name: string | undefined) => void,
  ) {
    this.editor = new Editor(guide, () => {
      this.tryPanel.outdate();
      this.say('');
      this.refresh();
    });
    const save = () => this.attempt(() => this.save());
    const modes = h(
      'div',
      { class: 'segments', role: 'group', 'aria-label': 'Mode' },
      ...this.modes,
    );
    this.element = h(
      'main',
      { hidden: true },
      h(
        'div',
        { class: 'bar toolbar' },
        h('div', { class: 'title' }, this.title, this.state),
        modes,
        this.deleteButton,
        button('Save', save, 'primary'),
      ),
      this.notice,
      h(
        'div',
        { class: 'columns' },
        this.editor.element,
        h(
          'aside',
          {},
          h('div', { class: 'tabs' }, ...this.tabs),
          this.tryPanel.element,
          this.history.element,
        ),
      ),
    );
    addEventListener('keydown', (event) => {
      if (
        !(event.ctrlKey || event.metaKey) ||
        !['s', 'Enter'].includes(event.key) ||
        this.element.hidden ||
        document.querySelector('dialog')
      )
        return;
      event.preventDefault();
      if (event.key === 's') return void save();
      this.showTab(0);
      void this.tryPanel.run();
    });
    addEventListener('beforeunload', (event) => this.isDirty && event.preventDefault());
    this.showTab(0);
  }

  /** Without a name, starts a new rule set. */
  open(name?: string): Promise<void> {
    return this.attempt(async () => {
      if (!(await this.mayDiscard())) return;
      const stored = name === undefined ? undefined : await api.get(name);
      this.editor.open(stored ? format(stored.ruleSet) : TEMPLATE);
      this.tryPanel.clear();
      this.element.hidden = false;
      this.rebase(name, stored?.revision ?? 0, this.editor.text, '');
      if (!stored) this.editor.focus();
    });
  }

  private get isDirty(): boolean {
    return !this.element.hidden && this.editor.text !== this.base.text;
  }

  private async mayDiscard(): Promise<boolean> {
    return (
      !this.isDirty ||
      confirm('Discard your changes?', 'The draft has changes that are not saved.', 'Discard')
    );
  }

  private draft(): RuleSet {
    const draft = parseOrUndefined(this.editor.text);
    if (!isRecord(draft))
      throw new Error('The draft is not a JSON object. The fault is marked in the editor.');
    return draft as unknown as RuleSet;
  }

  private edit(change: (draft: RuleSet) => Partial<RuleSet>): void {
    const draft = this.draft();
    this.editor.text = format({ ...draft, ...change(draft) });
  }

  private async save(overRevision?: number): Promise<void> {
    const { name } = this.draft();
    if (typeof name !== 'string' || /^\.{0,2}$/.test(name))
      throw new Error('The draft needs a name.');
    const { text } = this.editor;
    const { base } = this;
    const isSame = name === base.name;
    try {
      const { revision } = await api.save(name, text, overRevision ?? (isSame ? base.revision : 0));
      const other = isSame || base.name === undefined ? '' : ` “${base.name}” is still there.`;
      this.rebase(name, revision, text, `Saved as revision ${revision}.${other}`);
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== 412) throw error;
      const resolution = await resolveConflict(name, isSame ? base.text : text);
      if (resolution?.take === 'mine') await this.save(resolution.revision);
      else if (resolution)
        this.load(
          name,
          await api.get(name),
          'Loaded the other change. Undo in the editor brings your draft back.',
        );
    }
  }

  private async setMode(mode: keyof typeof MODES): Promise<void> {
    if ((this.draft().mode ?? 'enforce') === mode) return;
    // With nothing else to save, the switch takes effect by itself.
    const atOnce = this.base.name !== undefined && !this.isDirty;
    if (
      atOnce &&
      !(await confirm(
        `Switch to ${mode}?`,
        `From now on, “${this.base.name}” will ${MODES[mode]}.`,
        `Switch to ${mode}`,
        'primary',
      ))
    )
      return;
    this.edit(() => ({ mode }));
    if (atOnce) await this.save();
  }

  private async rollback(to: number): Promise<void> {
    const name = this.base.name!;
    const loss = this.isDirty ? ' It replaces your unsaved changes too.' : '';
    if (
      !(await confirm(
        `Roll back to revision ${to}?`,
        `Its content is saved as a new revision, and is in force at once.${loss}`,
        'Roll back',
        'primary',
      ))
    )
      return;
    const stored = await api.rollback(name, to, this.base.revision);
    this.load(name, stored, `Rolled back to revision ${to}, as revision ${stored.revision}.`);
  }

  private async remove(): Promise<void> {
    const { name, revision, text } = this.base;
    if (
      !(await confirm(
        'Delete this rule set?',
        `“${name}” will no longer check anything. Its history is kept.`,
        'Delete',
      ))
    )
      return;
    await api.remove(name!, revision);
    this.rebase(undefined, 0, text, `Deleted “${name}”. Saving this draft brings it back.`);
  }

  private load(name: string, { ruleSet, revision }: Stored, message: string): void {
    this.editor.text = format(ruleSet);
    this.rebase(name, revision, this.editor.text, message);
  }

  private rebase(name: string | undefined, revision: number, text: string, message: string): void {
    this.base = { name, revision, text };
    this.say(message);
    this.refresh();
    if (!this.history.element.hidden) void this.history.show(name);
    this.onChange(name);
  }

  /** Runs one action at a time, and shows what goes wrong. */
  private async attempt(action: () => Promise<void>): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    try {
      await action();
    } catch (error) {
      const issues = error instanceof ApiError ? error.issues : [];
      if (issues.length > 0) this.editor.mark(issues);
      this.say(
        issues.length > 0 ? 'Not saved. The faults are marked in the editor.' : messageOf(error),
        true,
      );
    } finally {
      this.busy = false;
    }
  }

  private say(message: string, isBad = false): void {
    fill(this.notice, message || undefined).classList.toggle('bad', isBad);
  }

  private showTab(index: number): void {
    this.tabs.forEach((tab, i) => tab.setAttribute('aria-pressed', String(i === index)));
    this.tryPanel.element.hidden = index !== 0;
    this.history.element.hidden = index !== 1;
    if (index === 1) void this.history.show(this.base.name);
  }

  private refresh(): void {
    const { name, revision } = this.base;
    const draft = parseOrUndefined(this.editor.text);
    this.title.textContent = name ?? 'New rule set';
    this.state.textContent =
      name === undefined
        ? 'Not saved'
        : `Revision ${revision}${this.isDirty ? ', with unsaved changes' : ''}`;
    this.state.classList.toggle('unsaved', name === undefined || this.isDirty);
    this.deleteButton.hidden = name === undefined;
    if (isRecord(draft))
      for (const mode of this.modes)
        mode.setAttribute('aria-pressed', String(mode.textContent === (draft.mode ?? 'enforce')));
  }
}
