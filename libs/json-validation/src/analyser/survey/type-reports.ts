// Has the types of a rule set's expressions checked, once for all the warnings that come of it.

import { quote } from '../../base/json/quote.js';
import type {
  Spot,
  TypeFault,
  TypeReport,
  TypeSite,
} from '../../language/conditions/type-faults.js';
import { Route } from '../../language/paths/route.js';
import { OPEN } from '../shapes/shape.js';
import { effectOf, effectOfError, polarityOf, sentences } from './effect.js';
import type { Survey } from './survey.js';
import type { Leaf } from './uses.js';
import type { Finding } from './warning.js';

// The detectors are asked about one rule set in turn.
let latest: { survey: Survey; reports: (readonly [Leaf, TypeReport])[] } | undefined;

export function typeReports(survey: Survey): readonly (readonly [Leaf, TypeReport])[] {
  if (latest?.survey === survey) return latest.reports;
  const reports: [Leaf, TypeReport][] = [];
  for (const leaf of survey.leaves.values()) {
    const expression = leaf.condition.kind === 'field' && leaf.condition.check.expression;
    if (!expression) continue;
    // Routes of its own, since other detectors take each step from a route as something that is read.
    const roots = { body: new Route('body'), context: new Route('context') };
    const [{ kind }, ...steps] = leaf.self.line as [Route, ...Route[]];
    const start = kind === 'body' || kind === 'context' ? roots[kind] : Route.UNKNOWN;
    const site: TypeSite = {
      self: steps.reduce((route, step) => route.step(step.kind as 'name', step.key), start),
      body: roots.body,
      context: roots.context,
      typesAt: (route) => survey.shapeAt(route).types,
      isParsed: (route) => isParsed(route, survey),
    };
    reports.push([leaf, expression.checkTypes(site)]);
  }
  return (latest = { survey, reports }).reports;
}

/** Whether a number there comes from JSON. A fact may hold a `bigint`, and a pipe may make one. */
function isParsed(route: Route, survey: Survey): boolean {
  if (!route.isInBody) return false;
  if (!survey.reach?.hasPipedBody) return true;
  const shape = survey.shapeAt(route);
  return shape === OPEN || (shape.allows(0.5) && !shape.types.includes('string'));
}

/** Whether the matchers or the rules can hold only if the test is not what it always is. */
export function isDemanded({ polarity }: Leaf, { test }: Spot): boolean {
  const inner = test && polarityOf(test.within, polarity);
  return !!inner?.isAlone && inner.sign === (test!.truth ? -1 : 1);
}

export function findingAt(leaf: Leaf, { field, position, text }: Spot, rest: string): Finding {
  return {
    pointer: `${leaf.at}/${field}`,
    message: `At position ${position}, ${quote(text)} ${rest}`,
  };
}

export function* typeFindings(survey: Survey, code: TypeFault['code']): Iterable<Finding> {
  for (const [leaf, { faults }] of typeReports(survey))
    for (const fault of faults) {
      if (fault.code !== code || (fault.onlyIfDemanded && !isDemanded(leaf, fault))) continue;
      const reason = code === 'cel-error' ? `is always an error: it ${fault.reason}` : fault.reason;
      yield findingAt(leaf, fault, sentences(reason, effect(survey, leaf, fault), fault.advice));
    }
}

function effect(survey: Survey, leaf: Leaf, { code, field, test, result }: TypeFault): string {
  if (field === 'messageExpression')
    return result === 'error'
      ? "Where it is reached, the violation will have the rule's other message"
      : '';
  if (code === 'lost-digits' && result === undefined)
    return 'Requests with those numbers will be treated alike';
  const known =
    test && effectOf(survey, leaf, test, code === 'lost-digits' ? 'that has that number' : '');
  return known || (result === 'error' ? effectOfError(survey, leaf.inRule) : '');
}
