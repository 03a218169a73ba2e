import { chainKey, sourceOf, type Path, type Step } from '../../language/paths/path.js';

/** The one value that a path finds. Paths that are spelt differently can be the same variable. */
export interface Variable {
  readonly id: string;
  readonly text: string;
  /** It is a function's result, which may be unreadable. */
  readonly isComputed: boolean;
  /** What must be there for this value to be there. */
  readonly holders: readonly { readonly id: string; readonly isList: boolean }[];
}

/** Stands for the value of a function that met a wrong type. */
export const UNREADABLE = Symbol('unreadable');

const variables = new WeakMap<Path, Variable>();

/** For a path that stands outside any `each`, where `@` is the body. */
export function variableOf(path: Path): Variable | undefined {
  if (path.many || !(path.chain || path.query)) return undefined;
  let variable = variables.get(path);
  if (!variable) variables.set(path, (variable = describe(path)));
  return variable;
}

function describe({ text, chain, root, steps }: Path): Variable {
  if (!chain) return { id: text, text, isComputed: true, holders: [] };
  const idOf = (start: readonly Step[]) => chainKey(sourceOf(root), start);
  const holders = steps.flatMap(({ kind }, length) =>
    kind === 'token' ? [] : { id: idOf(steps.slice(0, length)), isList: kind === 'index' },
  );
  return { id: idOf(steps), text, isComputed: false, holders };
}
