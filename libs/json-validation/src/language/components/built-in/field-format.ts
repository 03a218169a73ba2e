import { parseDate, parseDateTime } from '../../../base/json/instant.js';
import { isNothing } from '../../../base/json/json-value.js';
import { classValidator } from '../../../base/libraries/libraries.js';
import { CHARACTER, COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check } from '../../conditions/check.js';
import { fieldComponent } from './built-in.js';
import {
  commonCodes,
  commonUrls,
  isCommonDate,
  isCommonDateTime,
  isCommonEmail,
  isCommonIban,
  isCommonIp,
  isCommonUuid,
  type TextTest,
} from './common-spellings.js';

/** No text of any format is longer, and class-validator's patterns can backtrack. */
const LONGEST = 2100;

const DEFAULT_SCHEMES = ['http', 'https', 'ftp'];
/** In use since 2024 and 2025, and not yet in class-validator's list. */
const NEW_CURRENCIES = ['XCG', 'ZWG'];

/** class-validator puts codes into upper case first, which makes `ı` an `I`. */
const code =
  (test: TextTest): TextTest =>
  (text) =>
    /^[A-Za-z]+$/.test(text) && test(text);

/** A mail server or a browser drops these, so they would get a host past a deny list. */
const INVISIBLE = /[\p{Cf}\p{Cs}]/u;

/** Versions of class-validator differ in how much of a quoted local part they ask for. */
function hasOpenQuote(address: string): boolean {
  return address.startsWith('"') && !/^".*"@[^@]*$/su.test(address);
}

/** A browser ends the host at a backslash, where class-validator reads on to an `@`. */
function hidesItsHost(url: string): boolean {
  const authority = /^[^:]*:\/*([^/?#]*)/.exec(url)?.[1] ?? '';
  return authority.includes('\\') || INVISIBLE.test(authority.split('@').at(-1)!);
}

interface Tests {
  /** Accepts the common spellings, and nothing that `test` refuses. */
  readonly quick: TextTest;
  readonly test: TextTest;
  /** In visits, for `test`. */
  readonly cost: number;
}

/**
 * Each makes its tests. One that may need class-validator loads it now, so that the first unusual
 * text neither waits for the disk nor finds the package missing.
 */
export const FORMATS: Record<Format, (schemes: string[]) => Tests & { noun: string }> = {
  email() {
    const { isEmail } = classValidator();
    return {
      noun: 'an email address',
      quick: isCommonEmail,
      test: (text) => !INVISIBLE.test(text) && !hasOpenQuote(text) && isEmail(text),
      cost: COST.addressFormat,
    };
  },
  url(protocols) {
    const { isURL } = classValidator();
    return {
      noun: `a URL with the scheme ${protocols.join(' or ')}, and a full domain name or an IP address`,
      quick: commonUrls(protocols),
      test: (text) => !hidesItsHost(text) && isURL(text, { require_protocol: true, protocols }),
      cost: COST.addressFormat,
    };
  },
  uuid: () => ({
    noun: 'a UUID',
    quick: isCommonUuid,
    test: classValidator().isUUID,
    cost: COST.codeFormat,
  }),
  ip: () => ({
    noun: 'an IP address',
    quick: isCommonIp,
    test: classValidator().isIP,
    cost: COST.codeFormat,
  }),
  date: () => ({
    noun: 'a real date (YYYY-MM-DD)',
    quick: isCommonDate,
    test: (text) => !!parseDate(text),
    cost: COST.dateFormat,
  }),
  'date-time': () => ({
    noun: 'an RFC 3339 date-time',
    quick: isCommonDateTime,
    test: (text) => !!parseDateTime(text),
    cost: COST.dateFormat,
  }),
  iban: () => ({
    noun: 'an IBAN',
    quick: isCommonIban,
    test: classValidator().isIBAN,
    cost: COST.addressFormat,
  }),
  country() {
    const { isISO31661Alpha2 } = classValidator();
    return {
      noun: 'an ISO 3166-1 alpha-2 country code',
      quick: commonCodes(isISO31661Alpha2),
      test: code(isISO31661Alpha2),
      cost: COST.codeFormat,
    };
  },
  currency() {
    const { isISO4217CurrencyCode } = classValidator();
    return {
      noun: 'an ISO 4217 currency code',
      quick: commonCodes(isISO4217CurrencyCode),
      test: code(
        (text) => isISO4217CurrencyCode(text) || NEW_CURRENCIES.includes(text.toUpperCase()),
      ),
      cost: COST.codeFormat,
    };
  },
};
export type Format =
  'email' | 'url' | 'uuid' | 'ip' | 'date' | 'date-time' | 'iban' | 'country' | 'currency';

function hasFormat(
  value: unknown,
  { quick, test, cost }: Tests,
  evaluation: EvaluationContext,
): Truth {
  if (typeof value !== 'string') return isNothing(value) ? false : undefined;
  if (value.length > LONGEST) return false;
  if (quick(value))
    return (
      (evaluation.scan(value, CHARACTER.test) && evaluation.charge(COST.quickFormat)) || undefined
    );
  if (/\p{Cc}/u.test(value)) return false;
  if (!evaluation.scan(value, CHARACTER.convert) || !evaluation.charge(cost)) return undefined;
  return test(value);
}

export const fieldFormat = fieldComponent({
  name: 'field-format',
  description: 'The string has a well-known format',
  fields: (z) => ({
    format: z.enum(Object.keys(FORMATS) as Format[]).describe('The format'),
    schemes: z
      .array(
        z
          .string()
          .regex(/^[A-Za-z][A-Za-z0-9+.-]*$/, 'must be a scheme such as `https`, without `://`'),
      )
      .min(1, 'must list at least one scheme')
      .describe('For `url`: the schemes allowed; default http, https and ftp')
      .optional(),
  }),
  check({ format, schemes }, { issues }) {
    if (schemes && format !== 'url')
      return issues.at('schemes').add('goes only with the format `url`');
    const { noun, ...tested } = FORMATS[format](
      schemes?.map((scheme) => scheme.toLowerCase()) ?? DEFAULT_SCHEMES,
    );
    return check(hasFormat, tested, {
      hints: () => ({
        types: ['string'],
        format,
        takesEitherCase: format === 'country' || format === 'currency',
      }),
      describe: ({ path, but }) => `Value of ${path} must be ${noun}${but}`,
    });
  },
});
