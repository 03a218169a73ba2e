// Puts a condition's result into words.

import { isGroup, type Condition } from '../conditions/condition.js';
import { isNothing } from '../json/json-value.js';
import { cut, describeType, quote, show } from '../json/quote.js';
import { formatPath, isInContext, Unreadable } from '../paths/place.js';
import type { ConditionResult } from './condition-result.js';

const PATH_LENGTH = 160;
const SUMMARY_LENGTH = 360;

/** Where a result stands. A path that had to hold for only some value is left as written. */
export function pathOf({ condition, place, many }: ConditionResult): string {
  if (!many || !('path' in condition)) return formatPath(place);
  const { text, root } = condition.path;
  if (root === 'element') return formatPath(place) + text.trimStart().slice(1);
  return text
    .trim()
    .replace(/^(?=\[)/, '$')
    .replace(/^(?!\$)/, '$.');
}

/** Fills in a rule's own `message`. */
export function fillMessage(template: string, result: ConditionResult, path: string): string {
  return template.replace(/\{(path|value)\}/g, (_, name) => {
    if (name === 'path') return cut(path, PATH_LENGTH);
    const { place, many } = result;
    if (isInContext(place)) return '(hidden)';
    return place.value === undefined || place.value instanceof Unreadable || many
      ? '(missing)'
      : show(place.value);
  });
}

/** Says in one sentence why a result is not true. */
export function describeResult(result: ConditionResult, fullPath = pathOf(result)): string {
  const { condition, place, operand, obstacle, firstSeen } = result;
  const path = cut(fullPath, PATH_LENGTH);
  if (result.children) return summarise(result, path);
  if (obstacle) return `${path} cannot be checked: ${obstacle}`;

  const { value } = place;
  const truth = result.truth === undefined ? undefined : false;
  const secret = isInContext(place);
  const type = truth === undefined && !isNothing(value) ? ` (${describeType(value)})` : '';
  const but =
    value === undefined ? ', but is missing' : secret ? '' : `, but is ${quote(value)}${type}`;
  switch (condition.kind) {
    case 'field':
      return condition.check.describe({ path, value, operand, truth, secret, but });
    case 'custom':
      return result.answer?.message ?? `${path} does not meet \`${condition.label.id}\``;
    case 'unique':
      if (firstSeen)
        return `Value of ${path} must be unique, but repeats ${cut(formatPath(firstSeen), PATH_LENGTH)}`;
      return `Value of ${path} must be ${condition.path.many ? 'given' : 'an array'}${but}`;
    default:
      return `Value of ${path} must be an array${but}`;
  }
}

function summarise(result: ConditionResult, path: string): string {
  const { condition, obstacle } = result;
  const failed = result.children!.filter(({ truth }) => truth !== true).slice(0, 3);
  const reasons = () => failed.map(reasonFor).join('; ');
  if (!result.collective) return cut(reasons(), SUMMARY_LENGTH);

  if (condition.kind === 'none') {
    const undecided =
      result.truth === undefined
        ? ` (undecidable: ${obstacle ?? 'a value has the wrong type'})`
        : '';
    const parts = condition.children.slice(0, 5).map(nameOf).join(', ');
    return (
      cut(`${path} must meet none of: ${parts}`, SUMMARY_LENGTH - undecided.length) + undecided
    );
  }
  const subject = isGroup(condition)
    ? `${path} must meet at least one alternative`
    : result.many
      ? `${path} must find at least one value${failed.length > 0 ? ' that passes' : ''}`
      : `At least one element of ${path} must pass`;
  return cut(failed.length > 0 ? `${subject}: ${reasons()}` : subject, SUMMARY_LENGTH);
}

function reasonFor(result: ConditionResult): string {
  const { message } = result.condition.label;
  return message === undefined
    ? describeResult(result)
    : fillMessage(message, result, pathOf(result));
}

function nameOf(condition: Condition): string {
  const { id } = condition.label;
  if ('path' in condition) return `${id} on ${cut(condition.path.text, PATH_LENGTH)}`;
  return isGroup(condition)
    ? `${id} (${condition.children.slice(0, 3).map(nameOf).join(', ')})`
    : id;
}
