// `unknown-field`: a path names a member that the shape does not declare.

import { unknownName } from '../../base/issues/unknown-name.js';
import { cut, quote } from '../../base/json/quote.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Route } from '../../language/paths/route.js';
import { OPEN, type Shape } from '../shapes/shape.js';
import { closeName } from '../survey/close-name.js';
import { detector, firstMentions, type Survey } from '../survey/survey.js';
import { pathPointer, type Use } from '../survey/uses.js';
import { isListWord } from './path-on-list.js';
import { describeShape } from './type-mismatch.js';
import { consequence, unnamed, unprovided } from './unknown-context.js';

/** Whether the rules are, or may be, content when the value is not there. */
function wantsAbsence({ hints: { presence }, polarity: { sign }, inRule }: Use): boolean {
  return inRule && presence !== undefined && (sign === 0 || presence === sign < 0);
}

export const unknownField = detector('unknown-field', function* (survey) {
  if (!survey.hasShape) return;
  const isFirst = firstMentions();

  // A rule set that forbids a member may also name it in the matcher that looks out for it.
  const forbidden = lazy(
    () =>
      new Set(
        survey.uses
          .filter((one) => wantsAbsence(one) && one.polarity.isAlone)
          .map(({ route }) => route),
      ),
  );
  for (const use of survey.uses) {
    const absent = use.route.isInBody ? undefined : unprovided(use, survey);
    const [end, message] = absent
      ? [absent[0], `is always missing${consequence(use, absent[0], survey)}: ${absent[1]}`]
      : ((use.route.isInBody ? undefined : unnamed(use, survey)) ??
        undeclared(use, survey, forbidden) ??
        likelySlip(use, survey, forbidden) ??
        []);
    if (end && isFirst(end, use))
      yield { pointer: pathPointer(use), message: `${quote(end.text)} ${message}` };
  }
});

type Fault = [step: Route, message: string] | undefined;

function undeclared(use: Use, survey: Survey, forbidden: () => Set<Route>): Fault {
  const end = survey.deadEnd(use.route);
  if (!end || (end.kind !== 'name' && end.kind !== 'token')) return undefined;
  const parent = survey.shapeAt(end.parent!);
  if (end.kind === 'token' && parent.types.includes('array')) return undefined;
  if (isListWord(end, parent) || forbidden().has(end) || !survey.affords(parent.size))
    return undefined;
  const names = parent.names();
  if (!survey.affords(names.length)) return undefined;
  // Such a rule may be meant for a member that nobody declares, so only a likely slip is reported.
  const mayBeMeant = use.hints.optional || wantsAbsence(use) || forbidden().has(use.route);
  if (mayBeMeant && (closeName(end.key, parent) ?? survey.misspelt(end.key, names)) === undefined)
    return undefined;
  const missing = end.isInBody
    ? 'is missing from every payload of the declared shape'
    : `is not in the schema of ${quote(end.line[1]!.text)}${consequence(use, end, survey)}`;
  return [end, `${missing}: ${cure(end, parent, names)}`];
}

/** Where a shape is open, or that of some handler is not known. */
function likelySlip({ route }: Use, survey: Survey, forbidden: () => Set<Route>): Fault {
  if (!survey.affords(route.depth) || survey.deadEnd(route)) return undefined;
  for (const step of route.line.slice(route.isInBody ? 1 : 2)) {
    const parent = survey.shapeAt(step.parent!);
    if (step.kind !== 'name' || parent === OPEN || !survey.affords(parent.names().length)) continue;
    const close = closeName(step.key, parent);
    if (close !== undefined && !forbidden().has(step))
      return [
        step,
        `is declared by no known shape, so it is probably always missing; did you mean ${quote(close)}?`,
      ];
  }
  return undefined;
}

function cure({ parent: route, key }: Route, parent: Shape, names: readonly string[]): string {
  if (parent.types.includes('object'))
    return unknownName(
      'field',
      key,
      [...new Set(names)].map((name) => cut(name, 100)),
    );
  const start = `${quote(route!.text)} is ${describeShape(parent)}, and has no members`;
  if (!parent.types.includes('array')) return `${start}. End the path there`;
  return `${start}. To read that of each element, write ${quote(route!.step('children').member(key).text)}`;
}
