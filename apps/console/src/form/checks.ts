// A check is one entry of a condition's drop-down: a component of the live schema, with its words.

import { branchesOf, narrow, own, resolve, type Shape } from './shapes';
import { inWords, PHRASES, type Phrase } from './wording';

export type Role = 'matcher' | 'rule';

export interface Check extends Phrase {
  id: string;
  isCustom: boolean;
  branches: Shape[];
}

type Read = (key: string) => unknown;

const UNIONS = { matcher: '#/definitions/matcher', rule: '#/definitions/rules' };
const known = new WeakMap<object, Record<Role, Check[]>>();

export function checksOf(schema: object, role: Role): Check[] {
  if (!known.has(schema))
    known.set(schema, { matcher: readChecks(schema, 'matcher'), rule: readChecks(schema, 'rule') });
  return known.get(schema)![role];
}

function readChecks(schema: object, role: Role): Check[] {
  const components = new Map(
    (resolve(schema, UNIONS[role])?.oneOf ?? []).map((reference) => {
      const branches = branchesOf(schema, reference);
      return [String(branches[0]?.properties?.id?.const), branches];
    }),
  );
  const builtIn = PHRASES.flatMap((phrase) => {
    const id = `${phrase.name}-${role}`;
    const branches = components.get(id);
    const suited = branches?.map((branch) => suitedTo(phrase, branch));
    return suited ? [{ ...phrase, id, branches: suited, isCustom: false }] : [];
  });
  const custom = [...components]
    .filter(([id]) => !builtIn.some((check) => check.id === id))
    .map(([id, branches]): Check => {
      const name = id.replace(/-(?:rule|matcher)$/, '');
      const words = { is: `passes “${inWords(name)}”`, must: `must pass “${inWords(name)}”` };
      return {
        ...words,
        id,
        name,
        branches,
        group: 'Custom',
        fixed: {},
        inline: [],
        isCustom: true,
      };
    });
  return [...builtIn, ...custom];
}

/** A shared list and a condition's own values rule each other out, so each has its own check. */
function suitedTo({ inline }: Phrase, branch: Shape): Shape {
  if (!inline.includes('list') && !inline.includes('values')) return branch;
  const others = inline.includes('list') ? ['values', 'valuesPath', 'ignoreCase'] : ['list'];
  const members = Object.entries(branch.properties ?? {});
  return {
    ...branch,
    properties: Object.fromEntries(members.filter(([key]) => !others.includes(key))),
  };
}

/** The check whose words say the most about a condition. */
export function checkOf(schema: object, role: Role, read: Read): Check | undefined {
  const size = ({ fixed, inline }: Check) =>
    Object.keys(fixed).length + (inline.includes('list') && read('list') !== undefined ? 1 : 0);
  const id = read('id');
  return checksOf(schema, role)
    .filter((check) => check.id === id)
    .filter(({ fixed }) => Object.entries(fixed).every(([key, value]) => read(key) === value))
    .sort((a, b) => size(b) - size(a))[0];
}

export function shapeOf(check: Check, read: Read): Shape {
  return narrow(check.branches, read);
}

/** Whether the sentence starts with a field. */
export function hasSubject(shape: Shape): boolean {
  return shape.required?.includes('jsonPath') ?? false;
}

/** The members that hold further conditions, each with their role. */
export function childLists({ properties = {} }: Shape): [key: string, role: Role][] {
  return Object.entries(properties).flatMap(([key, { items }]) => {
    const reference = Array.isArray(items) ? undefined : items?.$ref;
    const role = (['matcher', 'rule'] as const).find((one) => UNIONS[one] === reference);
    return role ? [[key, role] as [string, Role]] : [];
  });
}

/** The member that reads an operand from another field, in place of `key`. */
export function pathKeyOf(shape: Shape, key: string): string | undefined {
  return /^values?$/.test(key) && own(shape.properties, `${key}Path`) ? `${key}Path` : undefined;
}
