// Parses CEL's grammar, all of it but protobuf messages and bytes.

import { quote } from '../../../base/json/quote.js';
import { CelFault, MAX_HEIGHT, type ParsedKind, type ParsedNode } from './syntax.js';
import { tokenize, type Token } from './tokens.js';
import { isInt } from './values.js';

/** From the loosest to the tightest. */
const BINARY = [
  ['==', '!=', '<', '<=', '>', '>=', 'in'],
  ['+', '-'],
  ['*', '/', '%'],
];
const RESERVED =
  'as break const continue else for function if import let loop package namespace return var void while'.split(
    ' ',
  );
const LONGEST = 200_000;
const TOO_DEEP = `nested more than ${MAX_HEIGHT} levels deep`;

/** Throws a CelFault. */
export function parseCel(text: string): ParsedNode {
  if (text.length > LONGEST) throw new CelFault(LONGEST, `longer than ${LONGEST} characters`);
  return new Parser(text, tokenize(text)).whole();
}

class Parser {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Token[],
  ) {}

  whole(): ParsedNode {
    const node = this.expression();
    if (this.next.kind !== 'end') throw this.expected('an operator');
    return node;
  }

  private expression(): ParsedNode {
    const { start } = this.next;
    if (++this.depth > MAX_HEIGHT) throw new CelFault(start, TOO_DEEP);
    let node = this.logic('||');
    if (this.take('?')) {
      const ifTrue = this.logic('||');
      this.expect(':');
      node = this.node(start, { kind: 'conditional' }, [node, ifTrue, this.expression()]);
    }
    this.depth--;
    return node;
  }

  private logic(kind: '&&' | '||'): ParsedNode {
    const { start } = this.next;
    const operands: ParsedNode[] = [];
    do operands.push(kind === '||' ? this.logic('&&') : this.binary(0));
    while (this.take(kind));
    return operands.length === 1 ? operands[0]! : this.node(start, { kind }, operands);
  }

  /** Parses operators of this level and tighter ones. */
  private binary(least: number): ParsedNode {
    const { start } = this.next;
    let left = this.unary();
    for (;;) {
      const { kind, text: operator } = this.next;
      const level =
        kind === 'symbol' ? BINARY.findIndex((operators) => operators.includes(operator)) : -1;
      if (level < least) return left;
      this.index++;
      left = this.node(start, { kind: 'binary', operator }, [left, this.binary(level + 1)]);
    }
  }

  private unary(): ParsedNode {
    const signs: Token[] = [];
    // A minus belongs to the int after it, since the least int has no positive twin.
    while (this.sees('!') || (this.sees('-') && this.tokens[this.index + 1]!.kind !== 'int'))
      signs.push(this.tokens[this.index++]!);
    const { start } = this.next;
    return signs.reduceRight(
      (operand, sign) =>
        this.node(sign.start, { kind: 'unary', operator: sign.text as '!' | '-' }, [operand]),
      this.suffixes(start, this.primary()),
    );
  }

  private suffixes(start: number, first: ParsedNode): ParsedNode {
    for (let target = first; ;) {
      if (this.take('[')) {
        const optional = this.take('?');
        const key = this.expression();
        this.expect(']');
        target = this.node(start, { kind: 'index', optional }, [target, key]);
      } else if (this.take('.')) {
        const optional = this.take('?');
        const { kind, value, start: at } = this.next;
        if (kind !== 'name' && kind !== 'quoted-field') throw this.expected("a field's name");
        this.index++;
        const name = value as string;
        target =
          kind === 'name' && !optional && this.take('(')
            ? this.node(start, { kind: 'call', name, isMethod: true, at }, [target, ...this.args()])
            : this.node(start, { kind: 'select', field: name, optional }, [target]);
      } else return target;
    }
  }

  private primary(): ParsedNode {
    const { start } = this.next;
    if (this.take('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.take('[')) return this.entries(start, 'list', ']');
    if (this.take('{')) return this.entries(start, 'map', '}');
    const negative = this.take('-');
    const rooted = this.take('.');
    const { kind, value, text, start: at } = this.next;
    if (kind !== 'name' && (rooted || (kind !== 'int' && kind !== 'literal')))
      throw this.expected('a value');
    this.index++;
    if (kind === 'name') {
      if (RESERVED.includes(text)) throw new CelFault(at, `${quote(text)} is a reserved word`);
      return this.take('(')
        ? this.node(start, { kind: 'call', name: text, isMethod: false, at }, this.args())
        : this.node(start, { kind: 'name', name: text, rooted });
    }
    const signed = negative ? -(value as bigint) : value;
    if (typeof signed === 'bigint' && !isInt(signed))
      throw new CelFault(start, 'the number is out of range');
    return this.node(start, { kind: 'literal', value: signed });
  }

  private args(): ParsedNode[] {
    const args: ParsedNode[] = [];
    if (this.take(')')) return args;
    do args.push(this.expression());
    while (this.take(','));
    this.expect(')');
    return args;
  }

  private entries(start: number, kind: 'list' | 'map', close: string): ParsedNode {
    const parts: ParsedNode[] = [];
    const optional: boolean[] = [];
    if (this.take(',') && !this.sees(close)) this.expect(close);
    while (!this.take(close)) {
      optional.push(this.take('?'));
      parts.push(this.expression());
      if (kind === 'map') {
        this.expect(':');
        parts.push(this.expression());
      }
      if (!this.sees(close)) this.expect(',');
    }
    return this.node(start, { kind, optional }, parts);
  }

  private node(start: number, kind: ParsedKind, parts: readonly ParsedNode[] = []): ParsedNode {
    const height = 1 + parts.reduce((most, part) => Math.max(most, part.height), 0);
    if (height > MAX_HEIGHT) throw new CelFault(start, TOO_DEEP);
    const { end } = this.tokens[this.index - 1]!;
    return { ...kind, parts, text: this.text, start, end, height };
  }

  private get next(): Token {
    return this.tokens[this.index]!;
  }

  private sees(symbol: string): boolean {
    return this.next.kind === 'symbol' && this.next.text === symbol;
  }

  private take(symbol: string): boolean {
    return this.sees(symbol) && ++this.index > 0;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) throw this.expected(`\`${symbol}\``);
  }

  private expected(what: string): CelFault {
    const { kind, text, start } = this.next;
    return new CelFault(
      start,
      `expected ${what}, but ${kind === 'end' ? 'the expression ends' : `found ${quote(text)}`}`,
    );
  }
}
