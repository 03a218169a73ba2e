// What differs between two revisions of a rule set, in words. Nothing is cut short here, and
// whatever has no words of its own, or would read the same before and after, is given as it is.

import { innerLists, sentence, voiceOf, type Voice } from '../form/sentences';
import { isObject, own } from '../form/shapes';
import { rowInWords, tableOf } from '../form/table-words';
import { exactly, momentInWords, visible } from '../form/value-words';
import { labelOf } from '../form/wording';
import { count } from '../words';
import { align, isSame, newOrder, type Likeness } from './align';

/** What came has only `now`, and what went has only `was`. */
export interface Difference {
  label: string;
  was?: string;
  now?: string;
}

type Members = Record<string, unknown>;

/** A list of up to this many values is read more easily as a whole. */
const SHORT = 5;
const OUTCOMES: Record<string, string> = { pass: 'pass', fail: 'fail', skip: 'be skipped' };

const SETTINGS: Record<string, [label: string, say: (value: unknown) => string]> = {
  mode: ['Mode', (mode) => exactly(mode === undefined ? 'enforce' : mode)],
  scopes: [
    'Scopes',
    (scopes) => (isList(scopes) ? listed(scopes ?? []) || 'everywhere' : exactly(scopes)),
  ],
  activeFrom: ['Starts to apply', momentInWords],
  activeUntil: ['Stops applying', momentInWords],
};

const isList = (value: unknown): value is unknown[] | undefined =>
  value === undefined || Array.isArray(value);
const listed = (values: unknown[]) => values.map(exactly).join(', ');
const member = (key: string) => (item: unknown) => (isObject(item) ? own(item, key) : undefined);

export function settingInWords(key: string, value: unknown): [label: string, words: string] {
  const [label, say] = own(SETTINGS, key) ?? [visible(labelOf(key)), exactly];
  return [label, say(value)];
}

/** Without `before`, tells all that a new rule set says, and without `after`, all that a deleted one did. */
export function differences(
  before: object | undefined,
  after: object | undefined,
  schema: object,
): Difference[] {
  const [was, now] = [{ ...before }, { ...after }] as [Members, Members];
  const isWhole = !before || !after;
  const keys = isWhole
    ? [...new Set(['mode', 'scopes', ...changedKeys(was, now)])].filter((key) => key !== 'name')
    : changedKeys(was, now);
  const found = keys.flatMap((key): Difference[] => {
    const [old, next] = [own(was, key), own(now, key)];
    const [label, oldWords] = settingInWords(key, old);
    const [, nextWords] = settingInWords(key, next);
    const parts = isList(old) && isList(next) && listsDiffer(key, old ?? [], next ?? [], schema);
    if (isWhole) return parts || [after ? { label, now: nextWords } : { label, was: oldWords }];
    if (parts && parts.length > 0) return parts;
    if (oldWords === nextWords) return [asItIs(label, old, next)];
    return [{ label, was: oldWords, now: nextWords }];
  });
  return found.length > 0 || isSame(before, after)
    ? found
    : [membersMoved('The rule set', was, now)];
}

function listsDiffer(key: string, before: unknown[], after: unknown[], schema: object) {
  if (key === 'rules') return conditions(before, after, voiceOf(schema, 'rule'));
  if (key === 'matchers') return conditions(before, after, voiceOf(schema, 'matcher'));
  if (key !== 'tests') return undefined;
  const likenesses = [member('name'), member('payload')];
  return items(before, after, { noun: 'test', owner: '', likenesses, say: testInWords });
}

function changedKeys(before: Members, after: Members): string[] {
  const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...keys].filter((key) => !isSame(own(before, key), own(after, key)));
}

function asItIs(label: string, before: unknown, after: unknown): Difference {
  return { label, was: exactly(before), now: exactly(after) };
}

function membersMoved(name: string, before: Members, after: Members): Difference {
  const [was, now] = [before, after].map((one) => listed(Object.keys(one)));
  return { label: `${name} only has its settings in a new order`, was, now };
}

interface Items {
  noun: string;
  /** The name of the condition that holds the list, if any does. */
  owner: string;
  likenesses: Likeness[];
  say: (item: unknown, isOld: boolean) => string;
  compare?: (before: unknown, after: unknown, name: string) => Difference[];
}

function items(before: unknown[], after: unknown[], how: Items): Difference[] {
  const { noun, owner, say } = how;
  const compare =
    how.compare ??
    ((old: unknown, next: unknown, name: string) => {
      const [label, was, now] = [`Changed ${name}`, say(old, true), say(next, false)];
      return [was === now ? asItIs(label, old, next) : { label, was, now }];
    });
  const alignment = align(before, after, how.likenesses);
  const { pairs, added, removed } = alignment;
  const within = owner && ` of ${owner}`;
  const nameOf = (index: number) => `${noun} ${index + 1}${within}`;
  const lastKept = pairs.at(-1)?.[1] ?? -1;
  const order = newOrder(alignment);
  return [
    ...removed.map((from) => ({ label: `Removed ${nameOf(from)}`, was: say(before[from], true) })),
    ...pairs.flatMap(([from, to]) =>
      isSame(before[from], after[to]) ? [] : compare(before[from], after[to], nameOf(to)),
    ),
    ...added.map((to) => ({
      label: `Added ${to > lastKept ? noun + (owner && ` to ${owner}`) : nameOf(to)}`,
      now: say(after[to], false),
    })),
    ...(order ? [{ label: `New order of the ${noun}s${within}, by old number`, now: order }] : []),
  ];
}

function conditions(before: unknown[], after: unknown[], voice: Voice, owner = ''): Difference[] {
  const [id, path] = [member('id'), member('jsonPath')];
  return items(before, after, {
    noun: voice.role === 'rule' ? 'rule' : 'condition',
    owner,
    likenesses: [(one) => [id(one), path(one)], path, id],
    say: (one) => sentence(one, voice),
    compare: (old, next, name) =>
      isObject(old) && isObject(next)
        ? condition(old, next, voice, name)
        : [asItIs(`Changed ${name}`, old, next)],
  });
}

function condition(before: Members, after: Members, voice: Voice, name: string): Difference[] {
  const inner = innerDifferences(before, after, voice, name);
  const say = (one: Members) => sentence(one, voice, [...inner.keys()]);
  const [was, now] = [say(before), say(after)];
  const isUnsaid = (key: string) => {
    if (inner.has(key)) return inner.get(key)!.length === 0;
    const { [key]: _, ...rest } = before;
    return (
      was === now ||
      was === say(Object.hasOwn(after, key) ? { ...before, [key]: after[key] } : rest)
    );
  };
  const found = [
    ...(was === now ? [] : [{ label: `Changed ${name}`, was, now }]),
    ...changedKeys(before, after)
      .filter(isUnsaid)
      .map((key) =>
        asItIs(`Changed ${exactly(key)} of ${name}`, own(before, key), own(after, key)),
      ),
    ...[...inner.values()].flat(),
  ];
  return found.length > 0 ? found : [membersMoved(labelOf(name), before, after)];
}

/** The differences within each member that is told item by item. */
function innerDifferences(before: Members, after: Members, voice: Voice, name: string) {
  const found = new Map<string, Difference[]>();
  if (before.id !== after.id) return found;
  for (const [key, inner] of innerLists(after, voice)) {
    const [old, next] = [before[key], after[key]];
    if (isList(old) && isList(next)) found.set(key, conditions(old ?? [], next ?? [], inner, name));
  }
  const [oldTable, table] = [tableOf(before, voice.root), tableOf(after, voice.root)];
  if (oldTable && table) {
    const given = table.columns.filter(({ isDemand }) => !isDemand).length;
    const rows = items(oldTable.rows, table.rows, {
      noun: 'row',
      owner: name,
      likenesses: [(row) => (row as unknown[]).slice(0, given)],
      say: (row, isOld) => rowInWords(isOld ? oldTable : table, row as unknown[]),
    });
    found.set('rows', rows);
  }
  const [old, next] = [before.values, after.values];
  const isLookup = /^field-(?:not-)?in-/.test(String(after.id));
  if (
    isLookup &&
    Array.isArray(old) &&
    Array.isArray(next) &&
    Math.max(old.length, next.length) > SHORT
  )
    found.set(
      'values',
      values(old, next, `${name} (${sentence(after, { ...voice, isBrief: true }, ['values'])})`),
    );
  return found;
}

function values(before: unknown[], after: unknown[], name: string): Difference[] {
  const [was, now] = [before.map(exactly), after.map(exactly)];
  const [had, has] = [new Set(was), new Set(now)];
  const [removed, added] = [was.filter((one) => !has.has(one)), now.filter((one) => !had.has(one))];
  const [keptWas, keptNow] = [was.filter((one) => has.has(one)), now.filter((one) => had.has(one))];
  const found: Difference[] = [];
  if (removed.length > 0)
    found.push({
      label: `Removed ${count(removed.length, 'value')} from ${name}`,
      was: removed.join(', '),
    });
  if (added.length > 0)
    found.push({
      label: `Added ${count(added.length, 'value')} to ${name}`,
      now: added.join(', '),
    });
  if (!isSame(keptWas, keptNow)) {
    const label = `Changed the order or the repeats of the values of ${name}`;
    found.push({ label, was: keptWas.join(', '), now: keptNow.join(', ') });
  }
  return found;
}

export function testInWords(test: unknown): string {
  const { name, payload, expect, ...rest } = isObject(test) ? test : {};
  const outcome = typeof expect === 'string' && own(OUTCOMES, expect);
  if (!outcome) return exactly(test);
  const title = name === undefined ? '' : `${exactly(name)}: `;
  const more = Object.keys(rest).length > 0 ? `, given ${exactly(rest)}` : '';
  return `${title}${exactly(payload)} must ${outcome}${more}`;
}
