import { JSONPath } from 'jsonpath-plus';
import {
  isContainer,
  isList,
  isNumber,
  isWhole,
  keysOf,
  type JsonObject,
} from '../json/json-value.js';
import type { Walk } from '../json/walk.js';
import { atLimit, stepInto } from './follow.js';
import {
  makePath,
  MAX_PATH_DEPTH,
  PathFault,
  type DirectStep,
  type Path,
  type Root,
  type Search,
  type Step,
} from './path.js';
import { withValue, type Place } from './place.js';

const QUOTED = String.raw`'(?:\\['\\]|[^'\\])*'|"(?:\\["\\]|[^"\\])*"`;
const TYPES = 'scalar|boolean|string|integer|number|object|array|null';
const TOKEN = new RegExp(
  String.raw`(?<dots>\.\.?)?(?:(?<name>(?<=\.)[\p{L}\d_$-]+)|\[(?<quoted>${QUOTED})\]|\[(?<index>\d{1,9})\]` +
    String.raw`|(?<many>(?<=\.)\*|\[(?:\*|\d*:\d*|\d+(?:,\d+)+)\])|(?<up>\^)|(?<last>~|@(?:${TYPES})\(\))$)`,
  'uy',
);

/** Whether `~`, `^` or a type test stands outside all brackets, where Jayway's regexes cannot be. */
export function usesExtensions(steps: string): boolean {
  const unquoted = steps.replace(
    /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|=~\s*\/(?:\\[^]|[^/\\])*\//g,
    '',
  );
  return /[~^]|@\w+\(\)/.test(unquoted);
}

/**
 * Paths with jsonpath-plus's extensions. That library accepts malformed paths, so the syntax is
 * checked here. It also takes a payload's key `*` or `~` for the operator, and reads `length` on
 * strings, so it runs on a stand-in for the payload in which every key is a number.
 */
export function parseExtendedPath(steps: string, text: string, root: Root): Path {
  const names: string[] = [];
  const tokens: { source: string; direct?: DirectStep }[] = [];
  let many = false;
  for (let offset = 0; offset < steps.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const groups = TOKEN.exec(steps)?.groups;
    if (!groups || (groups.up && groups.dots) || tokens.length > MAX_PATH_DEPTH) {
      const reason = /^\.*\[\s*[?(]/.test(steps.slice(offset))
        ? '`~`, `^` and type tests cannot be used together with a filter'
        : 'expected a name, an index, a wildcard, `^`, or a final `~` or type test';
      throw new PathFault(text, Math.max(0, offset + text.length - steps.length), reason);
    }
    const name = groups.name ?? groups.quoted?.slice(1, -1).replace(/\\(.)/g, '$1');
    const descends = groups.dots === '..';
    if (descends) tokens.push({ source: '..' });
    many ||= descends || !!groups.many;
    const dot = descends ? '' : '.';
    if (name !== undefined) {
      if (!names.includes(name)) names.push(name);
      tokens.push({ source: `${dot}k${names.indexOf(name)}`, direct: { kind: 'name', name } });
    } else if (groups.index) {
      const index = Number(groups.index);
      tokens.push({ source: `${dot}${index}`, direct: { kind: 'index', index } });
    } else if (groups.many) tokens.push({ source: dot + groups.many.replace(/[[\]]/g, '') });
    else tokens.push({ source: groups.up ?? groups.last! });
  }

  // Leading names are read directly, as far as no `^` can climb back over them.
  const ups = tokens.filter(({ source }) => source === '^').length;
  const leading = tokens.splice(0, Math.max(0, tokens.findIndex(({ direct }) => !direct) - ups));
  const query = tokens.map(({ source }) => source).join('');
  const search = extendedSearch(query, names, query.includes('..') ? Infinity : tokens.length);
  const label = { text: tokens.at(-1)!.source.replace(/^\..*/, '') };
  const last: Step = many
    ? { kind: 'search', search }
    : {
        kind: 'compute',
        compute(from, walk) {
          let found: Place = { value: undefined, parent: from, key: label };
          search(from, walk, (place) => Boolean((found = place)));
          return found;
        },
      };
  return makePath(text, root, [...leading.map(({ direct }) => direct!), last]);
}

class LimitReached extends Error {}

function extendedSearch(query: string, pathNames: readonly string[], levels: number): Search {
  return (from, walk, visitor) => {
    if (from.value === undefined) return false;
    const numbers = new Map(pathNames.map((name, number) => [name, number]));
    let pointers: string[];
    try {
      const results: unknown = JSONPath({
        path: `$.top${query}`,
        json: { top: standIn(from.value, numbers, levels, 0, walk) },
        resultType: 'all',
        eval: false,
        callback() {
          if (!walk.spend(1)) throw new LimitReached();
        },
      });
      pointers = (results as { pointer: string }[]).map(({ pointer }) => pointer);
    } catch (error) {
      if (error instanceof LimitReached || error instanceof RangeError)
        return visitor(withValue(from, atLimit(walk)));
      throw error;
    }
    const names = [...numbers.keys()];
    return pointers.some((pointer) => {
      const [, top, ...keys] = pointer.split('/');
      if (top !== 'top') return false;
      let place = from;
      for (const key of keys.filter((token) => /^k?\d+$/.test(token))) {
        const step: DirectStep = key.startsWith('k')
          ? { kind: 'name', name: names[Number(key.slice(1))]! }
          : { kind: 'index', index: Number(key) };
        place = stepInto(step, place, walk);
      }
      if (!query.endsWith('~')) return visitor(place);
      return (
        typeof place.key !== 'object' &&
        visitor({ value: place.key, parent: place, key: { text: '~' } })
      );
    });
  };
}

/** The payload's shape and types, down to `levels`, with numbered keys. */
function standIn(
  value: unknown,
  numbers: Map<string, number>,
  levels: number,
  depth: number,
  walk: Walk,
): unknown {
  if (typeof value === 'string') return '';
  if (isNumber(value)) return isWhole(value) ? 1 : 0.5;
  if (!isContainer(value)) return value;
  if (depth >= levels) return isList(value) ? [] : {};
  const below = (child: unknown) => standIn(child, numbers, levels, depth + 1, walk);
  const keys = isList(value) ? value : keysOf(value);
  // The library copies the way to each value, so depth multiplies its work.
  if (!walk.reaches(depth) || !walk.spend(keys.length * (1 + (depth >> 3))))
    throw new LimitReached();
  if (isList(value)) return value.map(below);
  const object: JsonObject = {};
  for (const key of keys as string[]) {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    object[`k${numbers.get(key)}`] = below(value[key]);
  }
  return object;
}
