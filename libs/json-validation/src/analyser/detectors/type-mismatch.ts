// `type-mismatch`: a test has the same result for every value of the declared shape, since its operator
// or its operand does not fit. In an expression, types that are never equal need no shape.

import { cut, jsonPrefix, quote } from '../../base/json/quote.js';
import type { ValueType } from '../../language/conditions/hints.js';
import type { Route } from '../../language/paths/route.js';
import { NOTHING, type Shape } from '../shapes/shape.js';
import { effectOf, effectOnDeclared, HAVING, sentences } from '../survey/effect.js';
import { detector, firstMentions, type Survey } from '../survey/survey.js';
import { findingAt, isDemanded, typeFindings, typeReports } from '../survey/type-reports.js';
import { operandPointer, pathPointer, type Use } from '../survey/uses.js';
import type { Finding } from '../survey/warning.js';
import { consequence } from './unknown-context.js';

const MOST_SHOWN = 8;

/** As JSON, so that `"5"` and `5` look different. */
export const literal = (value: unknown) => `\`${cut(jsonPrefix(value, 120), 60)}\``;
const literals = (values: readonly unknown[]) =>
  values.slice(0, MOST_SHOWN).map(literal).join(', ') + (values.length > MOST_SHOWN ? ', …' : '');

function describeTypes(types: readonly ValueType[]): string {
  const named = types.map((type) =>
    type === 'null' ? type : `${/^[ao]/.test(type) ? 'an' : 'a'} ${type}`,
  );
  return [...new Set(named)].join(' or ');
}

export function describeShape(shape: Shape): string {
  const values = [...new Set(shape.values())].slice(0, 100).filter((value) => shape.allows(value));
  if (values.length > 0) return `one of ${literals(values)}`;
  const text = describeTypes(shape.types);
  return shape.allows(0.5) ? text : text.replace('a number', 'an integer');
}

export const typeMismatch = detector('type-mismatch', function* (survey) {
  yield* typeFindings(survey, 'type-mismatch');
  if (!survey.hasShape) return;
  yield* unmetComparisons(survey);
  const isFirst = firstMentions();
  for (const use of survey.uses) {
    const end = survey.deadEnd(use.route);
    if (!end) {
      const found = !isInExpression(use) && mismatch(use, survey);
      if (found) {
        const effect = found.isPartial ? '' : effectOnDeclared(use, survey);
        yield {
          pointer: operandPointer(use, found.value),
          message: sentences(found.reason, effect, found.advice),
        };
      }
      continue;
    }
    const parent = survey.shapeAt(end.parent!);
    const fits = (type: ValueType) =>
      type === 'array' || (type === 'object' && end.kind !== 'index');
    if (end.kind === 'name' || end.kind === 'token' || parent.types.some(fits)) continue;
    // Forbidding the elements of what should be no list is a way to check its type.
    if (use.hints.presence === use.polarity.sign < 0 || !isFirst(end, use)) continue;
    yield {
      pointer: pathPointer(use),
      message: `${quote(end.parent!.text)} is declared as ${describeShape(parent)}, so ${quote(end.text)} finds nothing in it${consequence(use, end, survey)}. Leave out that step`,
    };
  }
});

interface Mismatch {
  readonly reason: string;
  readonly advice?: string;
  /** Other values of the test can still be met. */
  readonly isPartial?: boolean;
  /** The one value that is at fault. */
  readonly value?: unknown;
}

/** The type checker looks at those. A filter in the expression's `jsonPath` is not among them. */
const isInExpression = ({ hints, leaf }: Use) =>
  hints.pathField !== undefined &&
  leaf.condition.kind === 'field' &&
  !!leaf.condition.check.expression;

const declaredAs = (route: Route, shape: Shape) =>
  `${quote(route.text)} is declared as ${describeShape(shape)}`;

function* unmetComparisons(survey: Survey): Iterable<Finding> {
  for (const [leaf, { comparisons }] of typeReports(survey))
    for (const comparison of comparisons) {
      const { route, test } = comparison;
      const shape = survey.shapeAt(route);
      const values = comparison.values.filter(
        (value) => value !== null || isDemanded(leaf, comparison),
      );
      const found = shape !== NOTHING && unmet(values, shape, survey);
      if (!found) continue;
      const effect = test && !found.isPartial ? effectOf(survey, leaf, test, HAVING) : '';
      const reason = `does not fit: ${declaredAs(route, shape)}, so it never equals ${found.reason}`;
      yield findingAt(leaf, comparison, sentences(reason, effect, found.advice));
    }
}

function mismatch({ route, hints, polarity, other }: Use, survey: Survey): Mismatch | undefined {
  const { types, equals, contains, negated = false, ignoreCase } = hints;
  const shape = survey.shapeAt(route);
  if (hints.opensLists && shape.types.includes('array')) return undefined;
  const declared = () => declaredAs(route, shape);
  // A shape validates nothing, so a rule may well guard against a type that should not come.
  const demanded = polarity.isAlone && polarity.sign === (negated ? -1 : 1);

  if (types && !types.some((type) => shape.types.includes(type))) {
    if (hints.isTypeTest && !demanded) return undefined;
    return {
      reason: `${declared()}, but this test needs ${describeTypes(types)}`,
      advice: 'Check the path, or use a test for that type',
    };
  }
  const isStray = (cell: unknown) => !shape.types.includes(typeof cell as ValueType);
  const value = hints.cells && [...hints.cells.keys()].find(isStray);
  if (value !== undefined)
    return {
      reason: `${declared()}, so it cannot be compared with ${literal(value)}, and this cell is undecidable`,
      advice: 'Write the cell as the payload has it',
      isPartial: true,
      value,
    };
  if (equals) {
    const values = demanded ? equals : equals.filter((value) => value !== null);
    const found = unmet(values, shape, survey, ignoreCase);
    if (found) return { ...found, reason: `${declared()}, so it never equals ${found.reason}` };
  }
  if (contains && !shape.types.includes('string') && !shape.types.includes('object')) {
    const element = shape.element();
    const found = element !== NOTHING && unmet(contains, element, survey, ignoreCase);
    if (found)
      return {
        ...found,
        reason: `Each element of ${quote(route.text)} is declared as ${describeShape(element)}, so it never equals ${found.reason}`,
      };
  }
  if (other && hints.operand === 'same-type') {
    const operand = survey.shapeAt(other);
    const isShared = (type: ValueType) => type !== 'null' && operand.types.includes(type);
    if (operand !== NOTHING && !shape.types.some(isShared))
      return {
        reason: `${declared()} and ${quote(other.text)} as ${describeShape(operand)}, so the two are never equal and have no order`,
        advice: 'Compare values of one type',
      };
  }
  return undefined;
}

/** A list may hold more than the shape allows, so one value of several counts only if it is misspelt. */
function unmet(
  values: readonly unknown[],
  shape: Shape,
  survey: Survey,
  ignoreCase?: boolean,
): Mismatch | undefined {
  if (!survey.affords(values.length * shape.size)) return undefined;
  const strays = values.filter((value) => !shape.allows(value, ignoreCase));
  if (strays.length === 0) return undefined;
  const listed = shape.values();
  if (!survey.affords(listed.length + values.length)) return undefined;
  const given = new Set(values);
  const unused = [...new Set(listed)].filter((value) => !given.has(value));
  const isPartial = strays.length < values.length;
  for (const stray of strays) {
    const meant = typeof stray === 'string' ? survey.misspelt(stray, unused) : undefined;
    if (meant !== undefined)
      return {
        reason: `${literal(stray)}; did you mean ${literal(meant)}?`,
        isPartial,
        value: stray,
      };
  }
  if (isPartial) return undefined;
  return {
    reason: literals(strays),
    advice: 'Values are never converted, so write the operand as the payload has it',
  };
}
