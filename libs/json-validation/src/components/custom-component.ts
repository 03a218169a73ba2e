import type { Answer, Custom } from '../conditions/condition.js';
import { SyntaxFault } from '../issues/issue.js';
import { isObject, member, type JsonObject } from '../json/json-value.js';
import { cut } from '../json/quote.js';
import { locate } from '../paths/follow.js';
import { parsePath } from '../paths/parse-path.js';
import type { Place } from '../paths/place.js';
import type { Walk } from '../runtime/evaluation-context.js';
import type { Matcher, NativeRuleSetComponent, Validator } from './base-classes.js';
import type { Site } from './component.js';
import type { Role } from './decorators.js';
import { RuleValidationException } from './errors.js';
import { isPayloadError, JsonWrapper } from './json-wrapper.js';

type Eventually<T> = T | Promise<T>;

interface Reply {
  readonly result: boolean | undefined;
  readonly exception?: RuleValidationException;
}

export type Call = (definition: unknown, json: JsonWrapper) => Eventually<Reply>;

const LONGEST_MESSAGE = 1000;

/** Stays synchronous where the component is. */
function after<T>(value: unknown, next: (settled: unknown) => Eventually<T>): Eventually<T> {
  return isObject(value) && typeof value.then === 'function'
    ? Promise.resolve(value).then(next)
    : next(value);
}

/** How to call an instance in a role. Throws if it lacks the method. */
export function callerOf(instance: object, role: Role): Call {
  const has = (method: string) => typeof (instance as JsonObject)[method] === 'function';
  const match = (
    definition: unknown,
    json: JsonWrapper,
    next: (result: boolean | undefined) => Eventually<Reply>,
  ) =>
    after((instance as Matcher<unknown>).matches(definition, json), (result) => {
      if (result === undefined || typeof result === 'boolean') return next(result);
      throw new TypeError('`matches` must give true, false or undefined');
    });

  if (role === 'matcher' && has('matches'))
    return (definition, json) => match(definition, json, (result) => ({ result }));
  if (role === 'rule' && has('apply')) {
    return (definition, json) =>
      after((instance as Validator<unknown>).apply(definition, json), (returned) => {
        // Each of these is a check that its author believes in, and none may pass in silence.
        if (isObject(returned) && 'subscribe' in returned)
          throw new TypeError('`apply` must give a promise, not an Observable');
        if (returned instanceof RuleValidationException) throw returned;
        return { result: returned !== false };
      });
  }
  if (role === 'rule' && has('matches') && has('validationException')) {
    const native = instance as NativeRuleSetComponent<unknown>;
    return (definition, json) =>
      match(definition, json, (result) =>
        result
          ? { result }
          : after(native.validationException(definition, json), (exception) => ({
              result,
              exception: exception as RuleValidationException,
            })),
      );
  }
  throw new TypeError(
    role === 'matcher'
      ? 'it needs a `matches` method'
      : 'it needs `apply`, or `matches` and `validationException`',
  );
}

export function customCondition(call: Call, role: Role, definition: unknown, site: Site): Custom {
  const jsonPath = member(site.fields, 'jsonPath');
  const ask: Custom['ask'] = (element, walk) => {
    const toAnswer = ({ result, exception }: Reply): Answer => ({
      result,
      place: placeOf(exception?.path ?? jsonPath, element, walk),
      message: exception?.message ? cut(exception.message, LONGEST_MESSAGE) : undefined,
      code: exception?.code,
    });
    const onThrow = (cause: unknown): Answer => {
      if (cause instanceof RuleValidationException)
        return toAnswer({ result: role === 'rule' ? false : undefined, exception: cause });
      return isPayloadError(cause)
        ? toAnswer({ result: undefined })
        : { result: undefined, error: { cause } };
    };
    try {
      const reply = call(definition, JsonWrapper.around(element, walk));
      return reply instanceof Promise ? reply.then(toAnswer).catch(onThrow) : toAnswer(reply);
    } catch (cause) {
      return onThrow(cause);
    }
  };
  return { kind: 'custom', label: site.label, excusedAs: site.excusedAs, ask };
}

/** As far as the path names one place; the current element if it is no path at all. */
function placeOf(path: unknown, element: Place, walk: Walk): Place {
  try {
    return typeof path === 'string' ? locate(parsePath(path), element, walk) : element;
  } catch (error) {
    if (error instanceof SyntaxFault) return element;
    throw error;
  }
}
