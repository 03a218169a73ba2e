// `unknown-field`: a path names a member that the shape does not declare.

import { unknownName } from '../../base/issues/unknown-name.js';
import { cut, quote } from '../../base/json/quote.js';
import type { Route } from '../../language/paths/route.js';
import type { Shape } from '../shapes/shape.js';
import { detector, firstMentions } from '../survey/survey.js';
import { pathPointer, type Use } from '../survey/uses.js';
import { isListWord } from './path-on-list.js';
import { describeShape } from './type-mismatch.js';

/** Whether the rules are, or may be, content when the value is not there. */
function wantsAbsence({ hints: { presence }, polarity: { sign }, inRule }: Use): boolean {
  return inRule && presence !== undefined && (sign === 0 || presence === sign < 0);
}

export const unknownField = detector('unknown-field', function* (survey) {
  if (!survey.hasShape) return;
  const isFirst = firstMentions();
  let forbidden: Set<Route> | undefined;
  for (const use of survey.uses) {
    const end = survey.deadEnd(use.route);
    if (!end || (end.kind !== 'name' && end.kind !== 'token')) continue;
    const parent = survey.shapeAt(end.parent!);
    if (end.kind === 'token' && parent.types.includes('array')) continue;
    if (isListWord(end, parent)) continue;

    // A rule set that forbids a member may also name it in the matcher that looks out for it.
    forbidden ??= new Set(
      survey.uses
        .filter((one) => wantsAbsence(one) && one.polarity.isAlone)
        .map(({ route }) => route),
    );
    if (forbidden.has(end) || !survey.affords(parent.size)) continue;
    const names = parent.names();
    if (!survey.affords(names.length)) return;
    // Such a rule may be meant for a member that nobody declares, so only a likely slip is reported.
    const mayBeMeant = use.hints.optional || wantsAbsence(use) || forbidden.has(use.route);
    if (mayBeMeant && survey.misspelt(end.key, names) === undefined) continue;
    if (!isFirst(end, use)) continue;
    yield {
      pointer: pathPointer(use),
      message: `${quote(end.text)} is missing from every payload of the declared shape: ${cure(end, parent, names)}`,
    };
  }
});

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
