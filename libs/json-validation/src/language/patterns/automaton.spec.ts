import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { MemoryBudget, patternMemory } from './memory-budget.js';
import { compilePattern, matches, matchesPayloadPattern } from './pattern.js';

const evaluation = (maxVisits = DEFAULT_LIMITS.maxVisits) =>
  new EvaluationContext({}, { ...DEFAULT_LIMITS, maxVisits });
const reading = (options = {}) => ({ ...options, translate: (source) => source, invalid: false });
const forget = () => patternMemory.keep({ bytes: 2 ** 30 });

function run(pattern, text, limit = Infinity) {
  let visits = 0;
  const result = pattern.test(text, { charge: (count) => (visits += count) <= limit });
  return { result, visits };
}

function randomText(units, length, seed = 1) {
  const next = () => (seed = (seed * 48_271) % 2_147_483_647);
  return Array.from({ length }, () => units[next() % units.length]).join('');
}

/** Compares a rule's pattern, and the same one from a payload, with re2js. Gives its results. */
function compare(source, options, texts) {
  const re2 = RE2JS.compile(source, options.ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  const expected = texts.map((text) => (options.whole ? re2.testExact(text) : re2.test(text)));
  const [pattern, dialect, ample] = [
    compilePattern(source, options),
    reading(options),
    evaluation(1e12),
  ];
  expect(texts.map((text) => matches(pattern, text, ample))).toEqual(expected);
  if (source.length <= 1000)
    expect(texts.map((text) => matchesPayloadPattern(source, text, dialect, ample))).toEqual(
      expected,
    );
  return expected;
}

function expectBothResults(results, least) {
  expect(results.filter((one) => one).length).toBeGreaterThan(least);
  expect(results.filter((one) => !one).length).toBeGreaterThan(least);
}

const options = fc.record({ whole: fc.boolean(), ignoreCase: fc.boolean() });

describe('the automaton agrees with re2js', () => {
  it('on short texts, whatever the syntax', () => {
    const atom = fc.constantFrom(
      ...String.raw`a b ab k S é ß σ ǆ İ 😀 𐐀 1 _ . \n \d \w \W \s \pL \p{Lu} \P{Greek} [a-k] [^a] [^\n] [[:upper:]]
        \x{d83d} \x{de00} \x{fffd} [\x{d800}-\x{dfff}] [^\x00-\x{10ffff}] ^ $ \A \z \b \B (?:)`.split(
        /\s+/,
      ),
    );
    const { source } = fc.letrec((tie) => ({
      source: fc.oneof(
        { maxDepth: 4 },
        atom,
        fc.array(tie('source'), { minLength: 2, maxLength: 3 }).map((parts) => parts.join('')),
        fc.array(tie('source'), { minLength: 2, maxLength: 3 }).map((parts) => parts.join('|')),
        fc
          .tuple(
            fc.constantFrom('(', '(?:', '(?i:', '(?-i:', '(?m:', '(?s:', '(?U:'),
            tie('source'),
            fc.constantFrom(')', ')', ')*', ')+', ')?', ')*?', '){2}', '){0,3}', '){2,}'),
          )
          .map((parts) => parts.join('')),
      ),
    }));
    const unit = fc.constantFrom(
      ...Array.from('aaabbAkK\u212asSſéÉßẞσςΣǅİiı😀𐐀𐐨1_ \n\n\r\0\ufffd\u{10ffff}'),
      '\ud83d',
      '\ude00',
    );
    const texts = fc.array(fc.string({ unit, maxLength: 5 }), { minLength: 20, maxLength: 20 });
    const results = [];
    fc.assert(
      fc.property(source, options, texts, (...inputs) => void results.push(...compare(...inputs))),
      runs(800),
    );
    expectBothResults(results, 1500);
  });

  it('on rows of counts, in which a table drops threads', () => {
    const piece = fc.tuple(
      fc.constantFrom('a', 'b', 'c', '.', '[ab]', '(a)', '(?:ab)', '(?:a.?)', '(?:b(?:ca?)?)'),
      fc.constantFrom('', '', '?', '{0,2}', '{0,4}', '{1,3}', '{2,5}?', '+'),
    );
    const source = fc
      .array(piece, { minLength: 2, maxLength: 5 })
      .map((row) => row.flat().join(''));
    const text = fc.string({ unit: fc.constantFrom(...Array.from('aabc')), maxLength: 10 });
    const texts = fc.array(text, { minLength: 30, maxLength: 30 });
    const results = [];
    fc.assert(
      fc.property(source, options, texts, (...inputs) => void results.push(...compare(...inputs))),
      runs(400),
    );
    expectBothResults(results, 1000);
  });

  it('on long texts, with patterns that no table can hold', () => {
    const source = fc
      .tuple(
        fc.constantFrom('', '^', '(?s).*', '\\b', '(?m)^'),
        fc.constantFrom('a', '\\d', '(a|1b)', '😀', 'aab1a'),
        fc.constantFrom('.', '[^x]', '(?:\\w|😀| )', '(?:.\\B|b)', '(?s:.)'),
        fc.constantFrom('{0,40}', '{2,9}?', '{12}', '{31,34}', '{70}', '*'),
        fc.constantFrom('x', '(xy|yx)', 'bbbbx', '(bx|x+y)', '[xy]'),
        fc.constantFrom('', '$', '\\b', '(?s).*'),
      )
      .map((parts) => parts.join(''));
    const text = fc
      .tuple(
        fc.constantFrom(Array.from('ab1'), Array.from('aab1 😀\n'), ['aab1a', 'bbbb', ' '], ['a']),
        fc.constantFrom(40, 300, 4095, 12_000),
        fc.integer({ min: 1, max: 1e6 }),
        fc.constantFrom('', 'x', 'XY', 'bbbbbxy', 'bbbbx a'),
      )
      .map(([units, length, seed, end]) => randomText(units, length, seed) + end);
    const results = [];
    fc.assert(
      fc.property(
        source,
        options,
        fc.tuple(text, text),
        (...inputs) => void results.push(...compare(...inputs)),
      ),
      runs(100),
    );
    expectBothResults(results, 10);
  });

  it.each([
    ['Latin', Array.from('abcdefghijklmnopqrstuvwxyz')],
    ['Chinese', Array.from({ length: 900 }, (_, i) => String.fromCodePoint(0x4e00 + i))],
  ])('on a long list of %s words', (_, letters) => {
    const words = randomText(letters, 6000).match(/.{6}/g);
    const texts = words
      .slice(0, 10)
      .flatMap((word) => [word, `${word.slice(1)} ${word}s`, word.slice(1)]);
    for (const [source, ignoreCase] of [
      [words.join('|'), false],
      [`\\b(${words.join('|')})\\b|^s`, true],
      [`^(${words.join('|')})$`, false],
    ])
      compare(source, { ignoreCase }, texts);
    expectBothResults(compare(words.join('|'), { ignoreCase: true }, texts), 5);
  });

  it('on a list of words that is searched for first', () => {
    const words = Array.from({ length: 12 }, (_, i) => `${String.fromCodePoint(0x4e00 + i)}z`);
    const texts = [`1${words[11]}`, `1${'a'.repeat(20)}${words[11]}`, '1'.repeat(30)];
    expect(compare(`\\d.{20}(${words.join('|')})`, {}, texts)).toEqual([false, true, false]);
  });

  it('on thousands of overlapping ranges', () => {
    const ranges = Array.from(
      { length: 2200 },
      (_, i) => `[\\x{100}-\\x{${(0x200 + i).toString(16)}}]`,
    );
    const texts = ['\u0200'.repeat(2200), '\u0201'.repeat(2200)];
    expect(compare(ranges.join(''), { whole: true }, texts)).toEqual([true, false]);
  });
});

describe('the work of a pattern', () => {
  const card = () => compilePattern('\\d.{40}(cvv|pin)', { ignoreCase: true });
  const digits = randomText('1a', 99_000);

  it('costs the same whatever was matched, kept or dropped before', () => {
    const pattern = card();
    const texts = [digits, digits.slice(0, 90), `${digits}${'1'.repeat(41)}PIN`];
    const first = texts.map((text) => run(pattern, text));
    expect(first.map(({ result }) => result)).toEqual([false, false, true]);
    expect(texts.map((text) => run(pattern, text))).toEqual(first);
    forget();
    expect(texts.map((text) => run(pattern, text))).toEqual(first);
  });

  it('costs the same when a pattern from the payload was dropped in between', () => {
    const visitsWith = (between) => {
      const [context, dialect] = [evaluation(), reading()];
      let visits = 0;
      context.spend = (_, cost = 0) => (visits += cost) >= 0;
      for (const text of ['ac', 'bc']) {
        expect(matchesPayloadPattern('(a|b)+c', text, dialect, context)).toBe(true);
        between();
      }
      return visits;
    };
    expect(visitsWith(forget)).toBe(visitsWith(() => {}));
  });

  it.each(['\\d.{40}[xy]', '\\d.{0,40}[xy]', '(a|1)+[xy]', '^[a1]+x$', '\\d{40}x', 'a+x'])(
    'is undecidable, never false, when %s cannot be paid for',
    (source) => {
      const pattern = compilePattern(source);
      const { result, visits } = run(pattern, digits);
      expect(result).toBe(false);
      expect(run(pattern, digits, visits).result).toBe(false);
      expect(run(pattern, digits, visits - 0.01).result).toBeUndefined();
    },
  );

  it('stops soon after the limit', () => {
    expect(run(card(), digits).visits).toBeGreaterThan(50_000);
    expect(run(card(), digits, 1000).visits).toBeLessThan(2000);
  });

  it.each([
    ['<script', 300],
    ['\\d.{0,40}cvv', 300],
    ['(?i)\\b(drop|union)\\s+(table|select)', 100],
    ['(?i)\\d.{0,40}(cvv|pin)', 100],
  ])('lets %s pass over a megabyte of prose %i times', (source, times) => {
    const prose = 'Order 1042 left the depot on Monday, and the customer signed for it. '.repeat(
      14_500,
    );
    const { result, visits } = run(compilePattern(source), prose);
    expect(result).toBe(false);
    expect(visits * times).toBeLessThan(DEFAULT_LIMITS.maxVisits);
  });
});

it('a memory budget drops as much as it must, and never the newest', () => {
  const budget = new MemoryBudget(1000);
  const all = Array.from({ length: 50 }, () => budget.keep({ bytes: 300 }));
  expect(all.filter(({ value }) => value)).toHaveLength(3);
  expect(all.at(-1).value).toBeDefined();
});
