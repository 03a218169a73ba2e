// `pattern-slashes`: a pattern was pasted with the slashes of a JavaScript literal.

import { quote } from '../../base/json/quote.js';
import { detector } from '../survey/survey.js';
import { operandPointer, type Use } from '../survey/uses.js';

/** Names of values in which a slash is to be expected. */
const HOLDS_SLASHES =
  /ur[il]|path|href|link|route|endpoint|(?<!pro)file|dir|folder|location|redirect|refer|site|image|topic/i;

function pasted({ hints: { pattern }, route }: Use): { inner: string; flags: string } | undefined {
  const [, inner, flags = ''] = /^\/([^]+)\/([gimsuy]{0,6})$/.exec(pattern ?? '') ?? [];
  if (!inner || new Set(flags).size < flags.length) return undefined;
  const bare = inner.replace(/\\[^]/g, '_').replace(/\[[^[\]]*\]/g, '_');
  // An anchor beside a slash can never match, whatever else the pattern holds.
  if (bare.startsWith('^') || bare.endsWith('$')) return { inner, flags };
  // A literal has no bare slash inside it, so `/api/v1/` is a piece of a path.
  if (bare.includes('/') || bare.endsWith('\\')) return undefined;
  return flags || !HOLDS_SLASHES.test(route.text) ? { inner, flags } : undefined;
}

export const patternSlashes = detector('pattern-slashes', function* ({ uses }) {
  for (const use of uses) {
    const { pattern, ignoreCase, forAnyCase } = use.hints;
    const found = pattern?.startsWith('/') && pasted(use);
    if (!found) continue;
    const { inner, flags } = found;
    const inline = flags.replace(/[^ms]/g, '');
    const anyCase = flags.includes('i') && !ignoreCase ? `. To ignore case, ${forAnyCase}` : '';
    yield {
      pointer: operandPointer(use),
      message: `The slashes${flags && ' and flags'} of ${quote(pattern)} are part of the pattern, so it matches only text that has them too. Write ${quote((inline && `(?${inline})`) + inner)}${anyCase}`,
    };
  }
});
