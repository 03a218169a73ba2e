import {
  isBytes,
  isContainer,
  isList,
  scalarKey,
  setMember,
  withoutDate,
  type JsonObject,
} from '../base/json/json-value.js';
import { HIDDEN, type Mask } from '../base/json/secret-names.js';

export const LARGEST = 64 * 1024;
const DEEPEST = 512;

/** A value's JSON text, with its secrets masked. It gives up on a large one, having read little of it. */
export function snapshot(value: unknown, mask: Mask): string | undefined {
  // The text is at least as long as what this counts.
  let room = LARGEST;
  // Most of a payload holds no secret, and is not copied.
  const copy = (given: unknown, depth: number): unknown => {
    room -= typeof given === 'string' ? given.length : 1;
    if (typeof given === 'string') return given;
    const part = withoutDate(given);
    if (!isContainer(part)) return carried(part);
    if (depth > DEEPEST || (isBytes(part) && part.length > room)) room = -1;
    if (room < 0) return undefined;
    if (isList(part)) {
      let list: unknown[] | undefined = 'toJSON' in part ? [...part] : undefined;
      for (let i = 0; i < part.length && room-- >= 0; i++) {
        const kept = mask(part, i) ? HIDDEN : copy(part[i], depth + 1);
        if (kept !== part[i]) (list ??= [...part])[i] = kept;
      }
      return list ?? part;
    }
    // JSON.stringify would call a `toJSON`, which rules do not, and which might give a secret.
    let object: JsonObject | undefined =
      typeof part.toJSON === 'function' ? { ...part, toJSON: undefined } : undefined;
    for (const key of Object.keys(part)) {
      const child = part[key];
      if (child === undefined || typeof child === 'function') continue;
      if ((room -= key.length) < 0) break;
      const kept = mask(part, key) ? HIDDEN : copy(child, depth + 1);
      if (kept !== child) setMember((object ??= { ...part }), key, kept);
    }
    return object ?? part;
  };
  try {
    const copied = copy(value, 0);
    const text = room < 0 ? undefined : JSON.stringify(copied);
    return text !== undefined && Buffer.byteLength(text) <= LARGEST ? text : undefined;
  } catch {
    // A getter threw. Keeping a payload must never fail its request.
    return undefined;
  }
}

/** A number that JSON text would not give back is masked, so that a replay does not judge another. */
function carried(scalar: unknown): unknown {
  const value = scalarKey(scalar);
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
    ? HIDDEN
    : value;
}
