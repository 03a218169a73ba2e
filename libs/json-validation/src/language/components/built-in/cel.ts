import type { Presence } from '../../conditions/condition.js';
import { celCheck, type CelRule } from '../../dialects/cel/cel-check.js';
import { parsePath } from '../../paths/parse-path.js';
import { builtIn, parsed, presence } from './built-in.js';

export const cel = builtIn({
  name: 'cel',
  description: 'An expression in the Common Expression Language is true',
  definition: (z, role) =>
    z.object({
      cel: z.string().meta({
        description: 'The expression. It reads `body`, `self`, `context`, `now` and `variables`',
      }),
      jsonPath: parsed(
        'Where `self` is, and where a violation stands; default `@`',
        parsePath,
      ).optional(),
      variables: z
        .array(
          z.object({
            name: z
              .string()
              .regex(
                /^[A-Za-z_]\w*$/,
                'must be letters, digits and `_`, and not start with a digit',
              ),
            expression: z.string(),
          }),
        )
        .describe('Named expressions, read as `variables.NAME`. Each sees the earlier ones')
        .optional(),
      ...(role === 'rule' && {
        messageExpression: z.string().describe('An expression that gives the message').optional(),
        ...presence(),
      }),
    }),
  load(given, { label, quantifier, depth, issues, lists }) {
    if (!given) return undefined;
    const definition = given as typeof given & Presence & CelRule;
    const { jsonPath: path = parsePath('@'), optional, nullable } = definition;
    const check = celCheck(definition, path, path.many || depth > 1, issues, lists);
    return check && { kind: 'field', label, path, quantifier, check, optional, nullable };
  },
});
