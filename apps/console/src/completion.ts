import {
  snippetCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { completeCel, type Vocabulary } from './form/cel-completion';
import { detailOf } from './form/field-input';
import { PATH_KEYS } from './form/paths';
import { membersOf, type Node } from './json-text';
import { propertyOf, type Schema, type SchemaGuide } from './schema';

const IN_FORMULA = /"(?:cel|messageExpression|expression)"\s*:\s*"((?:[^"\\]|\\.)*)$/;

/** Offers what the schema allows at the cursor, the known paths, and the words of a formula. */
export function complete(
  guide: SchemaGuide,
  known: Pick<Vocabulary, 'schema' | 'fields'>,
  context: CompletionContext,
): CompletionResult | null {
  const { state, pos } = context;
  const formula = IN_FORMULA.exec(context.matchBefore(IN_FORMULA)?.text ?? '')?.[1];
  if (formula !== undefined)
    return completeCel(context, { ...known, self: '', variables: [] }, pos - formula.length);
  // Half-typed text parses badly, so what is being typed is read from the line itself.
  const typed = context.matchBefore(/"[^"\s,:]*|[\w$-]*/)!;
  const before = state.sliceDoc(Math.max(0, typed.from - 400), typed.from);
  if (!/[{[,:]\s*$/.test(before) || (typed.text === '' && !context.explicit)) return null;

  let container: Node | null = syntaxTree(state).resolveInner(typed.from, 0);
  while (container && container.name !== 'Object' && container.name !== 'Array')
    container = container.parent;
  if (!container) return null;
  const all = guide.at(state, container);
  const narrowed = guide.narrow(state, container, all);
  const key = /"([^"]*)"\s*:\s*$/.exec(before)?.[1];

  let options: Completion[];
  if (container.name === 'Array') options = values(guide.below(all, container, ''), true);
  else if (key === undefined) {
    const present = membersOf(state, container)
      .filter(({ label }) => label.from !== typed.from)
      .map((member) => member.key);
    options = fields(narrowed, present);
  } else if (PATH_KEYS.includes(key)) {
    options = known.fields.map((hint) => ({
      label: hint.path,
      apply: JSON.stringify(hint.path),
      detail: detailOf(hint),
    }));
  } else {
    const isTag = all.length > 1 && all.some((schema) => tagOf(schema)?.[0] === key);
    options = (isTag ? all : narrowed).flatMap((schema) =>
      values(guide.below([schema], container, key), false).map((option) => ({
        ...option,
        info: isTag ? schema.description : undefined,
      })),
    );
  }

  const rest = typed.text.startsWith('"')
    ? /^[^"\s,:]*"/.exec(state.sliceDoc(pos, pos + 100))?.[0]
    : undefined;
  const word = typed.text.replace('"', '').toLowerCase();
  const matching = options.filter(({ label }) => label.toLowerCase().includes(word));
  const starts = ({ label }: Completion) => Number(label.toLowerCase().startsWith(word));
  return {
    from: typed.from,
    to: pos + (rest?.length ?? 0),
    options: matching.sort((a, b) => starts(b) - starts(a)),
    filter: false,
  };
}

function tagOf({ properties = {}, required = [] }: Schema): [string, unknown] | undefined {
  const key = required.find((name) => properties[name]?.const !== undefined);
  return key === undefined ? undefined : [key, properties[key]!.const];
}

function fields(alternatives: Schema[], present: string[]): Completion[] {
  const tags = alternatives.flatMap((schema) => tagOf(schema)?.[0] ?? []);
  // Until the object says what it is, that is the only field to offer.
  const undecided = tags.length > 1 && !present.includes(tags[0]!);
  const names = undecided
    ? [tags[0]!]
    : alternatives.flatMap(({ properties = {} }) => Object.keys(properties));
  return [...new Set(names)]
    .filter((name) => !present.includes(name))
    .map((name) => {
      const owner = alternatives.find((schema) => propertyOf(schema, name))!;
      const detail = owner.required?.includes(name) ? 'required' : undefined;
      return {
        label: name,
        apply: `${JSON.stringify(name)}: `,
        type: 'property',
        detail,
        info: propertyOf(owner, name)!.description,
      };
    });
}

function values(alternatives: Schema[], wholeObjects: boolean): Completion[] {
  return alternatives.flatMap((schema): Completion[] => {
    const tag = tagOf(schema);
    if (tag) return wholeObjects ? [skeleton(schema, tag)] : [];
    const listed =
      schema.enum ??
      (schema.const !== undefined
        ? [schema.const]
        : schema.type === 'boolean'
          ? [true, false]
          : []);
    return listed.map((value) => ({
      label: String(value),
      apply: JSON.stringify(value),
      type: 'enum',
    }));
  });
}

/** A whole condition, with a stop in each required field. */
function skeleton(schema: Schema, [tagKey, tag]: [string, unknown]): Completion {
  const literal = (value: unknown) => JSON.stringify(value).replace(/[{}]/g, '\\$&');
  const required = [
    ...schema.required!,
    ...((schema.oneOf ?? schema.anyOf)?.[0]?.required ?? []),
  ].filter((name) => name !== tagKey);
  const parts = required.map((name) => {
    const { type } = propertyOf(schema, name) ?? {};
    const blank = /path$/i.test(name)
      ? '"$.#{}"'
      : type === 'string'
        ? '"#{}"'
        : type === 'array'
          ? '[#{}]'
          : '#{}';
    return `, ${literal(name)}: ${blank}`;
  });
  return snippetCompletion(`{ ${literal(tagKey)}: ${literal(tag)}${parts.join('')} }`, {
    label: String(tag),
    type: 'class',
    info: schema.description,
  });
}
