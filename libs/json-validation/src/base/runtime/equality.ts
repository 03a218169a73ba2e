// Equality of JSON values, as a comparison and as a key for a Map. Both count their work.

import { createHash } from 'node:crypto';
import {
  isBytes,
  isContainer,
  isList,
  isNumber,
  keyCount,
  keysOf,
  member,
  scalarKey,
  withoutDate,
  type JsonObject,
} from '../json/json-value.js';
import { foldCase } from '../text/fold-case.js';
import { CHARACTER, COST } from './costs.js';
import { costOfKeys, listKeys, type EvaluationContext } from './evaluation-context.js';
import { and, type Truth } from './truth.js';

export interface Leeway {
  /** Numbers this far apart, at any depth, are equal. */
  readonly tolerance?: number | undefined;
  /** Applies to string values at any depth, not to keys. */
  readonly ignoreCase?: boolean | undefined;
}

/** Deep equality by value. Undecidable only where a limit stops it before any difference shows. */
export function equal(
  first: unknown,
  second: unknown,
  evaluation: EvaluationContext,
  leeway?: Leeway,
  depth = 0,
): Truth {
  const left = withoutDate(first);
  const right = withoutDate(second);
  if (!isContainer(left) || !isContainer(right))
    return equalScalars(left, right, evaluation, leeway);
  if (isList(left) !== isList(right)) return false;
  if (!evaluation.reaches(depth)) return undefined;

  let result: Truth = true;
  if ((isList(left) && isList(right)) || (isBytes(left) && isBytes(right))) {
    if (left.length !== right.length) return false;
    if (!evaluation.spend(left.length, left.length * COST.element)) return undefined;
    for (let i = 0; i < left.length && result !== false; i++) {
      result = and(result, equal(left[i], right[i], evaluation, leeway, depth + 1));
    }
    return result;
  }
  if (evaluation.exhausted) return undefined;
  const [listed, counted] = isBytes(left) ? [right, left] : [left, right];
  const keys = keysOf(listed as JsonObject);
  const otherCount = keyCount(counted as JsonObject);
  if (isBytes(counted) && keys.length !== otherCount) {
    evaluation.spend(keys.length, costOfKeys(keys.length));
    return false;
  }
  const allowed = evaluation.spend(
    Math.max(keys.length, otherCount),
    costOfKeys(keys.length) + costOfKeys(otherCount),
  );
  if (keys.length !== otherCount) return false;
  if (!allowed) return undefined;
  for (const key of keys) {
    result = and(
      result,
      equal(member(left, key), member(right, key), evaluation, leeway, depth + 1),
    );
    if (result === false) break;
  }
  return result;
}

function equalScalars(
  left: unknown,
  right: unknown,
  evaluation: EvaluationContext,
  leeway?: Leeway,
): Truth {
  // Equally long strings are compared to their end.
  if (
    typeof left === 'string' &&
    left.length > 1024 &&
    left.length === (right as string | undefined)?.length &&
    !evaluation.charge(left.length * CHARACTER.compare)
  )
    return undefined;
  if (left === right) return true;
  if (isNumber(left) && isNumber(right)) {
    if (scalarKey(left) === scalarKey(right)) return true;
    if (!leeway?.tolerance) return false;
    const { tolerance } = leeway;
    const [x, y] = [Number(left), Number(right)];
    const distance =
      typeof left === 'bigint' && typeof right === 'bigint' ? Number(left - right) : x - y;
    // In binary, 100.01 is a hair more than 0.01 from 100.
    const rounding = Math.min(
      Number.EPSILON * Math.max(Math.abs(x), Math.abs(y)),
      tolerance / 1000,
    );
    return Math.abs(distance) <= tolerance + rounding;
  }
  if (!leeway?.ignoreCase || typeof left !== 'string' || typeof right !== 'string') return false;
  return affordsFolding(left, evaluation) && affordsFolding(right, evaluation)
    ? foldCase(left) === foldCase(right)
    : undefined;
}

export function affordsFolding(text: string, evaluation: EvaluationContext): boolean {
  // Beyond Latin-1, changing the case takes many times as long.
  return (
    evaluation.charge(COST.foldCase) &&
    evaluation.scan(text, /[^\p{ASCII}]/u.test(text) ? CHARACTER.convert : CHARACTER.scan)
  );
}

// Going through upper case joins the letters that have two lower-case forms, such as σ and ς.
/**
 * Text that two values share exactly when they are equal, or undefined at a limit. It is a safe key
 * for a Map: a sender can make numbers collide there, and very long strings too, but not short ones.
 */
export function fingerprint(
  value: unknown,
  evaluation: EvaluationContext,
  ignoreCase = false,
): string | undefined {
  if (!evaluation.charge(COST.fingerprint)) return undefined;
  if (!isContainer(value) && typeof value !== 'string') return String(scalarKey(value));
  evaluation.charge(2 * COST.fingerprint);
  const parts: string[] = [];
  const write = (given: unknown, depth: number, folds = ignoreCase): boolean => {
    const part = withoutDate(given);
    if (!isContainer(part)) {
      if (
        typeof part === 'string' &&
        !(folds ? affordsFolding(part, evaluation) : evaluation.scan(part, CHARACTER.test))
      )
        return false;
      parts.push(
        typeof part === 'string'
          ? JSON.stringify(folds ? foldCase(part) : part)
          : String(scalarKey(part)),
      );
      return true;
    }
    if (!evaluation.reaches(depth)) return false;
    if (isList(part)) {
      parts.push(`[${part.length}`);
      return (
        evaluation.spend(part.length, COST.fingerprintElement * part.length) &&
        part.every((element) => write(element, depth + 1))
      );
    }
    const keys = listKeys(part, evaluation)?.sort();
    if (!keys) return false;
    parts.push(`{${keys.length}`);
    return (
      evaluation.charge(COST.fingerprint * keys.length) &&
      keys.every((key) => write(key, depth, false) && write(part[key], depth + 1))
    );
  };
  if (!write(value, 0)) return undefined;
  return shortened(parts.join());
}

/** The engine hashes only the length of a very long string, so such keys would collide in a Map. */
export function shortened(text: string): string {
  return text.length < 8192 ? text : `#${createHash('sha256').update(text).digest('base64')}`;
}
