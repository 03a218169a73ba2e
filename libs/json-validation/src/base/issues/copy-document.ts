import { DEEPEST, ownForm } from '../json/as-json.js';
import { isContainer, isList, setMember, type JsonObject } from '../json/json-value.js';
import { describeType } from '../json/quote.js';
import { TOO_LARGE, type IssueCollector } from './issue-collector.js';

/**
 * Copies a rule document, so that its author cannot change it later. What JSON cannot hold is a
 * fault: storing it would change the rule. Gives undefined if it takes more than `maxBytes`.
 */
export function copyDocument(document: unknown, issues: IssueCollector, maxBytes: number): unknown {
  const trail: (string | number)[] = [];
  // A lower bound on the size, which ends the copy of a cycle or of much-shared parts early.
  let bytes = 0;
  const fault = (message: string, depth = trail.length): null => {
    trail
      .slice(0, depth)
      .reduce((at: IssueCollector, key) => at.at(key), issues)
      .add(message);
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
    if (isList(value)) {
      // Each element takes a byte at least, so a list that cannot fit is not walked.
      if (bytes + value.length <= maxBytes)
        return Array.from(value, (element, index) => child(index, element));
      bytes += value.length;
      return null;
    }
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag !== 'Object') return fault(`a ${tag} is not JSON`);
    const object: JsonObject = {};
    for (const key of Object.keys(value)) {
      if (bytes > maxBytes) break;
      if (value[key] !== undefined) setMember(object, key, child(key, value[key]));
    }
    return object;
  };
  const result = copy(document);
  if (bytes > maxBytes || Buffer.byteLength(JSON.stringify(result)) > maxBytes) {
    return issues.add(`larger than ${maxBytes} bytes (limits.maxRuleSetBytes)`);
  }
  return tooDeep ? undefined : result;
}
