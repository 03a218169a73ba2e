// Says why an expression is not true, by running its parts again. Messages quote the expression and
// never the payload, and explanations read a copy of the payload in which secrets are masked.

import { isContainer, isList } from '../../../base/json/json-value.js';
import { cut, show } from '../../../base/json/quote.js';
import { HIDDEN } from '../../../base/json/secret-names.js';
import type { CheckPart, Inspection } from '../../conditions/check.js';
import { comparedIn, secretLiterals } from './compared.js';
import { parseCel } from './parser.js';
import { newFrame, notBoolean, type Plan } from './plan.js';
import { childrenOf, type CelNode } from './syntax.js';
import { formatTime } from './time.js';
import { CelError, CelMap, CelType, LIMIT, Optional, Time, Uint } from './values.js';

const PART_LENGTH = 160;
const MOST_OPERANDS = 50;
const MOST_READS = 20;

/** Remembers which of a rule's expressions each node comes from. */
export class CelTexts {
  readonly trees: { root: CelNode; text: string; name?: string }[] = [];

  /** `name`: that of a variable. */
  parse(text: string, name?: string): CelNode {
    const root = parseCel(text);
    this.trees.push({ root, text, name });
    return root;
  }

  of(node: CelNode, hidden: readonly CelNode[] = []): string {
    // A call in a namespace is planned as a copy of its node, but with the same arguments.
    const isSame = (one: CelNode) =>
      one === node || (one.kind === 'call' && node.kind === 'call' && one.args === node.args);
    const holds = (one: CelNode): boolean =>
      isSame(one) ||
      (one.start <= node.start && one.end >= node.end && childrenOf(one).some(holds));
    const { text } = this.trees.find(({ root }) => holds(root))!;
    let result = '';
    let offset = node.start;
    for (const { start, end } of hidden) {
      result += text.slice(offset, start) + HIDDEN;
      offset = end;
    }
    return cut(
      (result + text.slice(offset, node.end)).slice(0, 10 * PART_LENGTH).replace(/\s+/g, ' '),
      PART_LENGTH,
    );
  }
}

export class CelReport {
  private readonly literals = new WeakMap<Inspection, ReadonlySet<CelNode>>();

  constructor(
    private readonly plan: Plan,
    private readonly texts: CelTexts,
  ) {}

  describe(path: string, inspection: Inspection): string {
    const frame = newFrame(inspection.real);
    let { plan } = this;
    let where = '';
    for (let next = plan.blame?.(frame); next; next = plan.blame?.(frame)) {
      plan = next.part;
      if (next.position && !where)
        where = ` for ${this.texts.of(next.position.list)}[${next.position.index}]`;
    }
    const value = frame.evaluation.exhausted ? LIMIT : plan.run(frame);
    if (value === false) return `${path} must meet \`${this.text(plan.node, inspection)}\`${where}`;
    // Finding the part to blame is more work than the check was, and may meet a limit that it did not.
    if (value === LIMIT) return `${path} must meet \`${this.text(this.plan.node, inspection)}\``;
    return `${path} cannot be checked: ${this.reason(notBoolean(value, plan.node), inspection)}${where}`;
  }

  /** Each operand of `&&` and `||`, with the values that it read. */
  explain(inspection: Inspection, plan = this.plan): CheckPart {
    const { kind } = plan.node;
    const value = plan.run(newFrame(inspection.real));
    const truth = typeof value === 'boolean' ? value : undefined;
    if (kind === '&&' || kind === '||')
      return {
        id: kind,
        truth,
        parts: plan.parts.slice(0, MOST_OPERANDS).map((part) => this.explain(inspection, part)),
      };
    const reads = readsIn(plan)
      .slice(0, MOST_READS)
      .flatMap((read) => {
        const seen = read.run(newFrame(inspection.masked));
        // What cannot be worked out from masked values alone comes from a secret.
        if (!(seen instanceof CelError)) return [[this.texts.of(read.node), toJson(seen)] as const];
        return read.run(newFrame(inspection.real)) instanceof CelError
          ? []
          : [[this.texts.of(read.node), HIDDEN] as const];
      });
    const message =
      truth === undefined ? this.reason(notBoolean(value, plan.node), inspection) : undefined;
    return {
      id: this.text(plan.node, inspection),
      truth,
      value: Object.fromEntries(reads),
      message,
    };
  }

  private reason({ node, reason }: CelError, inspection: Inspection): string {
    return node
      ? `\`${this.text(node, inspection)}\` ${reason}`
      : (inspection.real.evaluation.obstacle ?? reason);
  }

  private text(node: CelNode, inspection: Inspection): string {
    const literals =
      this.literals.get(inspection) ??
      new Set(secretLiterals(comparedIn(this.texts.trees), inspection));
    this.literals.set(inspection, literals);
    const within = (part: CelNode): CelNode[] =>
      literals.has(part) ? [part] : childrenOf(part).flatMap(within);
    return this.texts.of(node, within(node));
  }
}

/** The longest chains of fields that start at `body`, `self`, `context`, `now` or a variable. */
function readsIn(plan: Plan): Plan[] {
  const isChain = ({ node, parts }: Plan): boolean =>
    parts.length === 0
      ? node.kind === 'name' || node.kind === 'select'
      : (node.kind === 'select' || (node.kind === 'index' && node.key.kind === 'literal')) &&
        isChain(parts[0]!);
  if (!isChain(plan)) return plan.parts.flatMap(readsIn);
  let root = plan;
  while (root.parts[0]) root = root.parts[0];
  return root.isGlobal ? [plan] : [];
}

/** A value of CEL's own, as JSON would show it. The payload's values are left as they are. */
function toJson(value: unknown, depth = 0): unknown {
  if (depth > 3 && isContainer(value)) return '…';
  if (value instanceof Time) return formatTime(value);
  if (value instanceof CelType) return value.name;
  if (value instanceof Optional || value instanceof Uint)
    return toJson(value.value ?? null, depth + 1);
  if (value instanceof CelMap)
    return Object.fromEntries(
      [...value.entries.values()]
        .slice(0, MOST_READS)
        .map(([key, part]) => [show(toJson(key)), toJson(part, depth + 1)]),
    );
  if (isList(value))
    return value
      .slice(0, 500)
      .map((part, i) => (i < MOST_READS || !isContainer(part) ? toJson(part, depth + 1) : '…'));
  return typeof value === 'bigint'
    ? Number.isSafeInteger(Number(value))
      ? Number(value)
      : String(value)
    : value;
}
