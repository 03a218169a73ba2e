// A rule's `messages`: its message in other languages.

import { IssueCollector } from '../../base/issues/issue-collector.js';
import { isObject, type JsonObject } from '../../base/json/json-value.js';
import { describeType } from '../../base/json/quote.js';
import { LANGUAGE_TAG } from '../../base/text/languages.js';
import { declares, takesAnyField, type Definition } from '../components/definition.js';
import type { Label } from '../conditions/condition.js';

export const MESSAGES_SCHEMA = {
  type: 'object',
  propertyNames: { pattern: LANGUAGE_TAG.source },
  additionalProperties: { type: 'string', minLength: 1 },
  description: 'The message in other languages, by tags such as `de` or `pt-BR`',
};

/** Whether a host's component is given `messages`, and so decides what it may hold. */
export function getsMessages(definition: Definition): boolean {
  return declares(definition, 'messages') || takesAnyField(definition);
}

/** Takes `messages` out of a rule's fields, unless its component gets them. */
export function takeMessages(
  fields: JsonObject,
  definition: Definition,
  issues: IssueCollector,
): Label['messages'] {
  const { messages } = fields;
  if (messages === undefined || declares(definition, 'messages')) return undefined;
  // To a component that takes any field, what does not read as translations may mean something else.
  if (takesAnyField(definition)) return readMessages(messages, new IssueCollector());
  delete fields.messages;
  return readMessages(messages, issues.at('messages'));
}

function readMessages(given: unknown, issues: IssueCollector): Label['messages'] {
  if (!isObject(given))
    return issues.add(
      `must be an object with a text for each language, such as {"de": "…"}, but is ${describeType(given)}`,
    );
  const before = issues.all.length;
  const messages = new Map<string, string>();
  for (const [written, text] of Object.entries(given)) {
    const tag = written.toLowerCase();
    const at = issues.at(written);
    if (!LANGUAGE_TAG.test(written)) at.add('is not a language tag, such as `de` or `pt-BR`');
    else if (messages.has(tag)) at.add('this language is given twice, since case does not count');
    else if (typeof text !== 'string' || text === '') at.add('must be a string that is not empty');
    else messages.set(tag, text);
  }
  return issues.all.length === before && messages.size > 0 ? messages : undefined;
}
