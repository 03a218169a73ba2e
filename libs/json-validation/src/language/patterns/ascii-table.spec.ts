import fc from 'fast-check';
import { RE2JS } from 're2js';
import { afterEach, expect, it, vi } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { AsciiTable } from './ascii-table.js';
import { asciiTableMemory } from './memory-budget.js';
import { compilePattern, RUNS_BEFORE_ASCII_TABLE } from './pattern.js';

const forget = () => asciiTableMemory.keep({ bytes: 2 ** 30 });

function run(pattern, text, limit = Infinity) {
  let visits = 0;
  const result = pattern.test(text, { charge: (count) => (visits += count) <= limit });
  return { result, visits };
}

function warm(pattern) {
  for (let i = 0; i <= RUNS_BEFORE_ASCII_TABLE; i++) run(pattern, '');
  return pattern;
}

afterEach(() => vi.restoreAllMocks());

it('a pattern in frequent use agrees with re2js, and costs what it did at first', () => {
  const atom = fc.constantFrom(
    ...String.raw`a b ab k S é 😀 1 - . \n \x00 \x7f \d \w \W \s \pL [a-k] [^a] ^ $ \b \B (?:)`.split(
      ' ',
    ),
  );
  const { source } = fc.letrec((tie) => ({
    source: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc.array(tie('source'), { minLength: 2, maxLength: 3 }).map((parts) => parts.join('')),
      fc.array(tie('source'), { minLength: 2, maxLength: 3 }).map((parts) => parts.join('|')),
      fc
        .tuple(
          fc.constantFrom('(', '(?i:', '(?m:', '(?s:'),
          tie('source'),
          fc.constantFrom(')', ')*', ')+', ')?', '){2}', '){0,3}'),
        )
        .map((parts) => parts.join('')),
    ),
  }));
  const unit = fc.constantFrom(...Array.from('aaabbbAkKsS11-_ \n\r\v\0\x7f\x80\u212aé😀\ud83d'));
  const text = fc
    .tuple(fc.string({ unit, maxLength: 5 }), fc.constantFrom(1, 1, 1, 1, 1, 1, 16, 1100))
    .map(([part, times]) => part.repeat(times));
  const options = fc.record({ whole: fc.boolean(), ignoreCase: fc.boolean() });
  const texts = fc.array(text, { minLength: 20, maxLength: 20 });
  const spy = vi.spyOn(AsciiTable.prototype, 'test');
  fc.assert(
    fc.property(source, options, texts, (source, options, texts) => {
      const re2 = RE2JS.compile(source, options.ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
      const pattern = compilePattern(source, options);
      forget();
      const first = texts.map((text) => run(pattern, text));
      warm(pattern);
      const later = texts.map((text) => run(pattern, text));
      expect(later).toEqual(first);
      expect(later.map(({ result }) => result)).toEqual(
        texts.map((text) => (options.whole ? re2.testExact(text) : re2.test(text))),
      );
    }),
    runs(300),
  );
  const answers = spy.mock.results.filter((_, i) => spy.mock.calls[i][0] !== '');
  for (const answer of [true, false, null])
    expect(answers.filter(({ value }) => value === answer).length).toBeGreaterThan(200);
});

it('counts right on both sides of the most states that a byte can number', () => {
  const spy = vi.spyOn(AsciiTable.prototype, 'test');
  const taken = new Set();
  for (let count = 245; count < 260; count++) {
    const pattern = warm(compilePattern(`^(a){${count}}$`));
    spy.mockClear();
    const results = [-1, 0, 1].map((more) => run(pattern, 'a'.repeat(count + more)).result);
    expect(results).toEqual([false, true, false]);
    taken.add(spy.mock.calls.length);
  }
  expect([...taken]).toEqual([3, 0]);
});

it('is undecidable when it cannot be paid for', () => {
  const pattern = warm(compilePattern('^(ab|c)+$'));
  for (const text of ['abcab', 'abcax']) {
    const { result, visits } = run(pattern, text);
    expect(run(pattern, text, visits).result).toBe(result);
    expect(run(pattern, text, visits - 0.01).result).toBeUndefined();
  }
});

it('is made again after the memory budget dropped it', () => {
  const pattern = warm(compilePattern('^(ab|d)+$'));
  const spy = vi.spyOn(AsciiTable.prototype, 'test');
  forget();
  expect(run(pattern, 'abd').result).toBe(true);
  expect(spy).not.toHaveBeenCalled();
  expect(run(warm(pattern), 'abd').result).toBe(true);
  expect(spy).toHaveBeenCalledWith('abd', expect.anything());
});
