import { quote } from '../json/quote.js';
import { levenshtein } from '../libraries/libraries.js';

export const MERGE_KEY =
  'the YAML merge key `<<` is not supported; write the fields out, or use an alias for a whole value';

/** Says that a name is unknown, and suggests the nearest known one. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  if (name === '<<') return MERGE_KEY;
  const message = `unknown ${kind} ${quote(name)}`;
  if (known.length === 0 || name.length > 200) return message;
  const { closest, distance } = levenshtein();
  const nearest =
    known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const near = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 2);
  if (near || known.length > 12) return `${message}; did you mean \`${nearest}\`?`;
  return `${message}; expected one of ${known.map((other) => `\`${other}\``).join(', ')}`;
}
