// Conditions as text, in the words of the form. A summary is cut short, and a whole sentence leaves nothing out.

import { count } from '../words';
import { checkOf, childLists, hasSubject, pathKeyOf, shapeOf, type Role } from './checks';
import { nameOfPath, type Root } from './paths';
import { isObject, own } from './shapes';
import { rowInWords, tableOf } from './table-words';
import { dayInWords, exactly, shiftInWords, visible } from './value-words';
import { choiceLabel, labelOf, LEAD_INS, type Mood } from './wording';

const MOST = 3;
const MAX_DEPTH = 2;
const SAID_LAST = ['list', 'plus', 'timeZone'];

export interface Voice {
  schema: object;
  role: Role;
  mood: Mood;
  root: Root;
  depth: number;
  isBrief?: boolean;
}

export function voiceOf(schema: object, role: Role): Voice {
  return { schema, role, mood: role === 'rule' ? 'must' : 'is', root: '$', depth: 0 };
}

export function summary(ruleSet: unknown, schema: object): string {
  const { matchers, rules } = isObject(ruleSet) ? ruleSet : {};
  const when = conditions(matchers, { ...voiceOf(schema, 'matcher'), isBrief: true }, ' and ');
  const then = conditions(rules, { ...voiceOf(schema, 'rule'), isBrief: true }, ' and ');
  if (!then) return 'No rules';
  return when ? `When ${when}, then ${then}` : then;
}

function join<T>(list: T[], voice: Voice, say: (item: T) => string, joint: string): string {
  const rest = voice.isBrief ? list.length - MOST : 0;
  return rest > 0
    ? `${list.slice(0, MOST).map(say).join(joint)} and ${rest} more`
    : list.map(say).join(joint);
}

function conditions(list: unknown, voice: Voice, joint: string): string {
  return Array.isArray(list) ? join(list, voice, (one) => sentence(one, voice), joint) : '';
}

const readerOf = (condition: unknown) => (key: string) =>
  isObject(condition) ? own(condition, key) : undefined;

/** The members that hold further conditions, each with the voice in which they are said. */
export function innerLists(condition: unknown, voice: Voice): [key: string, voice: Voice][] {
  const read = readerOf(condition);
  const check = checkOf(voice.schema, voice.role, read);
  const shape = check ? shapeOf(check, read) : {};
  const root = hasSubject(shape) ? '@' : voice.root;
  const inner = { ...voice, root, mood: 'is', depth: voice.depth + 1 } as const;
  return childLists(shape).map(([key, role]) => [key, { ...inner, role }]);
}

/** `omit` names the lists that the caller tells in another way. */
export function sentence(condition: unknown, voice: Voice, omit: readonly string[] = []): string {
  if (!isObject(condition)) return voice.isBrief ? 'unknown check' : exactly(condition);
  const unsaid = new Map(Object.entries(condition).filter(([key]) => !omit.includes(key)));
  const words = [...check(condition, voice, unsaid), ...contents(condition, voice, unsaid)];
  const options = [...unsaid].map(([key, value]) => `${visible(labelOf(key))}: ${exactly(value)}`);
  if (options.length > 0 && !voice.isBrief) words.push(`(${options.join('; ')})`);
  return words.filter(Boolean).join(' ');
}

/** The members that no words have said yet. Whatever stays in it is shown as it is. */
type Unsaid = Map<string, unknown>;

function take(unsaid: Unsaid, key: string): unknown {
  const value = unsaid.get(key);
  unsaid.delete(key);
  return value;
}

function check(condition: Record<string, unknown>, voice: Voice, unsaid: Unsaid): string[] {
  const read = readerOf(condition);
  const literal = voice.isBrief ? briefly : exactly;
  const field = (key: string) => {
    if (typeof unsaid.get(key) !== 'string' || unsaid.get(key) === '') return '';
    const name = nameOfPath(take(unsaid, key) as string, voice.root);
    return voice.isBrief ? cut(name) : visible(name);
  };
  const id = take(unsaid, 'id');
  const found = checkOf(voice.schema, voice.role, read);
  if (!found) return [field('jsonPath'), id === undefined ? 'unknown check' : literal(id)];
  if (voice.isBrief && found.name === 'cel' && !found.isCustom) return [literal(read('cel'))];
  const shape = shapeOf(found, read);
  const subject = hasSubject(shape) ? field('jsonPath') : '';
  const words = [subject || (found.isCustom ? 'the request' : ''), found[voice.mood]];
  if (found.isCustom) return words;
  for (const key of Object.keys(found.fixed)) unsaid.delete(key);

  const isDate = found.name === 'field-date';
  for (const key of found.inline) {
    const other = field(pathKeyOf(shape, key) ?? '');
    if (other) words.push(`the field ${other}`);
    if (!unsaid.has(key) || SAID_LAST.includes(key)) continue;
    const value = take(unsaid, key);
    if (voice.isBrief && isObject(value) && key === found.name) continue;
    const say = (one: unknown) => {
      const label = typeof one === 'string' && choiceLabel(key, one);
      const day = (isDate || found.fixed.as === 'date') && dayInWords(one);
      if (day) return isDate ? day : `${day}, 00:00 UTC`;
      return (label !== one && label) || literal(one);
    };
    const isSeveral = Array.isArray(value) && /^(?:values|type)$/.test(key);
    const said = isSeveral ? join(value, voice, say, ', ') || 'nothing' : say(value);
    words.push(own(LEAD_INS, key) ?? '', said);
  }
  if (read('values') && !unsaid.has('values') && words.length === 2) words.push('its values');
  if (typeof unsaid.get('list') === 'string') {
    words[1] = words[1]!.replace(/one of$/, 'in the list');
    words.push(`“${visible(take(unsaid, 'list') as string)}”`);
  }
  const shift = isDate && shiftInWords(unsaid.get('plus'));
  if (shift && unsaid.delete('plus')) words.push(shift);
  if (isDate && unsaid.has('timeZone'))
    words.push(`in the time zone ${literal(take(unsaid, 'timeZone'))}`);
  return words;
}

/** A table's rows, or the conditions in a group. */
function contents(condition: Record<string, unknown>, voice: Voice, unsaid: Unsaid): string[] {
  const table = tableOf(condition, voice.root);
  if (table) {
    unsaid.delete('when');
    unsaid.delete('then');
    const hasRows = take(unsaid, 'rows') && table.rows.length > 0;
    if (voice.isBrief) return [`(${count(table.rows.length, 'row')}: ${rowInWords(table)})`];
    const rows = hasRows ? table.rows.map((row) => rowInWords(table, row)) : [rowInWords(table)];
    return [`(${rows.join('; ')})`];
  }
  const lists = innerLists(condition, voice).map(([key, inner]) => {
    if (!Array.isArray(unsaid.get(key))) return '';
    const list = take(unsaid, key);
    if (voice.isBrief && voice.depth === MAX_DEPTH) return '…';
    return conditions(list, inner, inner.root === voice.root ? '; ' : ' and ');
  });
  const [last, filter] = lists.reverse();
  if (filter) return [`(if ${filter}, then ${last})`];
  return last ? [`(${last})`] : [];
}

function briefly(value: unknown): string {
  if (typeof value === 'object' && value) return Array.isArray(value) ? '[…]' : '{…}';
  return value === '' ? '""' : cut(String(value));
}

function cut(text: string): string {
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}
