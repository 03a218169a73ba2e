import { quote } from '../json/quote.js';
import { levenshtein } from '../libraries/libraries.js';

/** Says that a name is unknown, and suggests the nearest known one. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const message = `unknown ${kind} ${quote(name)}`;
  if (known.length === 0 || name.length > 200) return message;
  const { closest, distance } = levenshtein();
  const nearest =
    known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const near = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 2);
  if (near || known.length > 12) return `${message}; did you mean \`${nearest}\`?`;
  return `${message}; expected one of ${known.map((other) => `\`${other}\``).join(', ')}`;
}
