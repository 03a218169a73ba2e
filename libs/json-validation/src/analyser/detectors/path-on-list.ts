// `path-on-list`: `$.items.length` or `items.0`, which work in JavaScript but find nothing on a list.

import { quote } from '../../base/json/quote.js';
import type { Route } from '../../language/paths/route.js';
import { ALL_TYPES, type Shape } from '../shapes/shape.js';
import { detector, firstMentions, type Survey } from '../survey/survey.js';
import { pathPointer } from '../survey/uses.js';

const isWord = ({ kind, key }: Route) =>
  kind === 'name' && (key === 'length' || /^(?:0|[1-9]\d*)$/.test(key));

/** Whether the shape shows that a step treats a list, or a string, as JavaScript would. */
export function isListWord(step: Route, { types }: Shape): boolean {
  if (!isWord(step)) return false;
  return types.includes('array') || (step.key === 'length' && types.includes('string'));
}

function isMistaken(step: Route, isLast: boolean, survey: Survey): boolean {
  const parent = step.parent!;
  const shape = survey.shapeAt(parent);
  if (shape.types.length < ALL_TYPES.length)
    return isListWord(step, shape) && survey.deadEnd(step) === step;
  // Without a shape, any sign that this is an object with such a member is enough for silence.
  if (
    step.isQuoted ||
    !step.isInBody ||
    shape.names().includes(step.key) ||
    parent.kind !== 'name' ||
    survey.shapeAt(step).types.length < ALL_TYPES.length
  )
    return false;
  if (step.key === 'length' ? !isLast : step.key.length > 2) return false;
  for (const sibling of parent.branches)
    if (!survey.affords(1) || (sibling.kind === 'name' && !isWord(sibling))) return false;
  return true;
}

export const pathOnList = detector('path-on-list', function* (survey) {
  const isFirst = firstMentions();
  for (const use of survey.uses) {
    for (let step = use.route; step.parent; step = step.parent) {
      if (!isWord(step) || !isMistaken(step, step === use.route, survey) || !isFirst(step, use))
        continue;
      const list = step.parent.text;
      const { types } = survey.shapeAt(step.parent);
      const noun = types.includes('array') ? 'a list' : 'a string';
      const cure =
        step.key !== 'length'
          ? `For an element, write ${quote(`[${step.key}]`)}`
          : `For its length, use ${use.forLength ?? (types.includes('array') ? quote(`${list}.length()`) : '`field-length`')}`;
      yield {
        pointer: pathPointer(use),
        message: `${quote(step.key)} is read as the name of a member, so it finds nothing where ${quote(list)} is ${noun}. ${cure}`,
      };
    }
  }
});
