// Parses RFC 9535 paths.

import type { jsonpath, JSONPathQuery } from 'json-p3';
import { interned } from '../cache/interned.js';
import { lazy } from '../libraries/lazy.js';
import { jsonP3 } from '../libraries/libraries.js';
import { children } from './follow.js';
import {
  makePath,
  MAX_PATH_DEPTH,
  PathFault,
  PathRefusal,
  type Path,
  type Root,
  type Search,
  type SingleStep,
  type Step,
} from './path.js';
import { childrenPassing, descendants, present, slice, union } from './searches.js';
import { StandardFilter } from './standard-filter.js';

const environment = lazy(() => new (jsonP3().JSONPathEnvironment)({ strict: true }));

/**
 * RFC 9535. json-p3 parses and type-checks the query; its tree then becomes our steps, because its
 * own evaluator overflows the stack on long arrays and deep values, and cannot count its visits.
 *
 * `query` is the path rewritten to start with `$`; `text` is what the author wrote.
 */
export function parseStandardPath(query: string, text: string, root: Root): Path {
  const { JSONPathError, TokenKind } = jsonP3();
  const { selectors } = jsonP3().jsonpath;
  const position = (index: number) =>
    Math.min(text.length, Math.max(0, index + text.length - query.length));
  const refuse = (index: number, reason: string) => new PathRefusal(text, position(index), reason);

  const toPath = ({ segments }: JSONPathQuery, from: Root, depth: number): Path => {
    const steps = segments.map((segment, index): Step => {
      const [only] = segment.selectors;
      const descends = segment.token.kind === TokenKind.DDOT;
      if (depth + index > MAX_PATH_DEPTH)
        throw refuse(segment.token.index, 'too long or nested too deeply');
      if (!descends && segment.selectors.length === 1) {
        const step =
          only instanceof selectors.WildcardSelector
            ? { kind: 'wildcard' as const }
            : singleStep(only);
        if (step) return step;
      }
      const search = union(segment.selectors.map((selector) => toSearch(selector, depth + index)));
      return { kind: 'search', search: descends ? descendants(search) : search };
    });
    return makePath(text, from, steps);
  };

  const toSearch = (selector: jsonpath.JSONPathSelector, depth: number): Search => {
    if (selector instanceof selectors.SliceSelector)
      return slice(selector.start, selector.stop, selector.step);
    if (selector instanceof selectors.FilterSelector) {
      return childrenPassing(
        new StandardFilter(toPath, refuse).predicate(selector.expression, depth + 1),
      );
    }
    const step = singleStep(selector);
    return step ? present(step) : children;
  };

  try {
    return toPath(environment().compile(query), root, 0);
  } catch (error) {
    if (error instanceof RangeError) throw refuse(0, 'nested too deeply');
    if (!(error instanceof JSONPathError)) throw error;
    throw new PathFault(
      text,
      position(error.token.index),
      error.message.replace(/ \('[^]*':-?\d+\)$/, ''),
    );
  }
}

function singleStep(selector: unknown): SingleStep | undefined {
  const { selectors } = jsonP3().jsonpath;
  if (selector instanceof selectors.NameSelector)
    return { kind: 'name', name: interned(selector.name) };
  return selector instanceof selectors.IndexSelector
    ? { kind: 'index', index: selector.index }
    : undefined;
}
