// Turns a host's component into a condition. Whatever its methods return or throw becomes an answer.

import { SyntaxFault } from '../../base/issues/issue.js';
import { isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { cut } from '../../base/json/quote.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { ComponentAnswer, Custom } from '../conditions/condition.js';
import { locate } from '../paths/follow.js';
import { parsePath } from '../paths/parse-path.js';
import type { Place } from '../paths/place.js';
import type { Matcher, NativeRuleSetComponent, Validator } from './base-classes.js';
import type { LoadContext } from './component.js';
import type { Role } from './decorators.js';
import { RuleValidationException } from './errors.js';
import { isPayloadError, JsonWrapper } from './json-wrapper.js';

type Eventually<T> = T | Promise<T>;

interface Returned {
  readonly truth: boolean | undefined;
  readonly exception?: RuleValidationException;
}

/** It calls `know` if it has the truth before it has the exception. */
type Invoke = (
  definition: unknown,
  json: JsonWrapper,
  know: (truth: Truth) => void,
) => Eventually<Returned>;

const LONGEST_MESSAGE = 1000;

/** Stays synchronous where the component is. */
function after<T>(value: unknown, next: (settled: unknown) => Eventually<T>): Eventually<T> {
  return isObject(value) && typeof value.then === 'function'
    ? Promise.resolve(value).then(next)
    : next(value);
}

/** How to call an instance in a role. Throws if it lacks the method. */
export function invokerOf(instance: object, role: Role): Invoke {
  const has = (method: string) => typeof (instance as JsonObject)[method] === 'function';
  const match = (
    definition: unknown,
    json: JsonWrapper,
    next: (truth: boolean | undefined) => Eventually<Returned>,
  ) =>
    after((instance as Matcher<unknown>).matches(definition, json), (truth) => {
      if (truth === undefined || typeof truth === 'boolean') return next(truth);
      throw new TypeError('`matches` must give true, false or undefined');
    });

  if (role === 'matcher' && has('matches'))
    return (definition, json) => match(definition, json, (truth) => ({ truth }));
  if (role === 'rule' && has('apply')) {
    return (definition, json) =>
      after((instance as Validator<unknown>).apply(definition, json), (returned) => {
        // Each of these is a check that its author believes in, and none may pass in silence.
        if (isObject(returned) && 'subscribe' in returned)
          throw new TypeError('`apply` must give a promise, not an Observable');
        if (returned instanceof RuleValidationException) throw returned;
        return { truth: returned !== false };
      });
  }
  if (role === 'rule' && has('matches') && has('validationException')) {
    const native = instance as NativeRuleSetComponent<unknown>;
    return (definition, json, know) =>
      match(definition, json, (truth) => {
        if (truth) return { truth };
        know(truth);
        return after(native.validationException(definition, json), (exception) => ({
          truth,
          exception: exception as RuleValidationException,
        }));
      });
  }
  throw new TypeError(
    role === 'matcher'
      ? 'it needs a `matches` method'
      : 'it needs `apply`, or `matches` and `validationException`',
  );
}

export function customCondition(
  invoke: Invoke,
  role: Role,
  definition: unknown,
  loading: LoadContext,
): Custom {
  const { facts } = loading;
  const jsonPath = member(loading.fields, 'jsonPath');
  const ask: Custom['ask'] = (element, evaluation, call) => {
    const toAnswer = ({ truth, exception }: Returned): ComponentAnswer => ({
      truth,
      place: placeOf(exception?.path ?? jsonPath, element, evaluation),
      message: exception?.message ? cut(exception.message, LONGEST_MESSAGE) : undefined,
      code: exception?.code,
    });
    const onThrow = (cause: unknown): ComponentAnswer => {
      if (cause instanceof RuleValidationException)
        return toAnswer({ truth: role === 'rule' ? false : undefined, exception: cause });
      return isPayloadError(cause)
        ? (call.known ?? toAnswer({ truth: undefined }))
        : { truth: undefined, ...call.known, error: { cause } };
    };
    try {
      const returned = invoke(
        definition,
        JsonWrapper.around(element, evaluation, call, facts),
        (truth) => (call.known = { ...toAnswer({ truth }), certain: true }),
      );
      return returned instanceof Promise
        ? returned.then(toAnswer).catch(onThrow)
        : toAnswer(returned);
    } catch (cause) {
      return onThrow(cause);
    }
  };
  return { kind: 'custom', label: loading.label, excusedAs: loading.excusedAs, ask };
}

/** As far as the path names one place; the current element if it is no path at all. */
function placeOf(path: unknown, element: Place, evaluation: EvaluationContext): Place {
  try {
    return typeof path === 'string' ? locate(parsePath(path), element, evaluation) : element;
  } catch (error) {
    if (error instanceof SyntaxFault) return element;
    throw error;
  }
}
