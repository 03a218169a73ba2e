// Finds the literals that an expression compares with a secret. A message that quoted them would give
// the secret away. It follows what each part may read, without running anything.

import type { Inspection } from '../../conditions/check.js';
import { firstKeys, isContainer, isList, isObject, member } from '../../json/json-value.js';
import { jsonPrefix } from '../../json/quote.js';
import { HIDDEN, isSecretName } from '../../json/secret-names.js';
import { childrenOf, dottedName, type CelNode, type NodeOf } from './syntax.js';

/** The objects that a part may give, with lists opened, or a secret. */
type Reach = readonly object[] | 'secret';
type Names = ReadonlyMap<string, Reach>;

const COMPARISONS = ['==', '!=', 'in', 'contains', 'startsWith', 'endsWith'];
/** What these give says too little about their operands. */
const VAGUE = ['size', 'has', 'type', '-', '*', '/', '%', '<', '<=', '>', '>=', '&&', '||'];
/** The elements of a long list are alike, so the first ones stand for all. */
const SAMPLE = 100;

export class SecretLiterals {
  private readonly found = new Set<CelNode>();
  private readonly variables = new Map<string, Reach>();
  private readonly globals: Names;

  /** `expressions`: the rule's variables in their order, and then its own expression. */
  constructor(
    expressions: readonly { name?: string; root: CelNode }[],
    private readonly inspection: Inspection,
  ) {
    const { real, hidesAll, isSecret } = inspection;
    const reach = (value: unknown, hidden: boolean) => (hidden ? 'secret' : this.open(value));
    this.globals = new Map([
      ['self', reach(real.value, hidesAll || isSecret)],
      ['body', reach(real.evaluation.body, hidesAll)],
      ['context', reach(real.evaluation.context, hidesAll)],
    ]);
    for (const { name = '', root } of expressions)
      this.variables.set(name, this.walk(root, this.globals));
  }

  /** Those inside `node`, from left to right. */
  within(node: CelNode): CelNode[] {
    return this.found.has(node) ? [node] : childrenOf(node).flatMap((child) => this.within(child));
  }

  private walk(node: CelNode, names: Names): Reach {
    if (node.kind === 'name') return (node.rooted ? this.globals : names).get(node.name) ?? [];
    if (node.kind === 'select')
      return dottedName(node.target) === 'variables'
        ? (this.variables.get(node.field) ?? [])
        : this.members(this.walk(node.target, names), node.field);
    if (node.kind === 'index') {
      const target = this.walk(node.target, names);
      if (node.key.kind !== 'literal')
        return union([target, this.members(target), this.walk(node.key, names)]);
      return typeof node.key.value === 'string' ? this.members(target, node.key.value) : target;
    }
    const children = childrenOf(node);
    const parts =
      node.kind === 'call'
        ? this.walkCall(node, names)
        : children.map((child) => this.walk(child, names));
    const operation =
      node.kind === 'call' ? node.name : node.kind === 'binary' ? node.operator : node.kind;
    if (!COMPARISONS.includes(operation)) return VAGUE.includes(operation) ? [] : union(parts);
    children.forEach((child, i) => {
      if (parts.some((part, other) => other !== i && this.holdsSecret(part))) this.note(child);
    });
    return [];
  }

  /** A name before the last argument may be a macro's variable. */
  private walkCall({ target, name, args }: NodeOf<'call'>, names: Names): Reach[] {
    if (!target) return args.map((one) => this.walk(one, names));
    const source = this.walk(name === 'bind' ? (args[1] ?? target) : target, names);
    const inner = new Map(names);
    return [
      source,
      ...args.map((one, i) => {
        if (name === 'bind' && i === 1) return source;
        if (one.kind !== 'name' || i === args.length - 1) return this.walk(one, inner);
        const bound = i === 0 ? source : union([source, this.members(source)]);
        inner.set(one.name, union([bound, inner.get(one.name) ?? []]));
        return inner.get(one.name)!;
      }),
    ];
  }

  private members(reach: Reach, name?: string): Reach {
    if (reach === 'secret' || (name !== undefined && isSecretName(name))) return 'secret';
    const read = (object: object, key: string) =>
      this.inspection.mask(object, key) ? 'secret' : this.open(member(object, key));
    return union(
      reach
        .filter(isObject)
        .flatMap((object) =>
          (name === undefined ? firstKeys(object, SAMPLE) : [name]).map((key) => read(object, key)),
        ),
    );
  }

  private open(value: unknown, depth = 0): Reach {
    if (!isList(value)) return isContainer(value) ? [value] : [];
    const sample = value.slice(0, SAMPLE >> (3 * depth));
    return union(
      sample.map((element, i) =>
        this.inspection.mask(value, i) ? 'secret' : this.open(element, depth + 1),
      ),
    );
  }

  private holdsSecret(reach: Reach): boolean {
    return reach === 'secret' || jsonPrefix(reach, 2000, this.inspection.mask).includes(HIDDEN);
  }

  private note(node: CelNode): void {
    if (node.kind === 'literal') this.found.add(node);
    else
      for (const child of node.kind === 'index' ? [node.target] : childrenOf(node))
        this.note(child);
  }
}

function union(reaches: readonly Reach[]): Reach {
  return reaches.includes('secret')
    ? 'secret'
    : (reaches as (readonly object[])[]).flat().slice(0, SAMPLE);
}
