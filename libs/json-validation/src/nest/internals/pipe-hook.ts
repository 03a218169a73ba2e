// Nest has no hook between the pipes and the handler, so this makes one. On every transport, Nest
// runs the interceptors, then starts the pipes of all parameters in one synchronous step, waits for
// them, and calls `handler.apply(instance, args)`. What ties that call to its request is a ticket:
//
// 1. Our interceptor leaves a ticket on the context's arguments, and gives the handler an `apply` of
//    its own. The handler is whatever Nest will call, so every wrapper around the method is inside it.
// 2. When the last interceptor starts the pipes, that ticket is `current` for the synchronous step.
// 3. One more parameter draws it, and Nest stores it in `args`. Its index is a symbol and no pipe is
//    shown it, so the host's code never meets it.
// 4. The handler's `apply` finds the ticket, and runs its step in place of the handler.
//
// A direct call has no ticket. No class or metadata is changed, so applications that share a class
// stay apart. AsyncLocalStorage would be shorter, but slows every promise of the process on Node 20.
// test/support/after-pipes.ts runs on each supported version of Nest.

import type { ExecutionContext } from '@nestjs/common';
import type { ExternalContextCreator } from '@nestjs/core';

/** One of a handler's parameters, as Nest has resolved it. */
export interface Parameter {
  readonly index: number;
  /** Nest's number for the decorator, or text for a custom one. */
  readonly type: number | string;
  /** The decorator's argument, as in `@Body('x')`. */
  readonly data?: unknown;
  /** Takes the context's arguments, and gives the value from before the pipes. */
  extractValue(...contextArgs: unknown[]): unknown;
}

/** Stands in for the handler, which `run` calls. */
type Step = (
  parameters: readonly Parameter[],
  args: readonly unknown[],
  run: () => unknown,
) => unknown;

/** One for a request, however often its interceptors subscribe to the handler. */
interface Ticket {
  readonly step: Step;
  parameters: readonly Parameter[];
  isUsed: boolean;
}

const TICKET = Symbol('ticket');

/** `@Req()`, which over HTTP meets no pipe and so costs no promise. */
const UNPIPED = 0;

/** Those of a context hold null until our interceptor leaves a ticket. */
type Arguments = unknown[] & { [TICKET]?: Ticket | null };
type Method = (this: unknown, ...args: never[]) => unknown;

const patched = new WeakSet<object>();
/** Handlers with our `apply`, and whether a call has ever lost its ticket on the way. */
const hooked = new WeakMap<object, 'sound' | 'broken'>();
let current: Ticket | undefined;

const BROKEN = 'this version of Nest does not call handlers in the way that `afterPipes` relies on';

/** Call it before Nest registers its routes. Every transport shares the classes that `contexts` uses. */
export function installPipeHook(contexts: ExternalContextCreator): void {
  patch(contexts, 'interceptorsConsumer', 'intercept', (intercept) => {
    return function (
      this: unknown,
      ...given: [unknown, Arguments, unknown, object, () => unknown]
    ) {
      const [, args, , handler, next] = given;
      args[TICKET] = null;
      // Not assigned straight away, which would have V8 keep it and the request in the old heap.
      const start = () => (args[TICKET] ? startPipes(args[TICKET], handler, next) : next());
      given[4] = start;
      return Reflect.apply(intercept, this, given);
    };
  });
  patch(contexts, 'contextUtils', 'mergeParamsMetatypes', (merge) => {
    return function (this: unknown, ...given: unknown[]) {
      const parameters = Reflect.apply(merge, this, given) as Parameter[];
      // Without parameters, Nest passes the context's arguments, and does so in the synchronous step.
      if (parameters.length === 0) return parameters;
      const extractValue = () => draw(parameters);
      return [
        { index: TICKET, type: UNPIPED, data: TICKET, pipes: [], extractValue },
        ...parameters,
      ];
    };
  });
  patch(contexts, 'pipesConsumer', 'apply', (apply) => {
    return function (this: unknown, ...given: [unknown, { data?: unknown }]) {
      return given[1].data === TICKET ? given[0] : Reflect.apply(apply, this, given);
    };
  });
}

export function canHook(handler: object): boolean {
  return hooked.has(handler) || Object.isExtensible(handler);
}

/** For an interceptor. It throws unless `step` is certain to run in place of the handler. */
export function afterPipes(execution: ExecutionContext, step: Step): void {
  const args = execution.getArgs<Arguments>();
  const handler = execution.getHandler() as Method;
  const state = hooked.get(handler);
  if (args[TICKET] === undefined || state === 'broken') throw new Error(BROKEN);
  if (!state) hook(handler);
  args[TICKET] ??= { step, parameters: [], isUsed: false };
}

function patch(
  contexts: object,
  part: string,
  name: string,
  replace: (original: Method) => Method,
): void {
  const prototype = Object.getPrototypeOf(Reflect.get(contexts, part) ?? {}) as Record<
    string,
    Method
  >;
  if (patched.has(prototype)) return;
  if (typeof prototype[name] !== 'function') throw new Error(`JsonValidationModule: ${BROKEN}`);
  prototype[name] = replace(prototype[name]);
  patched.add(prototype);
}

async function startPipes(ticket: Ticket, handler: object, next: () => unknown): Promise<unknown> {
  let result: unknown;
  current = ticket;
  try {
    result = next();
  } finally {
    // Nothing drew it, so the call that is yet to come would look like a direct one.
    if (current === ticket) hooked.set(handler, 'broken');
    current = undefined;
  }
  result = await result;
  if (ticket.isUsed) return result;
  hooked.set(handler, 'broken');
  throw new Error(BROKEN);
}

function draw(parameters: readonly Parameter[]): Ticket | undefined {
  const ticket = current;
  current = undefined;
  if (ticket) ticket.parameters = parameters;
  return ticket;
}

function hook(handler: Method): void {
  const inherited = Reflect.get(handler, 'apply') as Method;
  function apply(this: Method, instance: unknown, args?: Arguments): unknown {
    const ticket = args?.[TICKET] ?? draw([]);
    if (!ticket) {
      if (hooked.get(handler) === 'broken') throw new Error(BROKEN);
      return Reflect.apply(inherited, this, [instance, args]);
    }
    ticket.isUsed = true;
    // Without the ticket, and safe from pipes that run again while the step waits.
    const own = args?.slice() ?? [];
    return ticket.step(ticket.parameters, own, () =>
      Reflect.apply(inherited, this, [instance, own]),
    );
  }
  Object.defineProperty(handler, 'apply', { value: apply, configurable: true, writable: true });
  hooked.set(handler, 'sound');
}
