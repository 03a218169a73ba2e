// Picks the syntax that a path is written in, and shares the parsed paths.

import { interned } from '../../base/cache/interned.js';
import { RecentCache } from '../../base/cache/recent-cache.js';
import { SyntaxFault } from '../../base/issues/issue.js';
import { isIndexToken, pointerFault, pointerTokens } from '../../base/json/pointer.js';
import { lazy } from '../../base/libraries/lazy.js';
import { jsonP3 } from '../../base/libraries/libraries.js';
import { parseExtendedPath, usesExtensions } from './extended-path.js';
import { parseJaywayPath } from './jayway/jayway-path.js';
import { parseNativePath, withFinalNamesPicked } from './native/native-path.js';
import { makePath, PathFault, type Path, type Root } from './path.js';

const LONGEST = 20_000;
const paths = new RecentCache<Path>(1024);

function shared(syntax: string, text: string, parse: () => Path): Path {
  if (text.trim() === '') throw new PathFault(text, 0, 'a path cannot be empty');
  if (text.length > LONGEST)
    throw new PathFault(text, LONGEST, `longer than ${LONGEST} characters`);
  return paths.get(`${syntax} ${text}`, parse);
}

/** RFC 9535 and nothing else. */
export function parseStrictPath(text: string): Path {
  return shared('strict', text, () => {
    const fault = standardFault(text);
    if (fault) throw fault;
    return parseNativePath(text);
  });
}

/** A path inside json-rules or JSON-Filter. It has one value: maybe the array of all its matches. */
export function parseDialectPath(text: string): Path {
  return shared('dialect', text, () => parseJaywayPath(text));
}

/** A path in any of the spellings that rule sets allow. */
export function parsePath(text: string): Path {
  return shared('native', text, () =>
    text.startsWith('/') ? parsePointer(text) : parseQueryPath(text),
  );
}

export function parsePointer(text: string): Path {
  const fault = pointerFault(text);
  if (fault >= 0)
    throw new PathFault(
      text,
      fault,
      'a JSON Pointer starts with `/`, and its `~` needs a `0` or `1`',
    );
  const steps = pointerTokens(text).map(
    (name) => ({ kind: isIndexToken(name) ? 'token' : 'name', name: interned(name) }) as const,
  );
  return makePath(text, 'body', steps);
}

/** jsonpath-plus's extensions have a grammar of their own, which has no filters and no functions. */
function parseQueryPath(text: string): Path {
  const { root, steps } = splitRoot(text);
  return usesExtensions(steps) ? parseExtendedPath(steps, text, root) : parseNativePath(text);
}

function splitRoot(text: string): { root: Root; steps: string } {
  const prefix = /^(?:\$context(?![^.[~^@])|[$@])?/.exec(text)![0];
  return {
    root: prefix === '$context' ? 'context' : prefix === '@' ? 'element' : 'body',
    steps: prefix || text.startsWith('[') ? text.slice(prefix.length) : `.${text}`,
  };
}

/** A path to one value, as an operand needs it. */
export function parseSinglePath(text: string): Path {
  const path = parsePath(text);
  if (!path.many) return path;
  const picked = withFinalNamesPicked(path);
  if (picked && standardFault(`$${splitRoot(text).steps}`)) return picked;
  throw new SyntaxFault('must be a path to one value, with no wildcard, slice, filter or `..`');
}

const standard = lazy(() => new (jsonP3().JSONPathEnvironment)({ strict: true }));

/** Why a path is not RFC 9535, in json-p3's words. */
function standardFault(text: string): PathFault | undefined {
  try {
    return void standard().compile(text);
  } catch (error) {
    if (error instanceof RangeError) return new PathFault(text, 0, 'nested too deeply');
    if (!(error instanceof jsonP3().JSONPathError)) throw error;
    const position = Math.min(text.length, Math.max(0, error.token.index));
    return new PathFault(text, position, error.message.replace(/ \('[^]*':-?\d+\)$/, ''));
  }
}
