import { BlockList } from 'node:net';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { validatorWithLists } from '../../../../../test/support/lists.js';
import { faultsOf, rule } from '../../../../../test/support/rules.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { finish } from '../../base/text/steps.js';
import { ListEntries } from './list-entries.js';
import { loadList } from './load-list.js';

const NOW = Date.parse('2027-01-01T00:00:00Z');
const [PAST, FUTURE] = ['2026-01-01T00:00:00Z', '2028-01-01T00:00:00Z'];

/** Asks an allow list and a deny list. A value is undecidable if both refuse it. */
function lookUpIn(type, entries, options?) {
  const validator = validatorWithLists(options, [{ name: 'l', type, entries }]);
  for (const name of ['in', 'not-in'])
    validator.addRuleSet({ name, scopes: [name], rules: [rule(name, '$.v', { list: 'l' })] });
  return (v, now = NOW) => {
    const [allowed, notDenied] = ['in', 'not-in'].map(
      (scope) => validator.checkSync({ v }, { scopes: [scope], now }).valid,
    );
    expect(allowed && notDenied).toBe(false);
    return allowed || notDenied ? allowed : undefined;
  };
}

function describeType(type, entries, { listed, unlisted, undecidable }) {
  describe(`a list of the type ${type}`, () => {
    const lookUp = lookUpIn(type, entries);
    const each = (values) => it.each(values.map((value) => [value]));
    each(listed)('holds %j', (value) => expect(lookUp(value)).toBe(true));
    each([...unlisted, null, undefined])('lacks %j', (value) => expect(lookUp(value)).toBe(false));
    each([...undecidable, true, {}, [entries[0]]])('cannot decide %j', (value) =>
      expect(lookUp(value)).toBeUndefined(),
    );
  });
}

describeType('text', ['admin', 'Müller', 'straße', 'ΟΔΟΣ', ' two words '], {
  listed: [
    ' ADMIN\t\n',
    'ａｄｍｉｎ',
    '𝐀𝐃𝐌𝐈𝐍',
    'ad\u200bmin',
    'ad\u00admin\u0000',
    '\u200b admin \u3164\u2800',
    'admin\u{e0041}\ufe0f',
    'MU\u200d\u0308LLER',
    'STRASSE',
    'STRAẞE',
    'οδοσ',
    'two\u00a0words',
  ],
  unlisted: ['', 'ad min', 'ad\nmin', 'admins', 'muller', 'twowords', 'аdmin'],
  undecidable: [7],
});

describeType('exact-text', ['01067', 'Gold', 'é'], {
  listed: ['01067', 'Gold'],
  unlisted: ['1067', 'gold', 'Gold ', 'e\u0301', '__proto__'],
  undecidable: [1067],
});

describeType('number', [7, 1.5, -0], {
  listed: [7, 1.5, 0, -0],
  unlisted: [-7, 7.000001, 2 ** 53],
  undecidable: ['7', NaN],
});

describeType('domain', ['spam.example', ' Bücher.Example. ', 'test', 'in.shared.example'], {
  listed: [
    'spam.example',
    'a.b.c.d.e.SPAM.example.',
    '_dmarc.spam.example',
    'anything.test',
    ' kim+1@spam.example. ',
    "o'müller@spam.example",
    '"kim@ok.example"@spam.example',
    'kim@spam。example。',
    'kim@ｓｐａｍ．example',
    'kim@sp\u00adam.example\u200b',
    'xn--bcher-kva.example',
    'kim@BU\u0308CHER.example',
    'HTTPS://www.spam.example.:8443/x?y#z',
    'https://ok.example:pass@spam.example',
    'http://spam.example?@ok.example',
    'http://spam.example/\\@ok.example',
  ],
  unlisted: [
    'notspam.example',
    'spam.example.org',
    'shared.example',
    'example',
    'spam.example@ok.example',
    'https://spam.example@ok.example/spam.example',
    'https://ok.example#@spam.example',
    'https://192.0.2.1/',
    'https://[2001:db8::1]:8443/',
  ],
  undecidable: [
    7,
    '',
    '.',
    'kim@',
    '@spam.example',
    'spam.example..',
    'spam..example',
    'spam.example:80',
    'spam.example/x',
    'spam%2eexample',
    'spam.example／x',
    'xn--spam-.example',
    'kim@spam.example@ok.example',
    'kim@spam.example, kim@ok.example',
    'kim@spam.example\nkim@ok.example',
    'kim@ok.example(spam.example)',
    'Kim <kim@spam.example>',
    '"kim@spam.example',
    'mailto:kim@spam.example',
    '//ok.example/@spam.example',
    'ok.example#@spam.example',
    'kim@[192.0.2.1]',
    '192.0.2.1',
    '1.2.3',
    'ftp://spam.example',
    'httpſ://spam.example',
    'https:spam.example',
    'https:///spam.example',
    'https://spam.example\\@ok.example',
    'https://ok.example\\.spam.example',
    'https://ok.example＃@spam.example',
    'https://a@b@spam.example',
    'https://sp\tam.example',
    'https://spam%2eexample',
    'https://spam.example:x',
    'https://0x7f.1/',
    `${'a'.repeat(64)}.spam.example`,
    `${'a.'.repeat(125)}spam.example`,
  ],
});

describeType('ip', ['198.51.100.0/25', '203.0.113.7', '2001:db8::/48', '::ffff:10.0.0.0/104'], {
  listed: [
    '198.51.100.127',
    '::ffff:203.0.113.7',
    '::FFFF:cb00:7107',
    '2001:DB8:0:1::1',
    '10.9.8.7',
  ],
  unlisted: ['198.51.100.128', '203.0.113.6', '2001:db8:1::', '::203.0.113.7', '0.0.0.0', '::'],
  undecidable: [
    3405803783,
    '3405803783',
    '',
    '203.0.113.07',
    '203.0.113',
    '203.0.113.7.',
    '203.0.113.256',
    '0xcb.0.113.7',
    ' 203.0.113.7',
    '203.0.113.7:80',
    '203.0.113.7/32',
    '203.0.113.7, 192.0.2.1',
    '2001:db8::1%en0',
  ],
});

it('finds a bigint among numbers', () => {
  expect([7n, 2n ** 64n].map((value) => lookUpIn('number', [7])(value))).toEqual([true, false]);
});

it('lets no padding get text past a list', () => {
  const padded = ['\u200b', ' '].map((pad) => `${pad.repeat(1e6)}admin`);
  expect(padded.map((text) => lookUpIn('text', ['admin'])(text))).toEqual([true, true]);
  expect(lookUpIn('text', ['admin'])(`a${'\u0301\u0316'.repeat(1e5)}`)).toBe(false);
  expect(lookUpIn('domain', ['a.test'])(`${'\u00ad'.repeat(1e6)}a.test`)).toBeUndefined();
});

it.each([
  ['text', 'é'.repeat(500)],
  ['exact-text', 'a'.repeat(4000)],
  ['domain', `${'é.'.repeat(20)}example`],
  ['ip', '::1'],
])('cannot decide for the type %s once the visits have run out', (type, value) => {
  expect(lookUpIn(type, [value])(value)).toBe(true);
  expect(lookUpIn(type, [value], { limits: { maxTotalVisits: 80 } })(value)).toBeUndefined();
});

it('stops counting an entry at its `until`', () => {
  const lookUp = lookUpIn('text', [{ value: 'a', until: '2027-01-01T01:00:00.001+01:00' }]);
  expect([NOW, NOW + 1].map((now) => lookUp('a', now))).toEqual([true, false]);
});

describe('against a plain search', () => {
  const until = fc.constantFrom(undefined, undefined, PAST, FUTURE);
  const live = (entries) => entries.filter((entry) => entry.until !== PAST);

  it('finds domains', () => {
    const label = fc.constantFrom('a', 'b', 'ab', 'é', 'a-b');
    const labels = (maxLength) => fc.array(label, { minLength: 1, maxLength });
    const spell = fc.constantFrom(
      (host) => host,
      (host) => `kim@${host}`,
      (host) => ` a.b@${host.toUpperCase()}. `,
      (host) => `"a@b"@${host.replaceAll('.', '。')}`,
      (host) => `https://a.b:c@${host.normalize('NFD')}:1/a.b`,
      (host) => new URL(`http://${host}`).href,
    );
    let found = 0;
    fc.assert(
      fc.property(
        fc.array(fc.record({ labels: labels(3), until }), { maxLength: 8 }),
        fc.array(fc.tuple(labels(5), spell), { minLength: 10, maxLength: 10 }),
        (entries, values) => {
          const written = entries.map((one) => ({ value: one.labels.join('.'), until: one.until }));
          const lookUp = lookUpIn('domain', written);
          for (const [host, write] of values) {
            const isListed = live(entries).some((entry) =>
              entry.labels.every((one, i) => host.at(i - entry.labels.length) === one),
            );
            expect(lookUp(write(host.join('.')))).toBe(isListed);
            found += isListed;
          }
        },
      ),
      runs(300),
    );
    expect(found).toBeGreaterThan(300);
  });

  it.each([
    [
      'ipv4',
      32,
      (bits) =>
        bits
          .match(/.{8}/g)
          .map((octet) => parseInt(octet, 2))
          .join('.'),
    ],
    [
      'ipv6',
      128,
      (bits) =>
        bits
          .match(/.{16}/g)
          .map((group) => parseInt(group, 2).toString(16))
          .join(':'),
    ],
  ])('finds %s addresses', (family, width, write) => {
    // Addresses that differ in a bit or two lie near the edges of each other's ranges.
    const bits = fc
      .tuple(fc.constantFrom('0', '1', '10'), fc.array(fc.nat(width - 1), { maxLength: 2 }))
      .map(([pattern, flips]) =>
        pattern
          .repeat(width)
          .slice(0, width)
          .replace(/./g, (bit, i) => (flips.includes(i) ? 1 - bit : bit)),
      );
    const range = fc.record({ bits, prefix: fc.nat(width), until });
    const start = (one) => write(one.bits.slice(0, one.prefix).padEnd(width, '0'));
    let found = 0;
    fc.assert(
      fc.property(
        fc.array(range, { maxLength: 6 }),
        fc.array(bits, { minLength: 10, maxLength: 10 }),
        (entries, values) => {
          const written = entries.map((one) => ({
            value: `${start(one)}/${one.prefix}`,
            until: one.until,
          }));
          const lookUp = lookUpIn('ip', written);
          const oracle = new BlockList();
          for (const one of live(entries)) oracle.addSubnet(start(one), one.prefix, family);
          for (const address of values.map(write)) {
            const isListed = oracle.check(address, family);
            expect(lookUp(address)).toBe(isListed);
            if (family === 'ipv4') expect(lookUp(`::ffff:${address}`)).toBe(isListed);
            found += isListed;
          }
        },
      ),
      runs(300),
    );
    expect(found).toBeGreaterThan(300);
  });
});

describe('loading', () => {
  const faults = (list, options?) =>
    faultsOf(() => validatorWithLists(options, [list])).map(
      ({ pointer, message }) => `${pointer}: ${message}`,
    );

  it.each([
    ['text', 7, '/entries/0: must be a string in a list of the type `text`, but is a number; put'],
    ['text', '\u200b ', '/entries/0: is blank'],
    ['text', null, 'but is null'],
    ['text', 'a'.repeat(4097), 'longer than 4096'],
    ['text', {}, '/entries/0/value: is required'],
    [
      'text',
      { value: 'a', untill: PAST },
      '/entries/0/untill: unknown field `untill`; did you mean',
    ],
    ['text', { value: 'a', until: '2027-01-01' }, '/entries/0/until: must be a real RFC 3339'],
    ['text', { value: 'a', until: '2027-02-30T00:00:00Z' }, '/entries/0/until'],
    ['text', { value: 'a', note: 12 }, '/entries/0/note'],
    ['number', '7', 'must be a number'],
    ['number', 2 ** 53, 'cannot be compared exactly'],
    ['number', NaN, 'not a JSON number'],
    ['domain', '*.spam.example', 'write `spam.example`, which covers its subdomains'],
    ['domain', 'kim@mail.example', 'to list all of its domain, write `mail.example`'],
    ['domain', 'a/b.example', 'is not a domain'],
    ['domain', '192.0.2.1', 'is not a domain'],
    ['ip', '127.1', 'is not an IP address'],
    ['ip', '10.0.0.0/33', 'is not an IP address'],
    ['ip', '203.0.113.7/2', 'write `192.0.0.0/2`, or the address alone'],
  ])('refuses an entry of the type %s: %j', (type, entry, fault) => {
    expect(faults({ name: 'l', type, entries: [entry] })).toEqual([expect.stringContaining(fault)]);
  });

  it.each([
    [null, 'must be an object'],
    [{ type: 'text' }, '/name: is required'],
    [{ name: '..', type: 'text' }, '/name: must be 1 to 100'],
    [{ name: 'l', type: 'domains' }, '/type: unknown type `domains`; did you mean `domain`?'],
    [{ name: 'l', type: 'text', entries: null }, '/entries: must be an array'],
    [{ name: 'l', type: 'text', values: ['a'] }, '/values: unknown field'],
  ])('refuses %j', (list, fault) => {
    expect(faults(list)).toEqual([expect.stringContaining(fault)]);
  });

  it('names the limit without reading an entry, and lists only the first faults', () => {
    const list = { name: 'l', type: 'ip', entries: Array(500).fill('x') };
    expect(faults(list, { limits: { maxListEntries: 499 } })).toEqual([
      '/entries: more than 499 entries (limits.maxListEntries)',
    ]);
    expect(faults(list).slice(100)).toEqual(['/entries: only the first 100 faults are listed']);
  });

  it('keeps, of repeats, the one that counts for longest, as it was written', () => {
    const entries = [{ value: 'a', until: PAST }, 'A ', { value: 'a', until: FUTURE }, 'a'];
    const more = [PAST, FUTURE, PAST].map((until) => ({ value: 'b', until }));
    const given = { name: 'l', type: 'text', entries: [...entries, ...more] };
    expect([...finish(loadList(given, DEFAULT_LIMITS)).list.entries]).toEqual(['A ', more[1]]);
  });

  it('holds each entry once, however large it grows', () => {
    const entries = new ListEntries('number');
    const count = 300_000;
    for (let i = 0; i < count; i++) entries.set(i);
    expect([entries.delete(0), entries.delete(0)]).toEqual([true, false]);
    entries.set({ value: count - 1, note: 'again' });
    expect([entries.size, [...entries].length]).toEqual([count - 1, count - 1]);
    const evaluation = new EvaluationContext(undefined, DEFAULT_LIMITS);
    expect([0, 1, count - 1].map((n) => entries.has(n, evaluation))).toEqual([false, true, true]);
  });
});
