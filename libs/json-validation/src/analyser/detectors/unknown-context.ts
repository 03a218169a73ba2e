// The half of `unknown-field` that is about `$context` itself and the request in it. What a fact holds
// has a schema, and is looked at as a body is.

import { unknownName } from '../../base/issues/unknown-name.js';
import { quote } from '../../base/json/quote.js';
import { pathsOf } from '../../language/conditions/condition.js';
import { formatName } from '../../language/paths/place.js';
import type { Route } from '../../language/paths/route.js';
import { hostGives } from '../shapes/context-shape.js';
import { REQUEST_SCHEMA } from '../shapes/request-schema.js';
import { closeName } from '../survey/close-name.js';
import { describeHandlers } from '../survey/reach.js';
import type { Survey } from '../survey/survey.js';
import { canTry, TRIAL_WORK, truthWith } from '../survey/trial.js';
import type { Use } from '../survey/uses.js';

const WITHHELD = ['authorization', 'proxy-authorization', 'cookie'];

/** The first step of a route into `$context` that nothing provides, and what to do about that. */
export function unprovided({ route, hints }: Use, survey: Survey): [Route, string] | undefined {
  const { host, handlers } = survey.reach ?? {};
  const [root, name, part, key] = route.line;
  if (!host || root!.kind !== 'context' || name?.kind !== 'name') return undefined;
  const end = survey.deadEnd(route);
  const namesAt = (step: Route) => [...new Set(survey.shapeAt(step.parent!).names())];
  const where = () => describeHandlers([handlers!]);

  if (end === name) {
    if (name.key === 'request')
      return [
        name,
        `a message is no request, and this rule set runs only on ${where()}. Read the payload or a fact`,
      ];
    const cure = Object.hasOwn(REQUEST_SCHEMA.properties, name.key)
      ? `Write ${quote(`$context.request.${name.key}`)}`
      : (meant(name, survey) ?? 'Offer it with `@JsonFact()`');
    return [name, `no fact has that name, and the module has no \`context\` option. ${cure}`];
  }
  if (name.key !== 'request') {
    const cure = !host.source?.includes(name.key) && meant(name, survey);
    return cure
      ? [name, `no fact has that name, and the \`context\` option does not mention it. ${cure}`]
      : undefined;
  }
  if (hostGives(host, 'request')) return undefined;
  if (end && end === part) {
    const isHttpOnly = Object.hasOwn(REQUEST_SCHEMA.properties, end.key);
    return [
      end,
      isHttpOnly
        ? 'under GraphQL, the request has only `headers`, `ip` and `user`'
        : unknownName('member', end.key, namesAt(end)),
    ];
  }
  if (end && end === key && part!.key === 'params')
    return [
      end,
      namesAt(end).length > 0
        ? `on ${where()}, it is an ${unknownName('parameter', end.key, namesAt(end))}`
        : `there is no parameter in ${where()}. Check the rule set's scopes`,
    ];
  if (part?.key !== 'headers') return undefined;
  // CEL also asks for a header with `in`.
  const [sought] = hints.contains ?? [];
  const header = key ?? (typeof sought === 'string' ? part.member(sought) : undefined);
  const lower = header?.key.toLowerCase() ?? '';
  if (WITHHELD.includes(lower))
    return [
      header!,
      'that header is kept from rules, since it holds credentials. Read `$context.request.user`, or offer a fact',
    ];
  return header && lower !== header.key
    ? [header, `the names of headers are in lower case. Write ${quote(part.member(lower).text)}`]
    : undefined;
}

/** The root of `$context`, if the use goes through it without a name, and what it will not find that way. */
export function unnamed(
  { route, hints, path, leaf }: Use,
  survey: Survey,
): [Route, string] | undefined {
  const host = survey.reach?.host;
  const [root, step] = route.line;
  if (!host || root!.kind !== 'context') return undefined;
  const [fact] = host.facts.keys();
  if (fact === undefined && host.source !== undefined) return undefined;
  const paths = pathsOf(leaf.condition).filter((one) => one.root === 'context');
  // A route stops short of the name before a `~`, `^` or type test, and of one that CEL asks for with `in`.
  const isNamed = step
    ? step.kind === 'name' && paths.every(({ steps }) => steps.length > 0)
    : paths.some(({ looksUp, head }) => looksUp && head !== undefined) ||
      (!path && typeof hints.contains?.[0] === 'string');
  if (isNamed) return undefined;
  const whole = host.source === undefined ? 'empty' : 'only what the `context` option returns';
  const example = quote(`$context${formatName(fact ?? 'request')}`);
  return [
    root!,
    `as a whole is ${whole}, so a wildcard, \`..\`, a filter or a computed key takes the request and every fact for missing. Start with the name, as in ${example}`,
  ];
}

function meant(name: Route, survey: Survey): string | undefined {
  const close = closeName(name.key, survey.shapeAt(name.parent!));
  return close && `Did you mean ${quote(close)}?`;
}

/** What comes of a value's being missing, as the end of a sentence. Empty if that depends on more. */
export function consequence({ leaf, route, inRule }: Use, end: Route, survey: Survey): string {
  const isAlone = leaf.polarity.isAlone && leaf.uses.every((use) => use.route === route);
  if (
    !isAlone ||
    !canTry(leaf, true) ||
    leaf.condition.path.many ||
    !route.line.includes(end) ||
    !survey.affords(TRIAL_WORK)
  )
    return '';
  const truth = truthWith(leaf, [[end, undefined]]);
  const isWanted = leaf.polarity.sign > 0;
  if (!inRule)
    return truth === !isWanted
      ? ', so the rule set will never apply'
      : ', so this matcher will leave out no request';
  return truth === isWanted
    ? ', so this rule will never refuse a request'
    : ', so the rule set will refuse every request that it applies to';
}
