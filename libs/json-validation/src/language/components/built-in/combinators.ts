// The built-in components that hold other conditions.

import { zod } from '../../../base/libraries/libraries.js';
import { group, type Elements, type Group } from '../../conditions/condition.js';
import { isMany } from '../../paths/path.js';
import type { Role } from '../decorators.js';
import { builtIn, jsonPath } from './built-in.js';

/** The rule set's loader checks the children; `children` tells the JSON Schema what they are. */
function listOf(role: Role, description: string) {
  const z = zod();
  return z.array(z.unknown()).meta({ description, children: role });
}

function logic(kind: Group['kind'], description: string) {
  return builtIn({
    name: `${kind}-of`,
    description,
    definition: (z, role) => z.object({ [`${role}s`]: listOf(role, 'The conditions to combine') }),
    load(definition, loading, role) {
      const children = loading.children(role, kind === 'none');
      return definition && { kind, label: loading.label, children };
    },
  });
}

function elements(kind: Elements['kind'], description: string) {
  const picks = (role: Role) => kind === 'each' && role === 'rule';
  return builtIn({
    name: kind,
    description,
    definition: (z, role) =>
      z.object({
        jsonPath: jsonPath(),
        ...(picks(role) && {
          matchers: listOf('matcher', 'Picks the elements to check; default all').optional(),
        }),
        [`${role}s`]: listOf(role, 'The conditions on an element, which is `@`'),
      }),
    load(definition, loading, role) {
      const path = definition?.jsonPath as Elements['path'] | undefined;
      // Each many-valued step nests the evaluation as a condition does.
      const levels = Math.max(1, path?.steps.filter(isMany).length ?? 0);
      const picked = picks(role) ? loading.children('matcher', true, levels) : [];
      const body = group('all', 'element', loading.children(role, false, levels));
      if (!path) return undefined;
      const pick = picked.length > 0 ? group('all', 'matchers', picked) : undefined;
      return {
        kind,
        label: loading.label,
        path,
        quantifier: loading.quantifier,
        pick,
        body,
      };
    },
  });
}

export const allOf = logic('all', 'Every condition holds');
export const anyOf = logic('any', 'At least one condition holds');
export const noneOf = logic('none', 'No condition holds');
export const each = elements(
  'each',
  'Every element of the array meets the conditions. True for an empty or missing array',
);
export const some = elements('some', 'One element of the array meets all the conditions');
