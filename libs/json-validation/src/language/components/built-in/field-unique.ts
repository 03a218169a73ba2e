import type { Presence } from '../../conditions/condition.js';
import { anyCase, builtIn, jsonPath, presence } from './built-in.js';

export const fieldUnique = builtIn({
  name: 'field-unique',
  description: "The array's elements, or all that a many-valued path finds, differ",
  definition: (z, role) =>
    z.object({ jsonPath: jsonPath(), ignoreCase: anyCase(), ...(role === 'rule' && presence()) }),
  load(definition, { label }) {
    if (!definition) return undefined;
    const {
      jsonPath: path,
      ignoreCase,
      optional,
      nullable,
    } = definition as typeof definition & Presence;
    return { kind: 'unique', label, path, optional, nullable, ignoreCase };
  },
});
