// The fields under `$context`: those of the host's facts, and those of the request.

import { REQUEST_SCHEMA } from '../../../../libs/json-validation/src/analyser/shapes/request-schema';
import type { Fact, Handler } from '../answers';
import { hintsUnder, type FieldHint } from './fields';
import { step } from './paths';

export const CONTEXT = '$context';

/** One name in a path or a formula. A name before a bracket is a function's. */
const NAME = /\.\??([\p{L}\d_]+)(?![\p{L}\d_(])|\[\??['"]([^'"\\]+)['"]\]/gu;
const STEPS = `((?:${NAME.source})+)`;
const READS = {
  context: new RegExp(`(?<![\\w.])context${STEPS}`, 'gu'),
  body: new RegExp(`(?:\\$|(?<![\\w.])body)${STEPS}`, 'gu'),
};
const PROSE = ['message', 'messages'];

export function contextHints(facts: readonly Fact[], handlers: readonly Handler[]): FieldHint[] {
  const ofFacts = facts.flatMap(({ name, description, schema }) => {
    const [whole, ...parts] = hintsUnder(pathTo([name]), schema ?? {});
    const source = description ?? undefined;
    return [
      { ...whole!, description: source ?? whole!.description },
      ...parts.map((part) => ({ ...part, source })),
    ];
  });
  // A pipe may convert a parameter, so its type is left open.
  const parameters = handlers.flatMap(({ route }) =>
    Array.from(route.matchAll(/\/:(\w+)/g), ([, name]) => [
      name,
      { description: `As in ${route}` },
    ]),
  );
  const { properties } = REQUEST_SCHEMA;
  const params = { ...properties.params, properties: Object.fromEntries(parameters) as object };
  const request = { ...REQUEST_SCHEMA, properties: { ...properties, params } };
  return [...ofFacts, ...hintsUnder(pathTo(['request']), request)];
}

export function pathTo(names: readonly string[], root = CONTEXT): string {
  return root + names.map(step).join('');
}

/** The names in `.a['b-c']`. */
export function namesIn(steps: string): string[] {
  return Array.from(steps.matchAll(NAME), ([, plain, quoted]) => plain ?? quoted!);
}

/** The parts of the context or the body that conditions name, in paths and formulas. It is only a guess. */
export function readsOf(conditions: unknown, root: keyof typeof READS): string[][] {
  if (typeof conditions === 'string')
    return Array.from(conditions.matchAll(READS[root]), ([, steps]) => namesIn(steps!));
  return Object.entries(conditions ?? {}).flatMap(([key, part]) =>
    PROSE.includes(key) ? [] : readsOf(part, root),
  );
}
