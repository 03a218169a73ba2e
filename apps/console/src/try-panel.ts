import type { ConditionTrace, RuleSet, RuleSetTest, RuleSetTrace } from 'nestjs-json-validation';
import { api, ApiError } from './api';
import { badge, button, fill, h, messageOf } from './dom';

export interface Draft {
  /** Throws if the text is no JSON object. */
  read(): RuleSet;
  addTest(test: RuleSetTest): void;
}

const VERDICTS: Record<RuleSetTrace['outcome'], [label: string, detail: string]> = {
  pass: ['Passes', 'The rule set applies, and every rule holds.'],
  fail: ['Fails', 'In enforce mode, this payload is refused.'],
  skip: ['Skipped', 'A matcher is false, so the rule set does not apply.'],
  error: ['No verdict', 'It hangs on a component that failed.'],
};

/** Tries a payload against the draft as it stands, saved or not. */
export class TryPanel {
  readonly element: HTMLElement;
  private readonly payload = h('textarea', {
    rows: '7',
    spellcheck: 'false',
    placeholder: '{ "total": 1200 }',
  });
  private readonly context = h('textarea', {
    rows: '3',
    spellcheck: 'false',
    'aria-label': 'Context',
    placeholder: '{ "user": { "id": 7 } }',
  });
  private readonly result = h('div', { class: 'result', 'aria-live': 'polite' });
  private runs = 0;

  constructor(private readonly draft: Draft) {
    this.element = h(
      'div',
      { class: 'panel' },
      h('label', {}, 'Payload', this.payload),
      h('details', {}, h('summary', {}, 'Context, for $context paths'), this.context),
      h(
        'div',
        { class: 'bar' },
        button('Try', () => this.run()),
        h('span', { class: 'hint' }, 'Ctrl+Enter. Nothing is saved or counted.'),
      ),
      this.result,
    );
    for (const input of [this.payload, this.context])
      input.addEventListener('input', () => this.outdate());
  }

  clear(): void {
    this.runs++;
    fill(this.result);
  }

  /** The verdict on show is no longer that of this draft and payload. */
  outdate(): void {
    this.result.classList.add('outdated');
  }

  async run(): Promise<void> {
    const run = ++this.runs;
    let content: (Node | false)[];
    try {
      const [payload, context] = [this.payload.value, this.context.value.trim() || undefined];
      const test = {
        payload: parse('payload', payload),
        ...(context && { context: parse('context', context) }),
      };
      const { ruleSets } = await api.check(
        { ...this.draft.read(), mode: 'enforce' },
        payload,
        context,
      );
      content = this.verdict(ruleSets[0]!, test);
    } catch (error) {
      const inDraft =
        error instanceof ApiError && error.issues.some(({ pointer }) => pointer !== '');
      content = [
        h(
          'p',
          { class: 'bad' },
          inDraft ? 'The draft has faults. They are marked in the editor.' : messageOf(error),
        ),
      ];
    }
    if (run === this.runs) fill(this.result, ...content).classList.remove('outdated');
  }

  private verdict(
    { outcome, matchers, rules }: RuleSetTrace,
    test: Omit<RuleSetTest, 'expect'>,
  ): (Node | false)[] {
    const [label, detail] = VERDICTS[outcome];
    const keep =
      outcome !== 'error' &&
      button('Keep as a test', () => {
        this.draft.addTest({ ...test, expect: outcome });
        this.result.classList.remove('outdated');
        (keep as HTMLElement).replaceWith(
          h('span', { class: 'hint' }, `Added to the draft, expecting ${outcome}`),
        );
      });
    const section = (title: string, traces: ConditionTrace[]) =>
      traces.length > 0 && h('section', {}, h('h3', {}, title), tree(traces));
    return [
      h('div', { class: 'bar verdict' }, badge(label, outcome), keep),
      h('p', { class: 'hint' }, detail),
      section('Matchers', matchers),
      section('Rules', rules),
    ];
  }
}

function parse(subject: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`The ${subject} is not JSON: ${messageOf(error)}`, { cause: error });
  }
}

function tree(traces: readonly ConditionTrace[], omitted = 0): HTMLElement {
  return h(
    'ul',
    { class: 'tree' },
    ...traces.map(node),
    omitted > 0 && h('li', { class: 'hint' }, `and ${omitted.toLocaleString()} more`),
  );
}

function node(trace: ConditionTrace): HTMLElement {
  const { id, result, path, value, truncated, message, children } = trace;
  const [mark, kind] =
    result === true ? ['✓', 'pass'] : result === false ? ['✗', 'fail'] : ['?', 'error'];
  const seen = truncated ? String(value) : value === undefined ? 'missing' : JSON.stringify(value);
  return h(
    'li',
    {},
    h(
      'span',
      { class: `mark ${kind}`, role: 'img', 'aria-label': String(result), title: String(result) },
      mark,
    ),
    h(
      'div',
      {},
      h('span', { class: 'id' }, id),
      ' ',
      path !== undefined && h('code', {}, path),
      ' ',
      !children && h('code', { class: 'value' }, seen),
      message !== undefined && h('div', { class: 'hint' }, message),
      children && tree(children, trace.omitted),
    ),
  );
}
