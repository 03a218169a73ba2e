import { Logger } from '@nestjs/common';
import { messageOf } from '../../base/issues/message-of.js';
import { printable } from '../../base/json/quote.js';

const logger = new Logger('JsonValidation');

/** Nest's logger, with users' text made harmless. No line is given a payload's values. */
export const log = {
  log: (message: string) => logger.log(printable(message)),
  warn: (message: string) => logger.warn(printable(message)),
  error(message: string, cause?: unknown): void {
    if (cause === undefined) return logger.error(printable(message));
    const frames =
      cause instanceof Error ? cause.stack?.split('\n').filter((line) => /^ +at /.test(line)) : [];
    logger.error(printable(`${message}: ${messageOf(cause)}`), frames?.map(printable).join('\n'));
  },
};
