import { isContainer, isList, scalarText } from '../../../base/json/json-value.js';
import { CHARACTER } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { ValueList } from '../../../base/runtime/value-list.js';

/** For an operand read from the payload. */
export function isSame(value: unknown, operand: unknown, evaluation: EvaluationContext): Truth {
  if (
    typeof operand === 'string' &&
    !evaluation.scan(operand, /^\s*\[/.test(operand) ? CHARACTER.parseJson : CHARACTER.scan)
  )
    return undefined;
  return new ValueList(sameAs(operand)).has(value, evaluation);
}

/** json-rules' loose equality, written as the list of all values that are the same as an operand. */
export function sameAs(operand: unknown): unknown[] {
  if (operand === null) return [];
  if (isContainer(operand)) return [operand];
  if (typeof operand !== 'string') return [operand, scalarText(operand)];
  if (operand === 'true' || operand === 'false') return [operand, operand === 'true'];
  const list = listIn(operand);
  return list ? [operand, list] : [operand];
}

function listIn(text: string): readonly unknown[] | undefined {
  if (!/^\s*\[/.test(text) || !text.trimEnd().endsWith(']')) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    return isList(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
