// With `at`, a body holds any number of documents, and each is checked on its own.

import { SyntaxFault } from '../../base/issues/issue.js';
import { isContainer, isList, isObject, withoutDate } from '../../base/json/json-value.js';
import { cut, describeType, quote } from '../../base/json/quote.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { stepInto } from '../../language/paths/follow.js';
import type { Selection } from '../../language/paths/native/syntax.js';
import { parsePath } from '../../language/paths/parse-path.js';
import { isMany, sourceOf, type Path } from '../../language/paths/path.js';
import { bodyPlace, formatPath, Unreadable, type Place } from '../../language/paths/place.js';
import { asSearch } from '../../language/paths/searches.js';

/** The body does not have documents where `at` says. */
export class DocumentFault {
  constructor(readonly message: string) {}
}

/** Parses the `at` option, or throws a SyntaxFault. */
export function parseDocumentPath(text: string): Path {
  const path = parsePath(text);
  if (
    sourceOf(path.root) !== 'body' ||
    path.steps.some(({ kind }) => kind === 'compute') ||
    path.looksUp
  )
    throw new SyntaxFault(
      `invalid path ${quote(text)}: it must lead into the body, with no function, \`~\`, \`^\` or type test`,
    );
  return path;
}

/** The objects that `at` finds. Unlike in a rule, a list that is missing is a fault, and not empty. */
export function documentsAt(at: Path, evaluation: EvaluationContext): Place[] | DocumentFault {
  let places = [bodyPlace(evaluation.body)];
  for (const [index, step] of at.steps.entries()) {
    if (!isMany(step)) {
      places = places.map((place) => stepInto(step, place, evaluation));
      continue;
    }
    // `$[*]` on an object would check its members, and never the object that the handler gets.
    const { descends, text, selectors } = at.query!.segments[index] as Selection;
    const takesObjects =
      descends || !text.includes('[') || selectors.some(({ kind }) => kind === 'name');
    const misfit = places.find(({ value }) => !(takesObjects ? isContainer(value) : isList(value)));
    if (misfit) return faultAt(misfit, takesObjects ? 'an object or an array' : 'an array');
    const found: Place[] = [];
    for (const place of places) asSearch(step)(place, evaluation, (one) => !found.push(one));
    const unreadable = found.find(({ value }) => value instanceof Unreadable);
    if (unreadable) return faultAt(unreadable, 'an object');
    places = found;
  }
  const misfit = places.find(({ value }) => !isObject(withoutDate(value)));
  return misfit ? faultAt(misfit, 'an object') : places;
}

function faultAt(place: Place, wanted: string): DocumentFault {
  const path = cut(formatPath(place), 160);
  const value = withoutDate(place.value);
  if (value instanceof Unreadable)
    return new DocumentFault(`${path} cannot be checked: ${value.reason}`);
  return new DocumentFault(
    `${path} must be ${wanted}, but is ${value === undefined ? 'missing' : describeType(value)}`,
  );
}

/** Where a handler's documents stand in its body. */
export interface Placement {
  readonly at?: Path | undefined;
  /** The body is declared to be an object, so each element of a list is checked as well. */
  readonly expectsObject: boolean;
}

/** The documents to check, or undefined if that is just the body. */
export function documentsOf(
  { at, expectsObject }: Placement,
  evaluation: EvaluationContext,
): Place[] | DocumentFault | undefined {
  if (at) return documentsAt(at, evaluation);
  if (!expectsObject || !isList(evaluation.body)) return undefined;
  // An ORM that is handed a list in place of an object saves each element.
  const elements = documentsAt(parsePath('$[*]'), evaluation);
  return elements instanceof DocumentFault ? elements : [bodyPlace(evaluation.body), ...elements];
}
