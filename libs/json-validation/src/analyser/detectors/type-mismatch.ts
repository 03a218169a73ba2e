// `type-mismatch`: no value of the declared shape can meet a test's operator or its operand.

import { cut, jsonPrefix, quote } from '../../base/json/quote.js';
import type { ValueType } from '../../language/conditions/hints.js';
import { NOTHING, type Shape } from '../shapes/shape.js';
import { detector, firstMentions, type Survey } from '../survey/survey.js';
import { operandPointer, pathPointer, type Use } from '../survey/uses.js';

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
  if (!survey.hasShape) return;
  const isFirst = firstMentions();
  for (const use of survey.uses) {
    const end = survey.deadEnd(use.route);
    if (!end) {
      const message = mismatch(use, survey);
      if (message) yield { pointer: operandPointer(use), message };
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
      message: `${quote(end.parent!.text)} is declared as ${describeShape(parent)}, so ${quote(end.text)} finds nothing in it. Leave out that step`,
    };
  }
});

function mismatch(use: Use, survey: Survey): string | undefined {
  const { route, hints, polarity, other } = use;
  const { types, equals, contains, negated = false } = hints;
  const shape = survey.shapeAt(route);
  if (hints.opensLists && shape.types.includes('array')) return undefined;
  const declared = () => `${quote(route.text)} is declared as ${describeShape(shape)}`;
  // A shape validates nothing, so a rule may well guard against a type that should not come.
  const isDemanded = polarity.isAlone && polarity.sign === (negated ? -1 : 1);

  if (types && !types.some((type) => shape.types.includes(type))) {
    if (hints.isTypeTest && !isDemanded) return undefined;
    return `${declared()}, but this test needs ${describeTypes(types)}, so no declared value can meet it. Check the path, or use a test for that type`;
  }
  if (equals) {
    const values = isDemanded ? equals : equals.filter((value) => value !== null);
    const fault = unmet(values, shape, use, survey);
    if (fault) return `${declared()}, so it never equals ${fault}`;
  }
  if (contains && !shape.types.includes('string') && !shape.types.includes('object')) {
    const element = shape.element();
    const fault = element !== NOTHING && unmet(contains, element, use, survey);
    if (fault)
      return `Each element of ${quote(route.text)} is declared as ${describeShape(element)}, so it never equals ${fault}`;
  }
  if (other && hints.operand === 'same-type') {
    const operand = survey.shapeAt(other);
    const isShared = (type: ValueType) => type !== 'null' && operand.types.includes(type);
    if (operand !== NOTHING && !shape.types.some(isShared))
      return `${declared()} and ${quote(other.text)} as ${describeShape(operand)}, so the two are never equal and have no order. Compare values of one type`;
  }
  return undefined;
}

/** A list may hold more than the shape allows, so one value of several counts only if it is misspelt. */
function unmet(
  values: readonly unknown[],
  shape: Shape,
  use: Use,
  survey: Survey,
): string | undefined {
  if (!survey.affords(values.length * shape.size)) return undefined;
  const strays = values.filter((value) => !shape.allows(value, use.hints.ignoreCase));
  if (strays.length === 0) return undefined;
  const listed = shape.values();
  if (!survey.affords(listed.length + values.length)) return undefined;
  const given = new Set(values);
  const unused = [...new Set(listed)].filter((value) => !given.has(value));
  for (const stray of strays) {
    const meant = typeof stray === 'string' ? survey.misspelt(stray, unused) : undefined;
    if (meant !== undefined) return `${literal(stray)}; did you mean ${literal(meant)}?`;
  }
  if (strays.length < values.length) return undefined;
  return `${literals(strays)}. Values are never converted, so write the operand as the payload has it`;
}
