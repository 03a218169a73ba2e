// Nest 12 logs an event's RpcException if no filter takes it, and every version logs an error of
// another class. A refusal quotes the payload, so it must not be logged. A filter of ours would hide
// it from the host's filters, so this wraps the logger of Nest's default filter instead. Nest has no
// public API for that, and test/package/protocols.spec.ts tries it on each version.

import type { LoggerService } from '@nestjs/common';
import { isContainer } from '../../base/json/json-value.js';

const wrapped = new WeakSet<object>();
const errors = new WeakSet<object>();
/** Nest 10 logs an error's message and stack, and not the error itself. */
const stacks = new Set<unknown>();

export function keepOutOfLog(error: unknown, defaultFilter: object): void {
  const { logger } = defaultFilter as { logger?: LoggerService };
  if (!logger || !isContainer(error)) return;
  errors.add(error);
  if (error instanceof Error && error.stack) {
    stacks.add(error.stack);
    setImmediate(() => stacks.delete(error.stack));
  }
  if (wrapped.has(logger)) return;
  wrapped.add(logger);
  const write = logger.error.bind(logger);
  logger.error = (first: object, ...rest: unknown[]) => {
    if (!errors.has(first) && !stacks.has(rest[0])) write(first, ...rest);
  };
}
