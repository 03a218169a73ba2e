import { isContainer, isList, withoutDate } from '../json/json-value.js';
import { HIDDEN, type Mask } from '../json/secret-names.js';

export const LARGEST = 64 * 1024;
const DEEPEST = 512;

/** A value's JSON text, with its secrets masked. It gives up on a large one, having read little of it. */
export function snapshot(value: unknown, mask: Mask): string | undefined {
  let text = '';
  const write = (given: unknown, depth: number): boolean => {
    const part = withoutDate(given);
    if (!isContainer(part)) {
      if (typeof part === 'string' && part.length > LARGEST) return false;
      return (text += scalarJson(part)).length <= LARGEST;
    }
    if (depth > DEEPEST) return false;
    let separator = '';
    if (isList(part)) {
      text += '[';
      for (let i = 0; i < part.length; i++, separator = ',') {
        text += separator;
        if (!write(mask(part, i) ? HIDDEN : part[i], depth + 1)) return false;
      }
      text += ']';
      return true;
    }
    text += '{';
    for (const key of Object.keys(part)) {
      if (part[key] === undefined) continue;
      if (key.length > LARGEST) return false;
      text += `${separator}${JSON.stringify(key)}:`;
      separator = ',';
      if (!write(mask(part, key) ? HIDDEN : part[key], depth + 1)) return false;
    }
    text += '}';
    return true;
  };
  try {
    // Measuring also joins the pieces into one string, which takes far less memory.
    return write(value, 0) && Buffer.byteLength(text) <= LARGEST ? text : undefined;
  } catch {
    // A getter threw. Keeping a payload must never fail its request.
    return undefined;
  }
}

function scalarJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  // JSON.parse makes these of a number that is too large.
  if (value === Infinity || value === -Infinity) return `${Math.sign(value)}e999`;
  return JSON.stringify(value) ?? 'null';
}
