import { isList, isObject } from '../json/json-value.js';
import { escapeToken } from '../json/pointer.js';
import { SyntaxFault, type Issue } from './issue.js';
import { unknownName } from './unknown-name.js';

/**
 * Collects the faults of a document that is being loaded, so that its author hears of all at once.
 * Each collector stands at one JSON Pointer, and those that `at` gives share one list.
 */
export class IssueCollector {
  constructor(
    readonly all: Issue[] = [],
    readonly pointer = '',
  ) {}

  at(key: string | number): IssueCollector {
    return new IssueCollector(this.all, `${this.pointer}/${escapeToken(key)}`);
  }

  /** Gives undefined, so that a loader can return it. */
  add(message: string): undefined {
    this.all.push({ pointer: this.pointer, message });
    return undefined;
  }

  /** Runs a parser, noting its fault here. */
  catching<T>(parse: () => T): T | undefined {
    try {
      return parse();
    } catch (error) {
      if (error instanceof SyntaxFault) return this.add(error.message);
      throw error;
    }
  }

  /** `taken` are fields that are allowed too, but were taken off the object before. */
  refuseUnknownFields(
    object: object,
    known: readonly string[],
    taken: readonly string[] = [],
  ): void {
    for (const key of Object.keys(object)) {
      if (!known.includes(key)) this.at(key).add(unknownName('field', key, [...known, ...taken]));
    }
  }

  /** Such an integer has already lost digits, so it would equal its neighbours. */
  refuseLargeIntegers(value: unknown): void {
    if (typeof value === 'number' && isTooLarge(value)) this.add(TOO_LARGE);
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
