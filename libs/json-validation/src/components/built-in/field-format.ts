import { check } from '../../conditions/check.js';
import { parseDate, parseDateTime } from '../../json/instant.js';
import { isNothing } from '../../json/json-value.js';
import { classValidator } from '../../libraries/libraries.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import type { Truth } from '../../runtime/truth.js';
import { fieldComponent } from './built-in.js';

/** No text of any format is longer, and class-validator's patterns can backtrack. */
const LONGEST = 2100;

type Test = (text: string) => boolean;

/** `test` makes the test, and loads class-validator only for a format that needs it. */
const FORMATS: Record<Format, { noun: string; test: () => Test }> = {
  email: { noun: 'an email address', test: () => classValidator().isEmail },
  url: {
    noun: 'a URL with a scheme',
    test() {
      const { isURL } = classValidator();
      return (text) => isURL(text, { require_protocol: true });
    },
  },
  uuid: { noun: 'a UUID', test: () => classValidator().isUUID },
  ip: { noun: 'an IP address', test: () => classValidator().isIP },
  date: { noun: 'a real date (YYYY-MM-DD)', test: () => (text) => !!parseDate(text) },
  'date-time': { noun: 'an RFC 3339 date-time', test: () => (text) => !!parseDateTime(text) },
  iban: { noun: 'an IBAN', test: () => classValidator().isIBAN },
  country: {
    noun: 'an ISO 3166-1 alpha-2 country code',
    test: () => classValidator().isISO31661Alpha2,
  },
  currency: {
    noun: 'an ISO 4217 currency code',
    test: () => classValidator().isISO4217CurrencyCode,
  },
};
export type Format =
  'email' | 'url' | 'uuid' | 'ip' | 'date' | 'date-time' | 'iban' | 'country' | 'currency';

function hasFormat(value: unknown, test: Test, evaluation: EvaluationContext): Truth {
  if (typeof value !== 'string') return isNothing(value) ? false : undefined;
  if (value.length > LONGEST) return false;
  if (!evaluation.scan(value)) return undefined;
  try {
    return test(value);
  } catch (error) {
    // The email check URI-encodes its input, which throws on half a surrogate pair.
    if (error instanceof URIError) return false;
    throw error;
  }
}

export const fieldFormat = fieldComponent({
  name: 'field-format',
  description: 'The string has a well-known format',
  fields: (z) => ({ format: z.enum(Object.keys(FORMATS) as Format[]).describe('The format') }),
  check({ format }) {
    const { noun, test } = FORMATS[format];
    return check(hasFormat, test(), {
      describe: ({ path, but }) => `Value of ${path} must be ${noun}${but}`,
    });
  },
});
