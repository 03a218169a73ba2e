// Parses the filter of a native path into its syntax tree.

import { compilePattern, translateIRegexp } from '../../patterns/pattern.js';
import { OPERATOR } from '../filter-operators.js';
import type { Scanner } from '../scanner.js';
import { isSingular, type FilterExpression, type Operand, type Query } from './syntax.js';

/** Brackets nest the parser less than a step does, so they count for less against the limit. */
const BRACKET_LEVELS = 0.5;

/** An operand that no operator follows. It may yet be compared, if it stands in brackets. */
interface Bare {
  readonly kind: 'bare';
  readonly operand: Operand;
}

/** Parses what follows the `?`. `innerQuery` parses a path, if one comes next. */
export function parseFilterExpression(
  scanner: Scanner,
  innerQuery: () => Query | undefined,
): FilterExpression {
  const test = (parsed: FilterExpression | Bare): FilterExpression => {
    if (parsed.kind !== 'bare') return parsed;
    if (parsed.operand.kind !== 'query') throw scanner.fault('expected an operator');
    return { kind: 'exists', query: parsed.operand.query };
  };

  const joined = (kind: 'and' | 'or', symbol: string, part: () => FilterExpression | Bare) => {
    const first = part();
    if (!scanner.sees(symbol)) return first;
    const parts = [test(first)];
    while (scanner.token(symbol)) parts.push(test(part()));
    return { kind, parts };
  };
  const either = (): FilterExpression | Bare =>
    joined('or', '||', () => joined('and', '&&', unary));

  const unary = (): FilterExpression | Bare => {
    if (scanner.token('!')) return { kind: 'not', part: test(scanner.nested(unary)) };
    const regex = scanner.token(/(?:match|search)\(/y);
    if (regex) return standardPattern(regex === 'match(');
    if (!scanner.token('(')) return relation(operand());
    const inside = closed(scanner.nested(either, BRACKET_LEVELS));
    return inside.kind === 'bare' ? relation(inside.operand) : inside;
  };

  const closed = <T>(inside: T): T => {
    scanner.expect(')');
    return inside;
  };

  const lastArgument = (): Operand => {
    const argument = operand();
    scanner.token(',');
    return closed(argument);
  };

  const standardPattern = (whole: boolean): FilterExpression => {
    const subject = operand();
    scanner.expect(',');
    scanner.take(/\s*/y);
    const start = scanner.offset + 1;
    const source = lastArgument();
    const text = source.kind === 'literal' && source.value;
    if (typeof text !== 'string') return { kind: 'payload-pattern', subject, source, whole };
    const pattern = scanner.catching(start, () =>
      compilePattern(translateIRegexp(text), { whole }),
    );
    return { kind: 'pattern', subject, pattern, text };
  };

  const relation = (left: Operand): FilterExpression | Bare => {
    if (scanner.token('=~')) return { kind: 'pattern', subject: left, pattern: scanner.pattern() };
    const operator = scanner.token(OPERATOR)?.toLowerCase();
    if (operator) return { kind: 'compare', operator, left, right: operand() };
    return { kind: 'bare', operand: left };
  };

  const operand = (): Operand => {
    if (scanner.token('(')) return closed(scanner.nested(operand, BRACKET_LEVELS));
    const name = scanner.token(/(?:length|count|value)\(/y)?.slice(0, -1);
    const start = scanner.offset;
    if (!name) {
      const query = innerQuery();
      return query ? { kind: 'query', query } : { kind: 'literal', value: scanner.literal() };
    }
    const argument = scanner.nested(lastArgument);
    if (name === 'length') {
      if (argument.kind !== 'query' || isSingular(argument.query))
        return { kind: 'length', of: argument };
      throw scanner.fault('`length` takes one value; to count matches, use `count`', start);
    }
    if (argument.kind !== 'query') throw scanner.fault(`\`${name}\` takes a path`, start);
    return { kind: name as 'count' | 'value', query: argument.query };
  };

  return test(either());
}
