// The paths that CEL's globals stand for, and the steps from them.

import { interned } from '../../../base/cache/interned.js';
import { makePath, MAX_PATH_DEPTH, type Path, type Step } from '../../paths/path.js';
import { formatName } from '../../paths/place.js';

export const GLOBAL_PATHS = {
  self: makePath('@', 'element', []),
  body: makePath('$', 'body', []),
  context: makePath('$context', 'context', []),
};

/** The path to a member or an element, or without a key to all. Undefined if it would be too long. */
export function below({ text, root, steps }: Path, key?: string | number): Path | undefined {
  const by = (written: string, step: Step) => makePath(text + written, root, [...steps, step]);
  if (steps.length >= MAX_PATH_DEPTH) return undefined;
  if (typeof key === 'string') return by(formatName(key), { kind: 'name', name: interned(key) });
  return key === undefined
    ? by('.*', { kind: 'wildcard' })
    : by(`[${key}]`, { kind: 'index', index: key });
}
