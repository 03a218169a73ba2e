// The built-in components that hold a json-rules rule or a JSON-Filter.

import type { z } from 'zod';
import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import type { Zod } from '../../../base/libraries/libraries.js';
import type { Condition } from '../../conditions/condition.js';
import { readFilter } from '../../dialects/json-filter/read-filter.js';
import { readExpression } from '../../dialects/json-rules/read-expression.js';
import type { LoadContext } from '../component.js';
import { builtIn, type BuiltIn } from './built-in.js';

function dialect(
  name: string,
  format: string,
  extras: (z: Zod) => z.ZodRawShape,
  read: (source: unknown, issues: IssueCollector, loading: LoadContext) => Condition | undefined,
): BuiltIn[] {
  return builtIn({
    name,
    description: `A ${format} holds for the body`,
    definition: (z) =>
      z.object({
        [name]: z
          .unknown()
          .meta({ description: `The ${format}`, dialect: name })
          .nonoptional(),
        ...extras(z),
      }),
    load(definition, loading) {
      const source = loading.fields[name];
      const root =
        source === undefined ? undefined : read(source, loading.issues.at(name), loading);
      return (
        definition && root && { kind: 'all', label: loading.label, children: [root], foreign: true }
      );
    },
  });
}

export const expression = dialect(
  'expression',
  'json-rules rule',
  () => ({}),
  (source, issues, { budget, depth }) => readExpression(source, issues, budget, depth),
);

export const filter = dialect(
  'filter',
  'JSON-Filter',
  (z) => ({
    maxComplexity: z
      .int()
      .min(1)
      .describe('The most operators that the filter may have; default 42')
      .optional(),
  }),
  (source, issues, { budget, depth, fields: { maxComplexity } }) =>
    readFilter(source, issues, budget, {
      depth,
      maxComplexity: typeof maxComplexity === 'number' ? maxComplexity : undefined,
    }),
);
