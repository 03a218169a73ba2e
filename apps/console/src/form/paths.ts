// People see and type `buyer.country`; the rule set holds `$.buyer.country`. Inside a list's
// conditions, a plain name is a field of the element. Any other path is shown as it is written.

export type Root = '$' | '@';

/** The members of a condition that hold a path. */
export const PATH_KEYS = ['jsonPath', 'valuePath', 'valuesPath'];

/** A path that says for itself where it starts, or is a function of one. */
const COMPLETE = /^(?:[$@/]|\w+\()/;

export function step(name: string): string {
  if (/^[\p{L}_][\p{L}\d_]*$/u.test(name)) return `.${name}`;
  return `['${JSON.stringify(name).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}']`;
}

/** What the short spelling `a.b` stands for. */
export function inFull(path: string, root: Root = '$'): string {
  if (path === '' || COMPLETE.test(path)) return path;
  return path.startsWith('[') ? root + path : `${root}.${path}`;
}

export function pathFromName(typed: string, root: Root): string {
  const name = typed.trim();
  const hasSpaces = /^[\p{L}\d_][\p{L}\d_. -]* [\p{L}\d_. -]*$/u.test(name);
  return hasSpaces ? root + name.split('.').map(step).join('') : inFull(name, root);
}

export function nameOfPath(path: string, root: Root): string {
  const full = inFull(path);
  const name = full.slice(full[1] === '.' ? 2 : 1);
  return name && inFull(name, root) === full ? name : full;
}
