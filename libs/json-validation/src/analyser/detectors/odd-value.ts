// `odd-value`: a value for equality or membership that will not match what its author had in mind.

import { isContainer, isList, isNothing } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import { isSecretName } from '../../base/json/secret-names.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Route } from '../../language/paths/route.js';
import { ALL_TYPES, type Shape } from '../shapes/shape.js';
import { detector } from '../survey/survey.js';
import { expressionOf } from '../survey/trial.js';
import { aboutOperand, operandPointer, type Use } from '../survey/uses.js';
import { celSpelling } from './cel-spelling.js';
import { literal } from './type-mismatch.js';

/** The values of one test, and what they are compared with. */
interface Comparison {
  readonly use: Use;
  readonly values: readonly unknown[];
  readonly isListed: (value: unknown) => boolean;
  readonly route: Route;
  readonly shape: Shape;
  readonly hasEmailRule: (route: Route) => boolean;
}

/** One way for a value to be odd. */
interface Oddity {
  /** It runs on every value of every list, so it must be quick. */
  readonly fits: (value: unknown) => boolean;
  /** Of the values that fit, those that are not meant as they stand. */
  readonly mistaken: (fitting: unknown[], comparison: Comparison) => unknown[];
  readonly describe: (
    value: unknown,
    comparison: Comparison,
  ) => readonly [fault: string, meant: string, advice: string];
}

const isScalar = (value: unknown) => !isNothing(value) && !isContainer(value);
const lastName = ({ line }: Route) => line.findLast(({ kind }) => kind === 'name')?.key ?? '';
const matching = (pattern: RegExp) => (value: unknown) =>
  typeof value === 'string' && value.length < 256 && pattern.test(value);

const innerList: Oddity = {
  fits: (value) => isList(value) && isScalar(value[0]),
  mistaken(lists, { use: { hints }, values, isListed, shape: { types } }) {
    const takesLists = types.includes('array') && types.length < ALL_TYPES.length;
    const isWrapped = values.length === 1 && typeof (lists[0] as unknown[])[0] === 'string';
    const isOdd = hints.opensLists || (!takesLists && (isWrapped || values.some(isScalar)));
    return hints.listed && isOdd
      ? lists.filter((list) => !(list as unknown[]).every(isListed))
      : [];
  },
  describe: (list, { use, isListed }) => [
    'a list inside the list counts as one value, and is not searched',
    literal((list as unknown[]).find((value) => !isListed(value))),
    expressionOf(use.leaf) === undefined
      ? 'Write its elements into the outer list, or give it a condition of its own'
      : 'Join the lists with `+`',
  ],
};

const outerSpace: Oddity = {
  // White space alone is a separator, or stands for an empty value.
  fits: (value) => typeof value === 'string' && value.trim() !== value && value.trim() !== '',
  mistaken: (texts, { isListed }) => texts.filter((text) => !isListed((text as string).trim())),
  describe(value, { route }) {
    const text = value as string;
    // A key that was pasted with its line break must not reach the log.
    const isSecret = route.line.some(({ key }) => isSecretName(key));
    return [
      `${isSecret ? 'the value' : literal(text)} ${text.trimStart() === text ? 'ends' : 'starts'} with white space`,
      isSecret ? 'the same text without it' : literal(text.trim()),
      'Remove the white space',
    ];
  },
};

const IP_V4 = String.raw`(?:\d{1,3}\.){3}\d{1,3}`;
/** Nobody lists `/0` to mean every address, but many do to forbid that very text. */
const CIDR = String.raw`(?:${IP_V4}|[\da-f]{0,4}:[\da-f]{0,4}:[\da-f:.]*)/[1-9]\d{0,2}`;
const isCidr = matching(new RegExp(`^${CIDR}$`, 'i'));
const NAMES_RANGE =
  /cidr|range|subnet|network|block|prefix|mask|routes|destination|address_?space/i;
const NAMES_ADDRESS = /(?:ip|ipv[46]|addr|address|host)$/i;

const addressRange: Oddity = {
  fits: matching(
    new RegExp(String.raw`^(?:${CIDR}|${IP_V4} ?- ?${IP_V4}|(?:\d{1,3}\.){2,3}\*(?:\.\*)?)$`, 'i'),
  ),
  mistaken: (ranges, { route }) =>
    NAMES_RANGE.test(route.text) && !NAMES_ADDRESS.test(lastName(route)) ? [] : ranges,
  describe: (range, { route }) => [
    `${literal(range)} is compared as text, and not as a range`,
    'an address in the range',
    `To test for the range, put it in a shared list of the type \`ip\`, or use \`cidr('${isCidr(range) ? (range as string) : '…/…'}').containsIP(${celSpelling(route)})\` in CEL`,
  ],
};

const NAMES_EMAIL = /e[-_]?mail(?:[-_]?address)?(?:e?s)?$/i;

const bareDomain: Oddity = {
  fits: matching(/^(?:\*?@)?(?:[a-z\d-]+\.)+[a-z]{2,}$/i),
  mistaken: (domains, { route, shape, hasEmailRule }) =>
    shape.format === 'email' || NAMES_EMAIL.test(lastName(route)) || hasEmailRule(route)
      ? domains
      : [],
  describe: (value, { route }) => {
    const domain = (value as string).replace(/^\*?@/, '').toLowerCase();
    return [
      `${literal(value)} is only a domain, but is compared with the whole e-mail address in ${quote(route.text)}`,
      literal(`name@${domain}`),
      `To test for the domain, put it in a shared list of the type \`domain\`, or use \`${celSpelling(route)}.lowerAscii().endsWith('@${domain}')\` in CEL`,
    ];
  },
};

const ODDITIES = [innerList, outerSpace, addressRange, bareDomain];

/** What comes of a value that the test was meant to match. */
function consequence({ hints, polarity, inRule }: Use, meant: string, mode: string): string {
  if (!polarity.isAlone || hints.contains) return `${meant} does not match`;
  const mustMatch = polarity.sign === (hints.negated ? -1 : 1);
  const refused = mode === 'audit' ? 'reported' : 'refused';
  if (inRule) return mustMatch ? `${meant} is ${refused}` : `${meant} gets past this rule`;
  return `the rule set ${mustMatch ? 'does not apply' : 'still applies'} to ${meant}`;
}

export const oddValue = detector('odd-value', function* (survey) {
  // By text, since `$.to[*]` and the element of an `each` on `$.to` are the same here.
  const emails = lazy(
    () =>
      new Set(
        survey.uses
          .filter(({ hints, polarity }) => hints.format === 'email' && polarity.sign > 0)
          .map(({ route }) => route.text),
      ),
  );
  const hasEmailRule = ({ text }: Route) => text !== '' && emails().has(text);

  for (const use of survey.uses) {
    const { listed, equals, contains, types, operandField } = use.hints;
    const values = listed ?? equals ?? contains;
    if (!values) continue;
    for (const { fits, mistaken, describe } of ODDITIES) {
      if (!values.some(fits)) continue;
      const mayBeText = () => survey.shapeAt(use.route).types.includes('string');
      // In text it looks for a part, which may be anything.
      if (contains && types?.includes('string') && mayBeText()) continue;
      const route = contains ? use.route.step('elements') : use.route;
      const shape = survey.shapeAt(route);
      const plain = lazy(() => new Set(values.filter((value) => !fits(value))));
      const isListed = (value: unknown) => plain().has(value);
      const comparison = { use, values, isListed, route, shape, hasEmailRule };
      const suspects = mistaken(values.filter(fits), comparison);
      if (suspects.length === 0) continue;
      const declared = new Set(shape.values());
      const odd = suspects.filter((value) => !declared.has(value));
      if (odd.length === 0) continue;

      const [fault, meant, advice] = describe(odd[0], comparison);
      const others = odd.length > 1 ? `. The list has ${odd.length - 1} more like it` : '';
      yield {
        pointer:
          operandPointer(use, odd[0]) +
          (listed && operandField ? `/${values.indexOf(odd[0])}` : ''),
        message: `${aboutOperand(use, fault)}, so ${consequence(use, meant, survey.ruleSet.mode)}. ${advice}${others}`,
      };
    }
  }
});
