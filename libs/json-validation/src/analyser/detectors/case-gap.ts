// `case-gap`: a deny list minds the case of a code, while the format beside it does not.

import { quote } from '../../base/json/quote.js';
import { detector, type Survey } from '../survey/survey.js';
import { operandPointer, type Use } from '../survey/uses.js';

const isDenyList = ({ hints, polarity, inRule }: Use) =>
  inRule && !!hints.equals && polarity.sign === (hints.negated ? 1 : -1);

/** A pattern or an allow list may well settle the case. */
const mayFixCase = (use: Use) =>
  use.polarity.sign > 0 &&
  !use.hints.ignoreCase &&
  (use.hints.pattern !== undefined ||
    (!!use.hints.equals && !use.hints.negated && use.polarity.isAlone));

export const caseGap = detector('case-gap', function* (survey) {
  const formats = survey.uses.filter(
    ({ hints, polarity, route }) => hints.takesEitherCase && polarity.sign > 0 && route.isInBody,
  );
  if (formats.length === 0) return;
  // By text, since `$.items[*]` and the element of an `each` on `$.items` are the same here.
  const byPath = new Map(formats.map(({ route }) => [route.text, [] as Use[]]));
  for (const use of survey.uses) {
    if (!survey.affords(use.route.depth)) return;
    byPath.get(use.route.text)?.push(use);
  }
  for (const uses of byPath.values()) {
    if (uses.some(mayFixCase)) continue;
    const lists = uses.filter(isDenyList);
    const denied = (ignoring: boolean) =>
      lists.flatMap(({ hints }) => (!!hints.ignoreCase === ignoring ? hints.equals! : []));
    const exactly = new Set(denied(false));
    const inAnyCase = new Set(denied(true).map((value) => String(value).toUpperCase()));
    for (const use of lists) {
      const gap = gapIn(
        use,
        survey,
        (code) => exactly.has(code) || inAnyCase.has(code.toUpperCase()),
      );
      if (!gap) continue;
      yield {
        pointer: operandPointer(use),
        message: `The format of ${quote(use.route.text)} takes either case, so ${quote(gap)} gets past this list. To refuse it too, ${use.hints.forAnyCase}`,
      };
    }
  }
});

/** Another spelling of a refused code that nothing refuses. */
function gapIn(use: Use, survey: Survey, isDenied: (code: string) => boolean): string | undefined {
  const shape = survey.shapeAt(use.route);
  for (const code of use.hints.equals!) {
    if (typeof code !== 'string' || !/^[a-z]{2,3}$/i.test(code)) continue;
    if (!survey.affords(shape.size)) return undefined;
    const gap = code
      .split('')
      .reduce(
        (starts, letter) =>
          starts.flatMap((start) => [start + letter.toLowerCase(), start + letter.toUpperCase()]),
        [''],
      )
      .find((spelling) => !isDenied(spelling) && shape.allows(spelling));
    if (gap) return gap;
  }
  return undefined;
}
