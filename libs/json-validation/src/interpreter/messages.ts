import { isGroup, type Condition } from '../conditions/condition.js';
import { isNothing } from '../json/json-value.js';
import { cut, describeType, quote, show } from '../json/quote.js';
import { formatPath, isInContext, Unreadable } from '../paths/place.js';
import type { Outcome } from './condition-result.js';

const PATH_LENGTH = 160;
const SUMMARY_LENGTH = 360;

/** Where an outcome stands. A path that had to hold for only some value is left as written. */
export function pathOf({ condition, place, many }: Outcome): string {
  if (!many || !('path' in condition)) return formatPath(place);
  const { text, root } = condition.path;
  if (root === 'element') return formatPath(place) + text.trimStart().slice(1);
  return text
    .trim()
    .replace(/^(?=\[)/, '$')
    .replace(/^(?!\$)/, '$.');
}

/** Fills in a rule's own `message`. */
export function fillMessage(template: string, outcome: Outcome, path: string): string {
  return template.replace(/\{(path|value)\}/g, (_, name) => {
    if (name === 'path') return cut(path, PATH_LENGTH);
    const { place, many } = outcome;
    if (isInContext(place)) return '(hidden)';
    return place.value === undefined || place.value instanceof Unreadable || many
      ? '(missing)'
      : show(place.value);
  });
}

/** Says in one sentence why an outcome is not true. */
export function describeOutcome(outcome: Outcome, fullPath = pathOf(outcome)): string {
  const { condition, place, operand, obstacle, firstSeen } = outcome;
  const path = cut(fullPath, PATH_LENGTH);
  if (outcome.children) return summarise(outcome, path);
  if (obstacle) return `${path} cannot be checked: ${obstacle}`;

  const { value } = place;
  const result = outcome.result === undefined ? undefined : false;
  const secret = isInContext(place);
  const type = result === undefined && !isNothing(value) ? ` (${describeType(value)})` : '';
  const but =
    value === undefined ? ', but is missing' : secret ? '' : `, but is ${quote(value)}${type}`;
  switch (condition.kind) {
    case 'field':
      return condition.check.describe({ path, value, operand, result, secret, but });
    case 'custom':
      return outcome.answer?.message ?? `${path} does not meet \`${condition.label.id}\``;
    case 'unique':
      if (firstSeen)
        return `Value of ${path} must be unique, but repeats ${cut(formatPath(firstSeen), PATH_LENGTH)}`;
      return `Value of ${path} must be ${condition.path.many ? 'given' : 'an array'}${but}`;
    default:
      return `Value of ${path} must be an array${but}`;
  }
}

function summarise(outcome: Outcome, path: string): string {
  const { condition, obstacle } = outcome;
  const failed = outcome.children!.filter(({ result }) => result !== true).slice(0, 3);
  const reasons = () => failed.map(reasonFor).join('; ');
  if (!outcome.collective) return cut(reasons(), SUMMARY_LENGTH);

  if (condition.kind === 'none') {
    const doubt =
      outcome.result === undefined
        ? ` (undecidable: ${obstacle ?? 'a value has the wrong type'})`
        : '';
    const parts = condition.children.slice(0, 5).map(nameOf).join(', ');
    return cut(`${path} must meet none of: ${parts}`, SUMMARY_LENGTH - doubt.length) + doubt;
  }
  const subject = isGroup(condition)
    ? `${path} must meet at least one alternative`
    : outcome.many
      ? `${path} must find at least one value${failed.length > 0 ? ' that passes' : ''}`
      : `At least one element of ${path} must pass`;
  return cut(failed.length > 0 ? `${subject}: ${reasons()}` : subject, SUMMARY_LENGTH);
}

function reasonFor(outcome: Outcome): string {
  const { message } = outcome.condition.label;
  return message === undefined
    ? describeOutcome(outcome)
    : fillMessage(message, outcome, pathOf(outcome));
}

function nameOf(condition: Condition): string {
  const { id } = condition.label;
  if ('path' in condition) return `${id} on ${cut(condition.path.text, PATH_LENGTH)}`;
  return isGroup(condition)
    ? `${id} (${condition.children.slice(0, 3).map(nameOf).join(', ')})`
    : id;
}
