// What may follow at the cursor in a CEL formula: a name, a field of what stands before the dot,
// or a function. The functions come with the schema, from the library's own table.

import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { CONTEXT } from './context-fields';
import type { FieldHint } from './fields';
import { own, resolve } from './shapes';
import { choiceLabel } from './wording';

export interface Vocabulary {
  schema: object;
  fields: readonly FieldHint[];
  /** The path that `self` stands for. */
  self: string;
  variables: string[];
}

const NAMES = {
  body: 'The body of the request',
  self: 'The chosen field, or the current item',
  context: 'The rest of the request, and the facts',
  now: 'The current time',
  variables: 'The variables of this formula',
};
const NAMESPACES = ['math', 'sets', 'ip', 'optional', 'cel'];
const CEL_TYPES: Record<string, string> = { array: 'list', object: 'map' };
const LOOP = /([\w.?[\]]+)\.(?:all|exists|exists_one|existsOne|filter|map)\(\s*(\w+)\s*,/g;

/** `start` is where the formula begins in the editor's text. */
export function completeCel(
  context: CompletionContext,
  words: Vocabulary,
  start = 0,
): CompletionResult | null {
  const before = context.state.sliceDoc(Math.max(start, context.pos - 2000), context.pos);
  if (/['"]/.test(before.replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g, ''))) return null;
  const [, target, dot, word] = /(?:([\w.?[\]]*)(\.\??))?(\w*)$/.exec(before.slice(-200))!;
  if ((!dot && !word && !context.explicit) || /^\d/.test(target || word!)) return null;

  const paths = new Map([
    ['body', '$'],
    ['self', words.self],
    ['context', CONTEXT],
  ]);
  const pathOf = (chain: string) => {
    const [, head = '', rest = ''] = /^(\w*)(.*)$/.exec(chain)!;
    const root = paths.get(head);
    return root && root + rest.replaceAll('?', '').replace(/\[\w+\]/g, '[*]');
  };
  for (const [, list, name] of before.matchAll(LOOP)) paths.set(name!, `${pathOf(list!)}[*]`);

  const options = dot
    ? members(target!, pathOf(target!), words)
    : [
        ...[...new Set([...Object.keys(NAMES), ...paths.keys()])].map((label) => ({
          label,
          detail: own(NAMES, label),
          boost: 2,
        })),
        ...NAMESPACES.map((label) => ({ label })),
        ...functions(words.schema, (prefix) => prefix === ''),
      ];
  return { from: context.pos - word!.length, options, validFor: /^\w*$/ };
}

function members(target: string, path: string | undefined, words: Vocabulary): Completion[] {
  if (target === 'variables') return words.variables.map((label) => ({ label }));
  // A loop's variable may have a namespace's name.
  if (path === undefined && NAMESPACES.includes(target))
    return functions(words.schema, (prefix) => prefix === target);
  const fields = words.fields.flatMap((hint) => {
    const label = hint.path.startsWith(`${path}.`) ? hint.path.slice(path!.length + 1) : '';
    const detail = hint.types.map((type) => choiceLabel('type', type)).join(' or ');
    return /^\w+$/.test(label) ? [{ label, detail, info: hint.description, boost: 2 }] : [];
  });
  const hinted = words.fields.find((hint) => hint.path === path)?.types ?? [];
  const types = target === 'now' ? ['timestamp'] : hinted.map((type) => CEL_TYPES[type] ?? type);
  if (types.length === 0 && fields.length > 0) types.push('map');
  const takes = (prefix: string) =>
    prefix !== '' &&
    !NAMESPACES.includes(prefix) &&
    (types.length === 0 || prefix.split('|').some((type) => types.includes(type)));
  return [...fields, ...functions(words.schema, takes)];
}

/** The functions for which `wanted` accepts what stands before the dot in their signature. */
function functions(schema: object, wanted: (prefix: string) => boolean): Completion[] {
  return (resolve(schema, '#/definitions/celFunction')?.anyOf ?? []).flatMap((entry) => {
    const [, prefix = '', label = '', list] =
      /^(?:([^(]+)\.)?(\w+)(\(.*\))$/.exec(String(entry.const)) ?? [];
    const apply = label + (list === '()' ? '()' : '(');
    return wanted(prefix) ? [{ label, detail: list, info: entry.description, apply }] : [];
  });
}
