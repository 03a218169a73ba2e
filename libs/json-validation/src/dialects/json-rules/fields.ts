import type { IssueCollector } from '../../issues/issue-collector.js';
import { unknownName } from '../../issues/unknown-name.js';
import { isNothing, member, parseDecimal, type JsonObject } from '../../json/json-value.js';
import { parseDialectPath } from '../../paths/parse-path.js';
import type { Path } from '../../paths/path.js';

/** Reads the fields of one json-rules object, as tolerantly as the Java library's mapper did. */
export class Fields {
  constructor(
    private readonly object: JsonObject,
    readonly issues: IssueCollector,
  ) {}

  get(name: string): unknown {
    return member(this.object, name);
  }

  expected(name: string, what: string): undefined {
    return this.issues
      .at(name)
      .add(this.get(name) === undefined ? `is required, and must be ${what}` : `must be ${what}`);
  }

  /** Null means false, whatever the default. */
  flag(name: string, byDefault = false): boolean {
    const value = this.get(name);
    if (value === undefined) return byDefault;
    if (![true, false, 'true', 'false', null].includes(value as boolean))
      this.expected(name, 'true or false');
    return value === true || value === 'true';
  }

  /** A number, or text that spells one. */
  numeric(name: string): number | undefined {
    const value = this.get(name);
    const number = typeof value === 'string' ? parseDecimal(value) : value;
    if (typeof number !== 'number') return this.expected(name, 'a number');
    if (typeof value === 'string') this.issues.at(name).refuseLargeIntegers(number);
    return number;
  }

  whole(name: string): number | undefined {
    const number = this.numeric(name);
    return number === undefined || Number.isInteger(number)
      ? number
      : this.expected(name, 'a whole number');
  }

  /** Parses a string field. */
  text<T>(name: string, what: string, parse: (text: string) => T): T | undefined {
    const value = this.get(name);
    return typeof value === 'string'
      ? this.issues.at(name).catching(() => parse(value))
      : this.expected(name, what);
  }

  optionalText<T>(name: string, what: string, parse: (text: string) => T): T | undefined {
    return isNothing(this.get(name)) ? undefined : this.text(name, what, parse);
  }

  path(name: string): Path | undefined {
    return this.text(name, 'a path', parseDialectPath);
  }

  /** Looks a field's value up in a table. */
  choice<T>(name: string, kind: string, table: Readonly<Record<string, T>>): T | undefined {
    const value = this.get(name);
    if (typeof value !== 'string')
      return this.expected(name, `the name of ${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`);
    return Object.hasOwn(table, value)
      ? table[value]
      : this.issues.at(name).add(unknownName(kind, value, Object.keys(table)));
  }
}
