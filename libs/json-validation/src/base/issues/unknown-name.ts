import { quote } from '../json/quote.js';
import { levenshtein } from '../libraries/libraries.js';

export const MERGE_KEY =
  'the YAML merge key `<<` is not supported; write the fields out, or use an alias for a whole value';

const LONGEST_NAME = 200;
const MOST_LISTED = 20;
const MOST_SLIPS = 2;

/** Says that a name is unknown. It suggests a known one that is close, or else lists them if they are few. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  if (name === '<<') return MERGE_KEY;
  const message = `unknown ${kind} ${quote(name)}`;
  if (name.length > LONGEST_NAME) return message;
  const nearest = nearestName(name, known);
  if (nearest !== undefined) return `${message}; did you mean \`${nearest}\`?`;
  const distinct = [...new Set(known)];
  if (distinct.length === 0 || distinct.length > MOST_LISTED) return message;
  return `${message}; expected one of ${distinct.map((other) => `\`${other}\``).join(', ')}`;
}

/** The known name of which this may be a misspelling. Wrong advice is worse than none. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const plain = folded(name);
  let nearest: string | undefined;
  let fewest = MOST_SLIPS + 1;
  for (const other of known) {
    const count = slips(plain, folded(other));
    // One slip is allowed for every three letters.
    if (count < fewest && count * 3 <= lettersApart(name, other))
      [nearest, fewest] = [other, count];
  }
  return nearest;
}

const folded = (name: string) => name.toLowerCase().replace(/[_\-\s]/g, '');
const sorted = (name: string) => name.split('').sort().join('');
const wordsOf = (name: string) => name.split(/[_\-\s.]|(?<=\p{Ll})(?=\p{Lu})/u).map(folded);

/** Two letters that changed places are one slip. */
function slips(one: string, other: string): number {
  if (Math.abs(one.length - other.length) > MOST_SLIPS) return Infinity;
  const distance = levenshtein().distance(one, other);
  return distance === 2 && sorted(one) === sorted(other) ? 1 : distance;
}

/** Shared words make no names alike: `createdBy` is as far from `createdAt` as `by` is from `at`. */
function lettersApart(one: string, other: string): number {
  const own = (name: string, shared: string[]) =>
    wordsOf(name)
      .filter((word) => !shared.includes(word))
      .join('').length;
  return Math.max(own(one, wordsOf(other)), own(other, wordsOf(one)));
}
