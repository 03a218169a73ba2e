// A rule set as one line of text, in the words of the form. Long lists and deep groups are cut short.

import { checkOf, childLists, hasSubject, pathKeyOf, shapeOf, type Role } from './checks';
import { nameOfPath, type Root } from './paths';
import { isObject, own } from './shapes';
import { choiceLabel, dateWords, LEAD_INS, type Mood } from './wording';

const MOST = 3;
const MAX_DEPTH = 2;

interface Voice {
  schema: object;
  role: Role;
  mood: Mood;
  root: Root;
  depth: number;
}

export function summary(ruleSet: unknown, schema: object): string {
  const { matchers, rules } = isObject(ruleSet) ? ruleSet : {};
  const top = { schema, root: '$', depth: 0 } as const;
  const when = conditions(matchers, { ...top, role: 'matcher', mood: 'is' }, ' and ');
  const then = conditions(rules, { ...top, role: 'rule', mood: 'must' }, ' and ');
  if (!then) return 'No rules';
  return when ? `When ${when}, then ${then}` : then;
}

function few(list: unknown[], say: (item: unknown) => string, joint: string): string {
  const rest = list.length - MOST;
  return list.slice(0, MOST).map(say).join(joint) + (rest > 0 ? ` and ${rest} more` : '');
}

function conditions(list: unknown, voice: Voice, joint: string): string {
  return Array.isArray(list) ? few(list, (one) => sentence(one, voice), joint) : '';
}

function sentence(condition: unknown, voice: Voice): string {
  const read = (key: string) => (isObject(condition) ? own(condition, key) : undefined);
  const field = (key: string) => {
    const path = read(key);
    return typeof path === 'string' ? cut(nameOfPath(path, voice.root)) : '';
  };
  const check = checkOf(voice.schema, voice.role, read);
  if (!check) return `${field('jsonPath')} ${literal(read('id') ?? 'unknown check')}`.trim();
  const shape = shapeOf(check, read);
  const words = [hasSubject(shape) ? field('jsonPath') : '', check[voice.mood]];
  if (check.isCustom && !words[0]) words[0] = 'the request';
  if (check.name === 'cel' && !check.isCustom) return literal(read('cel'));

  for (const key of check.inline) {
    const [value, other] = [read(key), pathKeyOf(shape, key)];
    if (other && read(other) !== undefined) words.push(`the field ${field(other)}`);
    if (value === undefined || (isObject(value) && key === check.name)) continue;
    const told = dateWords(check, key, value);
    const say = (one: unknown) =>
      told ?? literal(typeof one === 'string' ? choiceLabel(key, one) : one);
    words.push(own(LEAD_INS, key) ?? '', Array.isArray(value) ? few(value, say, ', ') : say(value));
  }

  const root = hasSubject(shape) ? '@' : voice.root;
  const lists = childLists(shape).map(([key, role]) => {
    const inner = { ...voice, role, root, mood: 'is', depth: voice.depth + 1 } as const;
    if (voice.depth === MAX_DEPTH) return read(key) ? '…' : '';
    return conditions(read(key), inner, root === voice.root ? '; ' : ' and ');
  });
  const [last, filter] = lists.reverse();
  if (last !== undefined) words.push(filter ? `(if ${filter}, then ${last})` : `(${last})`);
  return words.filter(Boolean).join(' ');
}

function literal(value: unknown): string {
  if (typeof value === 'object' && value) return Array.isArray(value) ? '[…]' : '{…}';
  return value === '' ? '""' : cut(String(value));
}

function cut(text: string): string {
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}
