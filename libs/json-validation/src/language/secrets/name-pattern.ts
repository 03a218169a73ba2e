// The names that a path may lead through, whatever the payload. Lists do not count, and a filter may
// select anything, so a pattern matches every place that its path could find, and some more.

import type { Path } from '../paths/path.js';

/** One of these names, at most one name, or any number of names. */
type Part = readonly string[] | 'any' | 'deep';

export type NamePattern = readonly Part[];

/** It ends where the path goes on in a way that has no names, such as a function. */
export function namePatternOf({ steps, query }: Pick<Path, 'steps' | 'query'>): NamePattern {
  const parts: Part[] = [];
  for (const segment of query?.segments ?? []) {
    if (segment.kind === 'call') break;
    const names = segment.selectors.flatMap((one) => (one.kind === 'name' ? one.name : []));
    if (segment.descends) parts.push('deep');
    parts.push(names.length === segment.selectors.length ? names : 'any');
  }
  for (const step of query ? [] : steps) {
    if (step.kind === 'compute' && step.gathers)
      parts.push(...namePatternOf({ steps: step.gathers }));
    else if (step.kind === 'compute') break;
    else parts.push(step.kind === 'name' ? [step.name] : step.kind === 'search' ? 'deep' : 'any');
  }
  return parts;
}

export function namesIn(pattern: NamePattern): string[] {
  return pattern.flatMap((part) => (typeof part === 'string' ? [] : part));
}

/** How many of the names, from the first on, the pattern can match at most. -1 if it matches no start of them. */
export function longestMatch(pattern: NamePattern, names: readonly string[]): number {
  // Whether the parts so far can match exactly that many names.
  let ends = [true, ...names.map(() => false)];
  for (const part of pattern) {
    const first = ends.indexOf(true);
    if (first < 0) break;
    ends = ends.map((isEnd, i, before) => {
      if (part === 'deep') return i >= first;
      return part === 'any'
        ? isEnd || !!before[i - 1]
        : !!before[i - 1] && part.includes(names[i - 1]!);
    });
  }
  return ends.lastIndexOf(true);
}
