// Says what a test whose result is always the same will do to requests. That depends on the result, on all
// that stands around the test, on whether it is in a matcher or a rule, and on the rule set's mode.

import { isList } from '../../base/json/json-value.js';
import { isGroup, type Condition } from '../../language/conditions/condition.js';
import { polarityWithin, type Polarity } from '../../language/conditions/hints.js';
import type { Enclosure, FixedTest } from '../../language/conditions/type-faults.js';
import type { Route } from '../../language/paths/route.js';
import type { Shape } from '../shapes/shape.js';
import type { Survey } from './survey.js';
import { canTry, TRIAL_WORK, truthWith } from './trial.js';
import type { Leaf, Use } from './uses.js';

/** How the matchers or the rules stand to a test, if they are to come out true (1) or false (-1). */
export function polarityOf(within: readonly Enclosure[], outer: Polarity): Polarity {
  return within.reduce(
    (polarity, one) => (one === 'guard' ? polarity : polarityWithin(...one, polarity)),
    outer,
  );
}

/** Undefined if it is not inside, or only picks the elements of a list. */
function enclosures(condition: Condition, sought: Condition): Enclosure[] | undefined {
  if (isGroup(condition)) {
    for (const child of condition.children) {
      const inner = enclosures(child, sought);
      if (inner) return [[condition.kind, condition.children.length], ...inner];
    }
    return undefined;
  }
  if (condition.kind === 'custom') return undefined;
  const inner =
    condition === sought ? [] : 'body' in condition && enclosures(condition.body, sought);
  if (!inner) return undefined;
  const around: Enclosure[] = [];
  if (condition.path.many)
    around.push(
      ['quantifier' in condition && condition.quantifier === 'some' ? 'any' : 'all', 2],
      'guard',
    );
  if (!('body' in condition))
    return condition.optional || condition.nullable ? [...around, 'guard'] : around;
  return condition === sought
    ? around
    : [...around, [condition.kind === 'each' ? 'all' : 'any', 2], 'guard', ...inner];
}

/**
 * A sentence. `requests` narrows the requests for which the result holds, as in "that has this value".
 * Empty where the test's bearing is not known.
 */
export function effectOf(
  { ruleSet }: Survey,
  { condition }: Leaf,
  test: FixedTest,
  requests = '',
): string {
  const inRules = enclosures(ruleSet.rules, condition);
  const outer = inRules ?? enclosures(ruleSet.matchers, condition);
  if (!outer) return '';
  const within = [...outer, ...test.within];
  const isWanted = polarityOf(within, { sign: 1, isAlone: true }).sign > 0;
  // What is undecidable fails a rule, and lets a matcher's rule set apply.
  const helps = test.truth === undefined ? !inRules : test.truth === isWanted;
  const decides = polarityOf(within, { sign: helps ? -1 : 1, isAlone: true }).isAlone;
  const which = requests || (within.includes('guard') ? 'that reaches this test' : '');
  const request = `request ${which}`.trim();
  const isAudit = ruleSet.mode === 'audit';
  const mayFail = !requests && condition.kind === 'field' && !!condition.check.expression;

  // An error can still turn the result, but only against the request.
  const unless = mayFail ? ', unless the expression meets an error' : '';

  if (!inRules) {
    if (!helps)
      return decides
        ? `The rule set will apply to no ${request}${unless}`
        : `This test will bring no ${request} under the rule set${unless}`;
    if (!decides)
      return `This test will leave out no ${request}, so the rule set will apply as if it were met`;
    return `The rule set will apply to every ${request}${isAudit ? ', though in audit mode it only reports' : ''}`;
  }
  const refuse = isAudit ? 'report' : 'refuse';
  if (helps) return `This test will ${refuse} no ${request}${unless}`;
  const later = isAudit ? ', and refuse it once it is enforced' : '';
  return decides
    ? `The rule set will ${refuse} every request ${which || 'that it applies to'}${later}`
    : `This test will let no ${request} pass, so the rule set will ${refuse} every request that depends on it${later}`;
}

/** For an error whose bearing on the result is not known. */
export function effectOfError({ ruleSet }: Survey, inRule: boolean): string {
  const effect = inRule ? `${ruleSet.mode === 'audit' ? 'report' : 'refuse'} the request` : 'apply';
  return `Wherever the result depends on it, the rule set will ${effect}`;
}

export const HAVING = 'that has such a value';

const SAMPLES = [
  'a',
  '7',
  '',
  7,
  0.5,
  true,
  false,
  null,
  {},
  { a: 7 },
  [],
  ['a'],
  [7],
  [true],
  [{}],
];

function samplesOf(shape: Shape): unknown[] {
  const fits = (value: unknown) =>
    shape.allows(value) && (!isList(value) || value.every((one) => shape.element().allows(one)));
  return [...shape.values().slice(0, 3), ...SAMPLES].filter(fits);
}

/** For a test that no declared value fits. The test itself is tried, since each treats that in its own way. */
export function effectOnDeclared({ leaf, path }: Use, survey: Survey): string {
  const { condition, self } = leaf;
  // A filter inside the path only selects.
  if (!path) return '';
  if (condition.kind !== 'field')
    return effectOf(survey, leaf, { truth: undefined, within: [] }, HAVING);
  if (!canTry(leaf, true) || !survey.affords(TRIAL_WORK)) return '';
  const other = leaf.uses.find(({ route }) => route === self)?.other;
  const at = (route: Route) =>
    samplesOf(survey.shapeAt(route))
      .filter((value) => value !== null || (!other && !condition.nullable))
      .map((value) => [route, value] as const);
  const requests = at(self).flatMap((own) =>
    other ? at(other).map((operand) => [own, operand]) : [[own]],
  );
  const truths = new Set(requests.map((values) => truthWith(leaf, values)));
  if (truths.size !== 1) return '';
  const [truth] = truths;
  const ifMissing = truthWith(leaf, [[self, undefined]]);
  return effectOf(survey, leaf, { truth, within: [] }, ifMissing === truth && !other ? '' : HAVING);
}

/** Joins those that are not empty. */
export const sentences = (...parts: readonly (string | undefined)[]) =>
  parts.filter(Boolean).reduce((text, part) => `${text}${text!.endsWith('?') ? '' : '.'} ${part}`)!;
