import { TOO_LARGE, Spot } from './issue.js';
import { isContainer, isList, setMember, type JsonObject } from './json-value.js';
import { describeType } from './quote.js';

const DEEPEST = 1024;

function ownForm(value: unknown): unknown {
  const toJSON = isContainer(value) ? (value as JsonObject).toJSON : undefined;
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/**
 * Copies a rule document, so that its author cannot change it later. What JSON cannot hold is a
 * fault: storing it would change the rule. Gives undefined if it takes more than `maxBytes`.
 */
export function copyDocument(document: unknown, spot: Spot, maxBytes: number): unknown {
  const trail: (string | number)[] = [];
  // A lower bound on the size, which ends the copy of a cycle or of much-shared parts early.
  let bytes = 0;
  const fault = (message: string, depth = trail.length): null => {
    trail
      .slice(0, depth)
      .reduce((at: Spot, key) => at.at(key), spot)
      .fault(message);
    return null;
  };
  const child = (key: string | number, value: unknown): unknown => {
    trail.push(key);
    const result = copy(value);
    trail.pop();
    return result;
  };
  let tooDeep = false;
  const copy = (given: unknown): unknown => {
    const value = ownForm(given);
    bytes += typeof value === 'string' ? value.length + 2 : 1;
    if (bytes > maxBytes || tooDeep) return null;
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number')
      return Number.isFinite(value) ? value : fault(`${value} is not a JSON number`);
    if (typeof value === 'bigint')
      return Number.isSafeInteger(Number(value)) ? Number(value) : fault(TOO_LARGE);
    if (!isContainer(value))
      return fault(`${value === undefined ? 'undefined' : describeType(value)} is not JSON`);
    if (trail.length >= DEEPEST) {
      tooDeep = true;
      return fault(`nested more than ${DEEPEST} levels deep, far beyond limits.maxNesting`, 4);
    }
    if (isList(value)) return Array.from(value, (element, index) => child(index, element));
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag !== 'Object') return fault(`a ${tag} is not JSON`);
    const object: JsonObject = {};
    for (const key of Object.keys(value)) {
      if (value[key] !== undefined) setMember(object, key, child(key, value[key]));
    }
    return object;
  };
  const result = copy(document);
  if (bytes > maxBytes || Buffer.byteLength(JSON.stringify(result)) > maxBytes) {
    return spot.fault(`larger than ${maxBytes} bytes (limits.maxRuleSetBytes)`);
  }
  return tooDeep ? undefined : result;
}

/** A host's object as JSON would show it (`toJSON` honoured), but with `bigint` kept. */
export function asJson(given: unknown, depth = 0): unknown {
  const value = ownForm(given);
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (!isContainer(value)) return value;
  if (depth >= DEEPEST) throw new TypeError('it is circular or nested too deeply to read as JSON');
  if (isList(value)) return Array.from(value, (element) => asJson(element, depth + 1) ?? null);
  const object: JsonObject = {};
  for (const key of Object.keys(value)) {
    const child = asJson(value[key], depth + 1);
    if (child !== undefined) setMember(object, key, child);
  }
  return object;
}
