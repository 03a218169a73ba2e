// Parses paths that use jsonpath-plus's extensions: `~`, `^` and type tests.

import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { ownContextWith } from './follow.js';
import { parseNativePath } from './native/native-path.js';
import {
  makePath,
  MAX_PATH_DEPTH,
  PathFault,
  type Path,
  type Root,
  type Search,
  type Step,
} from './path.js';
import { SOURCES, Unreadable, withValue, type Place } from './place.js';
import { plusSearch, type Selector } from './plus-search.js';
import { descendants } from './searches.js';

const QUOTED = String.raw`'(?:\\['\\]|[^'\\])*'|"(?:\\["\\]|[^"\\])*"`;
const TYPES = 'scalar|boolean|string|integer|number|object|array|null';
const SELECTOR = new RegExp(
  String.raw`(?<dots>\.\.?)?(?:(?<name>(?<=\.)[\p{L}\d_$-]+)|\[(?<quoted>${QUOTED})\]|\[(?<index>0|[1-9]\d{0,8})\]` +
    String.raw`|(?<many>(?<=\.)\*|\[(?:\*|\d*:(?:[1-9]\d*)?|\d+(?:,\d+)+)\]))`,
  'uy',
);
const EXTENSIONS = new RegExp(String.raw`(?<ups>\^*)(?:\.?(?<last>~|@(?:${TYPES})\(\))$)?`, 'y');

/** Whether `~`, `^` or a type test stands outside quotes and Jayway's regexes. */
export function usesExtensions(steps: string): boolean {
  const unquoted = steps.replace(
    /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|=~\s*\/(?:\\[^]|[^/\\])*\//g,
    '',
  );
  return /[~^]|@\w+\(\)/.test(unquoted);
}

/**
 * Paths with jsonpath-plus's extensions. That library accepts malformed paths, so the syntax is
 * checked here. It gets each extension with the steps that lead to it from the last many-valued
 * one. The others are ordinary steps, which find missing values and count their visits.
 */
export function parseExtendedPath(source: string, text: string, root: Root): Path {
  const steps: Step[] = [];
  const pending: Selector[] = [];
  let head: string | undefined;
  const afterUps: string[] = [];
  let isAfterUps = false;
  // What the context holds beside the host's own depends on other rule sets, so a path gets only the
  // names that it spells.
  const atTop: AtTop = (evaluation) => ownContextWith(afterUps, evaluation);
  const addOrdinary = (selectors: readonly Selector[]) => {
    const parts = selectors.map(
      (one) =>
        `${one.descends ? '..' : ''}[${one.name === undefined ? one.source : JSON.stringify(one.name)}]`,
    );
    steps.push(...parseNativePath(`$${parts.join('')}`).steps);
  };

  for (let offset = 0; offset < source.length;) {
    SELECTOR.lastIndex = EXTENSIONS.lastIndex = offset;
    const selector = SELECTOR.exec(source);
    const match = selector ?? EXTENSIONS.exec(source)!;
    if (match[0] === '' || steps.length + pending.length > MAX_PATH_DEPTH) {
      const reason = /^\.*\[\s*[?(]/.test(source.slice(offset))
        ? '`~`, `^` and type tests cannot be used together with a filter'
        : 'expected a name, an index, a wildcard, `^`, or a final `~` or type test';
      throw new PathFault(text, Math.max(0, offset + text.length - source.length), reason);
    }
    offset += match[0].length;
    const { dots, name, quoted, index, many, ups = '', last = '' } = match.groups!;
    if (selector) {
      const descends = dots === '..';
      const inside = (index ?? many ?? '').replace(/[[\]]/g, '');
      pending.push({
        name: name ?? quoted?.slice(1, -1).replace(/\\(.)/g, '$1'),
        source: inside,
        descends,
        many: descends || !!many,
      });
      if (selector.index === 0 && !descends) head = pending[0]!.name;
      const own = pending.at(-1)!.name;
      if (isAfterUps && !descends && own !== undefined) afterUps.push(own);
    } else {
      const lead = pending.splice(pending.findLastIndex((one) => one.many));
      addOrdinary(pending.splice(0));
      steps.push(extensionStep(lead, ups.length, last, atTop));
    }
    isAfterUps = ups !== '';
  }
  addOrdinary(pending);
  return { ...makePath(text, root, steps), head, afterUps, strictWildcards: false, looksUp: true };
}

/** What a path finds that has climbed to the top of the context. */
type AtTop = (evaluation: EvaluationContext) => unknown;

function extensionStep(lead: readonly Selector[], ups: number, last: string, atTop: AtTop): Step {
  // The library sees nothing above where it starts, so the rest of the climb is made here.
  const within = Math.min(ups, lead.length);
  const first = plusSearch(lead, ups === 0 ? last : '^'.repeat(within));
  const final = ups > 0 && last ? plusSearch([], last) : undefined;
  const search: Search = (from, evaluation, visitor) =>
    first(from, evaluation, (found) => {
      if (found.value instanceof Unreadable) return visitor(found);
      let place: Place | undefined = found;
      for (let i = within; i < ups; i++) place = place?.parent;
      if (place?.key === SOURCES.context) place = withValue(place, atTop(evaluation));
      return !!place && (final ? final(place, evaluation, visitor) : visitor(place));
    });
  if (lead[0]?.many)
    return { kind: 'search', search: lead[0].descends ? descendants(search) : search };

  const key = { text: '^'.repeat(ups) + last };
  return {
    kind: 'compute',
    compute(parent, evaluation) {
      let found: Place = { value: undefined, parent, key };
      search(parent, evaluation, (place) => Boolean((found = place)));
      return found;
    },
  };
}
