// What microservices, brokers and WebSockets share: each hands over one message, already decoded.

import { isContainer, member } from '../../base/json/json-value.js';
import { log } from '../options/log.js';
import { bodyWithStatus, NOT_JSON, unlessOpaque, type Refusal } from './transport.js';

/** A broker delivers a requeued message again at once, which would keep a failing component busy. */
export const REQUEUE_DELAY_MS = 1000;

/** What the rules check of a message. */
export function messagePayload(data: unknown): unknown {
  return typeof data === 'string' && isUnparsedJson(data) ? NOT_JSON : unlessOpaque(data);
}

/** No matcher would match such text, and yet the handler could parse it. */
function isUnparsedJson(text: string): boolean {
  // Trimming also takes off a byte-order mark.
  const trimmed = text.trim();
  if (!/^["[{]/.test(trimmed)) return false;
  try {
    const value: unknown = JSON.parse(trimmed);
    return typeof value === 'string' ? isUnparsedJson(value) : isContainer(value);
  } catch {
    return false;
  }
}

/** The body of an error reply, in the form that Nest gives its own. */
export function errorReply(refusal: Refusal): object {
  return { status: 'error', ...bodyWithStatus(refusal) };
}

/** For a message whose sender hears nothing. The refusal's own words may quote the payload. */
export function logDropped(what: string, { reason, body }: Refusal): void {
  const causes: Record<Refusal['reason'], string> = {
    violation: `It breaks the rule set "${String(member(body.ruleSet, 'name'))}"`,
    'wrong-shape': 'It does not have an object where the handler expects one',
    fact: `A fact answered with the status ${String(body.statusCode)}`,
    'not-json': body.message,
    'no-verdict': body.message,
  };
  log.warn(`${what}. ${causes[reason]}`);
}
