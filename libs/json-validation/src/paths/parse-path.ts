// Picks the syntax that a path is written in, and shares the parsed paths.

import { interned } from '../cache/interned.js';
import { RecentCache } from '../cache/recent-cache.js';
import { isIndexToken, pointerFault, pointerTokens } from '../json/pointer.js';
import { parseExtendedPath, usesExtensions } from './extended-path.js';
import { parseJaywayPath } from './jayway/jayway-path.js';
import { makePath, PathFault, PathRefusal, type Path, type Root } from './path.js';
import { parseStandardPath } from './standard-path.js';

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
  return shared('strict', text, () => parseStandardPath(text, text, 'body'));
}

/** A path inside json-rules or JSON-Filter. It has one value: maybe the array of all its matches. */
export function parseDialectPath(text: string): Path {
  return shared('dialect', text, () => parseJaywayPath(text, 'dialect'));
}

/** A path in any of the spellings that rule sets allow. */
export function parsePath(text: string): Path {
  return shared('native', text, () =>
    text.startsWith('/') ? parsePointer(text) : parseQuery(text),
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

function parseQuery(text: string): Path {
  const prefix = /^(?:\$context(?![^.[~^@])|[$@])?/.exec(text)![0];
  const root: Root = prefix === '$context' ? 'context' : prefix === '@' ? 'element' : 'body';
  const steps = prefix || text.startsWith('[') ? text.slice(prefix.length) : `.${text}`;

  const faults: PathFault[] = [];
  const attempt = (parse: () => Path): Path | undefined => {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof PathFault) || error instanceof PathRefusal) throw error;
      faults.push(error);
      return undefined;
    }
  };
  const standard = attempt(() => parseStandardPath(`$${steps}`, text, root));
  if (standard) return standard;
  if (usesExtensions(steps)) return parseExtendedPath(steps, text, root);

  const respelled = bracketDashedNames(steps);
  const path =
    (respelled === steps
      ? undefined
      : attempt(() => parseStandardPath(`$${respelled}`, text, root))) ??
    attempt(() => parseJaywayPath(text, 'native'));
  if (path) return path;
  // The syntax that got furthest is most likely the one that was meant.
  const jayway = faults.at(-1)!;
  throw faults[0]!.position > jayway.position ? faults[0]! : jayway;
}

/** `$.x-y` becomes `$['x-y']`, so that a dash alone does not change what a filter means. */
function bracketDashedNames(steps: string): string {
  return steps.replace(
    /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|(\.?)\.([\p{L}_][\p{L}\d_-]*)/gu,
    (token, dot: string, name?: string) =>
      name?.includes('-') ? `${dot ? '..' : ''}['${name}']` : token,
  );
}
