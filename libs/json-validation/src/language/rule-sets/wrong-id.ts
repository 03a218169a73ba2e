// Says what is wrong with a condition's id. The nearest spelling is often the wrong advice, since
// `one-of` is one letter from `none-of`.

import { nearestName, unknownName } from '../../base/issues/unknown-name.js';
import { quote } from '../../base/json/quote.js';
import type { Role } from '../components/decorators.js';
import type { Registry } from '../components/registry.js';

/** Names from other validators, and the components that do their job. */
const KNOWN_ELSEWHERE = new Map([
  ['one-of', ['field-in', 'any-of']],
  ['field-one-of', ['field-in']],
  ['field-enum', ['field-in']],
  ['field-required', ['field-exists', 'field-not-empty']],
  ['field-not-exists', ['field-absent']],
  ['field-pattern', ['field-matches']],
  ['field-regex', ['field-matches']],
  ['field-min', ['field-range', 'field-length']],
  ['field-max', ['field-range', 'field-length']],
  ['and', ['all-of']],
  ['or', ['any-of']],
  ['not', ['none-of']],
]);

export function wrongId(id: string, role: Role, registry: Registry): string {
  const known = registry.all(role).map((component) => component.id);
  const name = id.replace(/-(?:matcher|rule)$/, '');
  const withRole = (one: string) => `\`${one}-${role}\``;
  const other = registry.get(id);
  if (other) {
    const twin = known.includes(`${name}-${role}`) ? `; did you mean ${withRole(name)}?` : '';
    return `${quote(id)} is a ${other.role}, not a ${role}${twin}`;
  }
  const unknown = `unknown ${role} ${quote(id)}`;
  const meant = KNOWN_ELSEWHERE.get(name);
  if (meant) return `${unknown}; did you mean ${meant.map(withRole).join(' or ')}?`;
  const opposite = name.includes('not-')
    ? name.replace('not-', '')
    : name.replace('field-', 'field-not-');
  if (known.includes(`${opposite}-${role}`))
    return `${unknown}; put its opposite, ${withRole(opposite)}, inside ${withRole('none-of')}`;
  const whole =
    nearestName(id, known) ??
    nearestName(`${name}-${role}`, known) ??
    nearestName(`field-${name}-${role}`, known);
  return whole ? `${unknown}; did you mean \`${whole}\`?` : unknownName(role, id, known);
}
