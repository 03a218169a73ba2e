// Checks a list and its entries by hand, and in steps: a schema would hold the event loop for seconds.

import { IssueCollector } from '../../base/issues/issue-collector.js';
import { InvalidRuleSetError, type Issue } from '../../base/issues/issue.js';
import { unknownName } from '../../base/issues/unknown-name.js';
import { parseDateTime } from '../../base/json/instant.js';
import { isList, isObject } from '../../base/json/json-value.js';
import { describeType, quote, show } from '../../base/json/quote.js';
import type { Limits } from '../../base/runtime/limits.js';
import { isName, NOT_A_NAME } from '../../base/text/name.js';
import type { Steps } from '../../base/text/steps.js';
import { ListEntries } from './list-entries.js';
import type { ListKey } from './list-kind.js';
import { isListType, LIST_TYPE_NAMES, LIST_TYPES } from './list-types.js';
import type { ListEntry, ListType } from './list.js';

/** A list, checked and ready for lookups. */
export interface LoadedList {
  readonly name: string;
  readonly type: ListType;
  readonly description: string | undefined;
  /** Undefined if they could not be loaded. No value can then be looked up. */
  readonly entries: ListEntries | undefined;
  /** A declared list has a fixed name and type, and stored entries. */
  readonly kind: 'fixed' | 'declared' | 'stored';
}

/** A list whose entries are at hand. */
export interface SoundList extends LoadedList {
  readonly entries: ListEntries;
}

type ListLimits = Pick<Limits, 'maxListEntries'>;

/** Of a value or a note. */
export const LONGEST_ENTRY = 4096;
const ENTRIES_IN_A_STEP = 128;
const MOST_FAULTS = 100;

/** It is `fixed` if it has `entries`, and otherwise `declared` and empty. There is no `list` after a fault. */
export function* loadList(
  given: unknown,
  limits: ListLimits,
): Steps<{ list: SoundList | undefined; issues: Issue[] }> {
  const issues = new IssueCollector();
  if (!isObject(given)) {
    issues.add(`a list must be an object, but this is ${describeType(given)}`);
    return { list: undefined, issues: issues.all };
  }
  issues.refuseUnknownFields(given, ['$schema', 'name', 'type', 'description', 'entries']);
  const { name, type, description } = given;
  if (typeof name !== 'string' || !isName(name))
    issues.at('name').add(name === undefined ? 'is required' : NOT_A_NAME);
  if (typeof (description ?? '') !== 'string') issues.at('description').add('must be a string');
  if (!isListType(type)) {
    const fault =
      type === undefined ? 'is required' : unknownName('type', show(type), LIST_TYPE_NAMES);
    return { list: issues.at('type').add(fault), issues: issues.all };
  }
  // `entries: undefined` is more likely a setting that is unset than a deny list that is meant to be empty.
  const isDeclared = !('entries' in given);
  const entries = yield* readEntries(
    type,
    isDeclared ? [] : given.entries,
    issues.at('entries'),
    limits,
  );
  const kind = isDeclared ? 'declared' : 'fixed';
  const list = { name, type, description: description ?? undefined, entries, kind } as SoundList;
  return { list: issues.all.length === 0 ? list : undefined, issues: issues.all };
}

/** `issues` stands at the array. What it gives is whole only if it noted no fault. */
export function* readEntries(
  type: ListType,
  given: unknown,
  issues: IssueCollector,
  limits: ListLimits,
): Steps<ListEntries> {
  const entries = new ListEntries(type);
  if (!isList(given)) issues.add(`must be an array, but is ${describeType(given)}`);
  else if (given.length > limits.maxListEntries) issues.add(tooManyEntries(limits));
  else {
    const most = issues.all.length + MOST_FAULTS;
    for (let i = 0; i < given.length; i++) {
      if (issues.all.length >= most) {
        issues.add(`only the first ${MOST_FAULTS} faults are listed`);
        break;
      }
      const read = readEntry(entries, given[i], issues.at(i));
      if (read) entries.add(read.entry, read.key);
      if (i % ENTRIES_IN_A_STEP === ENTRIES_IN_A_STEP - 1) yield;
    }
  }
  return entries;
}

/** A copy of one entry that is meant for `entries`, and its key. Undefined after noting a fault. */
export function readEntry(
  entries: ListEntries,
  given: unknown,
  issues: IssueCollector,
): { entry: ListEntry; key: ListKey } | undefined {
  if (!isObject(given)) {
    const key = readKey(entries, given, issues);
    return key === undefined ? undefined : { entry: given as ListEntry, key };
  }
  const before = issues.all.length;
  issues.refuseUnknownFields(given, ['value', 'until', 'note']);
  const { value, until, note } = given;
  const key = readKey(entries, value, issues.at('value'));
  if (until !== undefined && !(isShortText(until) && parseDateTime(until)))
    issues.at('until').add('must be a real RFC 3339 date-time, such as `2027-01-01T00:00:00Z`');
  if (note !== undefined && !isShortText(note))
    issues.at('note').add(`must be a string of at most ${LONGEST_ENTRY} characters`);
  if (key === undefined || issues.all.length > before) return undefined;
  // Literals, since an object that grows takes more memory.
  const lasting = note === undefined ? { value } : { value, note };
  const ending = note === undefined ? { value, until } : { value, until, note };
  return { entry: (until === undefined ? lasting : ending) as ListEntry, key };
}

function isShortText(text: unknown): text is string {
  return typeof text === 'string' && text.length <= LONGEST_ENTRY;
}

function readKey(
  entries: ListEntries,
  value: unknown,
  issues: IssueCollector,
): ListKey | undefined {
  const { holds } = LIST_TYPES[entries.type];
  if (value === undefined) return issues.add('is required');
  if (typeof value !== holds) {
    const advice = typeof value === 'number' ? '; put it in quotes' : '';
    return issues.add(
      `must be a ${holds} in a list of the type \`${entries.type}\`, but is ${describeType(value)}${advice}`,
    );
  }
  if (typeof value === 'string' && !isShortText(value))
    return issues.add(`is longer than ${LONGEST_ENTRY} characters`);
  return issues.catching(() => entries.keyOf(value as ListEntry));
}

export function tooManyEntries({ maxListEntries }: ListLimits): string {
  return `more than ${maxListEntries} entries (limits.maxListEntries)`;
}

/** `name` is the list's, if it has one. `place` goes after it. */
export function invalidList(
  name: unknown,
  issues: readonly Issue[],
  place = '',
): InvalidRuleSetError {
  return new InvalidRuleSetError(
    issues,
    `list${typeof name === 'string' ? ` ${quote(name)}` : ''}${place}`,
  );
}
