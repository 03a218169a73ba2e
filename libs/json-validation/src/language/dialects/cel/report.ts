// Says why an expression is not true, by running its parts again. Messages quote the expression and
// never the payload, and explanations read a copy of the payload in which secrets are masked.

import { isContainer, isList } from '../../../base/json/json-value.js';
import { cut, show } from '../../../base/json/quote.js';
import { HIDDEN } from '../../../base/json/secret-names.js';
import type { CheckPart, Inspection } from '../../conditions/check.js';
import { comparedIn, literalsIn, secretLiterals } from './compared.js';
import { newFrame, notBoolean, type Plan } from './plan.js';
import type { CelNode } from './syntax.js';
import { formatTime } from './time.js';
import { CelError, CelMap, CelType, LIMIT, Optional, Parsed, Time, Uint } from './values.js';
import { listNamesIn } from './visitor.js';

const PART_LENGTH = 160;
const MOST_OPERANDS = 50;
const MOST_READS = 20;

export class CelReport {
  private readonly literals = new WeakMap<Inspection, ReadonlySet<CelNode>>();

  constructor(
    private readonly plan: Plan,
    private readonly roots: readonly CelNode[],
  ) {}

  describe(path: string, inspection: Inspection): string {
    const frame = newFrame(inspection.real);
    let { plan } = this;
    let where = '';
    for (let next = plan.blame?.(frame); next; next = plan.blame?.(frame)) {
      plan = next.part;
      if (next.position && !where)
        where = ` for ${textOf(next.position.list)}[${next.position.index}]`;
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
        if (literalsIn(read.node).some((literal) => this.hiddenIn(inspection).has(literal)))
          return [[textOf(read.node), HIDDEN] as const];
        const seen = read.run(newFrame(inspection.masked));
        // What cannot be worked out from masked values alone comes from a secret.
        if (!(seen instanceof CelError)) return [[textOf(read.node), toJson(seen)] as const];
        return read.run(newFrame(inspection.real)) instanceof CelError
          ? []
          : [[textOf(read.node), HIDDEN] as const];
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

  private hiddenIn(inspection: Inspection): ReadonlySet<CelNode> {
    if (!this.literals.has(inspection))
      this.literals.set(
        inspection,
        new Set([
          ...secretLiterals(comparedIn(this.roots), inspection),
          ...this.roots.flatMap(listNamesIn),
        ]),
      );
    return this.literals.get(inspection)!;
  }

  private text(node: CelNode, inspection: Inspection): string {
    const literals = this.hiddenIn(inspection);
    const within = (part: CelNode): CelNode[] =>
      literals.has(part) ? [part] : part.parts.flatMap(within);
    return textOf(node, within(node));
  }
}

/** The node as it is written, but for the `hidden` nodes inside it. */
function textOf({ text, start, end }: CelNode, hidden: readonly CelNode[] = []): string {
  const shown = [...hidden, { start: end }].map((next, i) =>
    text.slice(hidden[i - 1]?.end ?? start, next.start),
  );
  return cut(
    shown
      .join(HIDDEN)
      .slice(0, 10 * PART_LENGTH)
      .replace(/\s+/g, ' '),
    PART_LENGTH,
  );
}

/** The longest chains of fields that start at a global or at one of the rule's variables. */
function readsIn(plan: Plan): Plan[] {
  return isChain(plan.node) ? [plan] : plan.parts.flatMap(readsIn);
}

function isChain(node: CelNode): boolean {
  if (node.kind === 'select' || (node.kind === 'index' && node.parts[1]!.kind === 'literal'))
    return isChain(node.parts[0]!);
  return node.kind === 'global' || (node.kind === 'variable' && !node.variable.isLocal);
}

/** A value of CEL's own, as JSON would show it. The payload's values are left as they are. */
function toJson(value: unknown, depth = 0): unknown {
  if (depth > 3 && isContainer(value)) return '…';
  if (value instanceof Time) return formatTime(value);
  if (value instanceof Parsed) return value.text;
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
