import { closest, distance } from 'fastest-levenshtein';
import { isList, isObject } from './json-value.js';
import { escapeToken } from './pointer.js';
import { quote } from './quote.js';

/** One fault in a rule set. */
export interface Issue {
  /** JSON Pointer to the fault, in the document as it was given. */
  pointer: string;
  message: string;
}

/** A rule set, expression or filter cannot be loaded. `issues` lists every fault. */
export class InvalidRuleSetError extends Error {
  override readonly name = 'InvalidRuleSetError';

  constructor(
    readonly issues: readonly Issue[],
    subject = 'rule set',
  ) {
    const shown = issues.slice(0, 10).map(describeIssue);
    if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
    super(`Invalid ${subject}: ${shown.join('; ')}`);
  }
}

export function describeIssue({ pointer, message }: Issue): string {
  return pointer === '' ? message : `${pointer}: ${message}`;
}

/** Text with a fault that can be told to its author: a path, a pattern, a date format. */
export class SyntaxFault extends SyntaxError {}

/** A place in a document being loaded, where faults can be noted. */
export class Spot {
  constructor(
    readonly issues: Issue[] = [],
    readonly pointer = '',
  ) {}

  at(key: string | number): Spot {
    return new Spot(this.issues, `${this.pointer}/${escapeToken(key)}`);
  }

  fault(message: string): undefined {
    this.issues.push({ pointer: this.pointer, message });
    return undefined;
  }

  /** Runs a parser, noting its fault here. */
  attempt<T>(parse: () => T): T | undefined {
    try {
      return parse();
    } catch (error) {
      if (error instanceof SyntaxFault) return this.fault(error.message);
      throw error;
    }
  }

  refuseUnknownFields(object: object, known: readonly string[]): void {
    for (const key of Object.keys(object)) {
      if (!known.includes(key)) this.at(key).fault(unknownName('field', key, known));
    }
  }

  /** Such an integer has already lost digits, so it would equal its neighbours. */
  refuseLargeIntegers(value: unknown): void {
    if (typeof value === 'number' && isTooLarge(value)) this.fault(TOO_LARGE);
    else if (isList(value) || isObject(value)) {
      for (const [key, child] of Object.entries(value)) {
        if (typeof child !== 'string') this.at(key).refuseLargeIntegers(child);
      }
    }
  }
}

export const TOO_LARGE =
  'an integer of 2^53 or more cannot be compared exactly; send and compare it as a string';

export function isTooLarge(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

/** Says that a name is unknown, and suggests the nearest known one. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const message = `unknown ${kind} ${quote(name)}`;
  if (known.length === 0 || name.length > 200) return message;
  const nearest =
    known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const near = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 2);
  if (near || known.length > 12) return `${message}; did you mean \`${nearest}\`?`;
  return `${message}; expected one of ${known.map((other) => `\`${other}\``).join(', ')}`;
}

export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses this way, with no message.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  if (isObject(error) && typeof error.message === 'string') return error.message;
  return typeof error === 'string' ? error : quote(error);
}
