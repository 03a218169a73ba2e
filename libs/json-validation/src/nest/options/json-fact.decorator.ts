import type { ExecutionContext } from '@nestjs/common';
import { optionsChecker } from '../../base/issues/options.js';
import { isContainer } from '../../base/json/json-value.js';

/** What a fact's method is given. */
export interface FactInput<Body = unknown, User = unknown> {
  /** The checked document. Do not change it. */
  readonly body: Body;
  /** What rules see as `$context.request`. Outside HTTP, the parts that a transport lacks are empty. */
  readonly request: {
    readonly method?: string;
    /** The pattern, such as `/orders/:id`. */
    readonly route?: string;
    /** With `afterPipes`, a value is what its pipes made of it, and so need not be text. */
    readonly params: Readonly<Record<string, string>>;
    readonly query: Readonly<Record<string, unknown>>;
    /** Without `authorization`, `proxy-authorization` and `cookie`. */
    readonly headers: Readonly<Record<string, string | string[] | undefined>>;
    readonly ip?: string;
    readonly user?: User;
  };
  readonly execution: ExecutionContext;
  /** Fires when the fact is too late. Pass it on to `fetch` and the like. */
  readonly signal: AbortSignal;
}

const FACTS = 'json-validation:facts';

const checkOptions = optionsChecker('@JsonFact', (z) =>
  z.strictObject({
    name: z
      .string()
      .regex(/^[A-Za-z][\w-]*$/, 'must be letters, digits, `_` and `-`, and start with a letter'),
    description: z.string().optional(),
    schema: z
      .custom<object>(
        (value) => Object(value) === value,
        'must be a zod schema, a class or a JSON Schema',
      )
      .optional(),
  }),
);

/**
 * Offers a method's result to rules, as `$context.NAME`. The method is called only when a rule needs
 * it, and at most once for a document. It goes on a method of any singleton provider.
 */
export function JsonFact(options: {
  name: string;
  /** Shown in the console. */
  description?: string;
  /** The shape of the result, for warnings and the console: a zod schema, a class or a JSON Schema. */
  schema?: object;
}): MethodDecorator {
  const checked = checkOptions(options);
  return (target, key, descriptor) => {
    if (typeof target === 'function' || typeof descriptor?.value !== 'function')
      throw new TypeError('@JsonFact goes on a method that is not static');
    const own = (Reflect.getOwnMetadata(FACTS, target) ?? []) as DeclaredFact[];
    Reflect.defineMetadata(FACTS, [...own, { ...checked, key }], target);
  };
}

interface DeclaredFact {
  readonly name: string;
  readonly description?: string | undefined;
  readonly schema?: object | undefined;
  readonly key: string | symbol;
}

/** @internal A method that overrides a fact is that fact, unless it has a decorator of its own. */
export function factsDeclaredBy(prototype: unknown): DeclaredFact[] {
  if (!isContainer(prototype)) return [];
  const own = (Reflect.getOwnMetadata(FACTS, prototype) ?? []) as DeclaredFact[];
  const inherited = factsDeclaredBy(Object.getPrototypeOf(prototype));
  return [...inherited.filter(({ key }) => !own.some((fact) => fact.key === key)), ...own];
}
