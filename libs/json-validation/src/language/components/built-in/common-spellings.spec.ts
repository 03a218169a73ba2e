import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../../test/support/arbitraries.js';
import { RuleSetValidator } from '../../../core.js';
import { FORMATS } from './field-format.js';

const COMMON = {
  email: ['a@b.co', "Pat.O'Neil+news_1@mail-2.Example.org", `${'a'.repeat(64)}@b.co`],
  url: [
    'http://a.io',
    'https://www.Ex-ample.org:8443/@a/b%20c;d?e=f:g&h=http://i#j',
    'ftp://1.example.com?a@b',
    `https://${'a'.repeat(63)}.${'b'.repeat(63)}/`,
  ],
  uuid: ['0b7e6f0e-5d3a-4c2b-9a1f-3e8d7c6b5a49', '018F3A2C-7B00-7ABC-BDEF-0123456789AB'],
  ip: [
    '0.0.0.0',
    '192.0.2.255',
    '249.199.99.10',
    '::1',
    '2001:db8::8a2e:370:7334',
    '1:2:3:4::5:6:7',
    '1:2:3:4:5:6:7:FFFF',
  ],
  date: ['2023-02-28', '1900-01-29', '2024-04-30', '0000-12-31'],
  'date-time': [
    '2023-02-28T23:59:59Z',
    '2024-10-31T00:00:00.123456+05:30',
    '1900-11-30T19:09:50-23:59',
  ],
  iban: [
    'AT611904300234573201',
    'BE68539007547034',
    'CH9300762011623852957',
    'DE89370400440532013000',
    'ES9121000418450200051332',
    'FR7630006000011234567890189',
    'GB29NWBK60161331926819',
    'IT60X0542811101000000123456',
    'NL91ABNA0417164300',
    'PL61109010140000071219812874',
  ],
  country: ['DE', 'US'],
  currency: ['EUR', 'JPY'],
};
const PIECES = [
  ...Array.from('01234569afgzAEZT.-_+:/@?#%<>[\\"\' \n\0\x7fſ\u212aé\ud800'),
  '',
  '',
  '',
  '::',
  ':1',
  '..',
  '29',
  '31',
  '60',
  'xn--',
];

/** A common spelling with a few characters added, dropped or replaced. */
const near = (texts) =>
  fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(
        fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(2), fc.noBias(fc.constantFrom(...PIECES))),
        { maxLength: 3 },
      ),
    )
    .map(([text, edits]) =>
      edits.reduce((text, [place, dropped, piece]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + piece + text.slice(at + dropped);
      }, text),
    );

describe.each(Object.keys(FORMATS))('the quick test for %s', (format) => {
  const { quick, test } = FORMATS[format](['http', 'https', 'ftp']);

  it('accepts the common spellings', () => {
    expect(COMMON[format].filter((text) => !quick(text))).toEqual([]);
  });

  it('accepts nothing that the full test refuses, and no control character', () => {
    const texts = fc.sample(near(COMMON[format]), runs(5000));
    const accepted = texts.filter(quick);
    expect(accepted.filter((text) => !test(text) || /\p{Cc}/u.test(text))).toEqual([]);
    expect(accepted.length).toBeGreaterThan(500);
    expect(accepted.length).toBeLessThan(texts.length - 500);
  });
});

it.each([
  ['email', `${'a'.repeat(65)}@b.co`],
  ['url', `https://${'a'.repeat(64)}.org`],
  ['url', `https://a.org/${'a'.repeat(2080)}`],
  ['url', 'https://a.org:65536'],
  ['url', 'https://a.org:0'],
  ['url', 'httpsx://a.org'],
  ['url', 'mailto://a.org'],
  ['date', '2023-02-29'],
  ['date', '2023-06-31'],
])('neither test for %s accepts the text just past a bound (%#)', (format, text) => {
  const { quick, test } = FORMATS[format](['https', 'mailto']);
  expect([quick(text), test(text)]).toEqual([false, false]);
});

it.each([
  ['email', 'jo@example.com', 'jö@example.com'],
  ['url', 'https://example.com', 'HTTPS://example.com'],
  ['date', '2024-02-28', '2024-02-29'],
])(
  'a rule checks more of a common %s within its limit than of a rare one',
  (format, common, rare) => {
    const longestList = (text) => {
      const validator = new RuleSetValidator({ limits: { maxVisits: 1000, maxTotalVisits: 1000 } });
      const rules = [{ id: 'field-format-rule', jsonPath: '$[*]', format }];
      validator.addRuleSet({ name: 'list', rules });
      const list = [text];
      while (validator.checkSync(list).valid) list.push(text);
      return list.length - 1;
    };
    expect(longestList(rare)).toBeGreaterThan(0);
    expect(longestList(common)).toBeGreaterThan(longestList(rare));
  },
);
