import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { compileJavaPattern } from './java-pattern.js';
import { linearRegExp } from './linear-regexp.js';
import { compilePattern } from './pattern.js';

const free = { charge: () => true };

describe('the native engine', () => {
  it('agrees with RE2 on every pattern that it takes', () => {
    const atom = fc.constantFrom(
      'a',
      'b',
      '1',
      '-',
      '.',
      ' ',
      '\\.',
      '\\d',
      '\\w',
      '\\s',
      '\\D',
      '\\$',
      '[ab]',
      '[^a]',
      '[^\\d]',
      '[a-c1]',
      '[a-]',
      '[-a]',
      '[\\d-a]',
      '[+-\\.]',
      '[\\.-9]',
      '[a-b-1]',
      '[^^]',
      '[^]a]',
      '[]a]',
      '[\\]]',
      '[b-a]',
      '[.^]',
      '[^\\s]',
      'é',
      '😀',
      '$',
      '^',
      '|',
      '{',
      '\\',
    );
    const count = fc.constantFrom(
      '',
      '',
      '',
      '*',
      '+',
      '?',
      '{2}',
      '{0}',
      '{1,}',
      '{2,}',
      '{0,2}',
      '{2,1}',
      '{,2}',
      '{02}',
      '+?',
      '**',
    );
    const source = fc
      .tuple(
        fc.constantFrom('^', '^', ''),
        fc.array(fc.tuple(atom, count), { maxLength: 3 }),
        fc.constantFrom('$', ''),
      )
      .map((parts) => parts.flat(2).join(''));
    const text = fc.string({
      unit: fc.constantFrom(
        'a',
        'a',
        'b',
        '1',
        '-',
        '.',
        ',',
        ']',
        '^',
        ' ',
        '\n',
        '\r',
        '\v',
        '\u00a0',
        'é',
        '😀',
        '\ud83d',
      ),
      maxLength: 4,
    });
    let [taken, matched] = [0, 0];
    fc.assert(
      fc.property(
        source,
        fc.boolean(),
        fc.array(text, { minLength: 20, maxLength: 20 }),
        (pattern, whole, texts) => {
          const native = linearRegExp(pattern, whole)?.expression;
          if (!native) return;
          const re2 = RE2JS.compile(pattern);
          taken++;
          matched += texts.filter((one) => native.test(one)).length;
          expect(texts.map((one) => native.test(one))).toEqual(
            texts.map((one) => (whole ? re2.testExact(one) : re2.test(one))),
          );
        },
      ),
      runs(5000),
    );
    expect(taken).toBeGreaterThan(1000);
    expect(matched).toBeGreaterThan(1000);
  });

  it.each(['^SKU-[0-9]{4}$', '^[a-z0-9._]+@[a-z]+\\.[a-z]{2,10}$', '<script', '^[^@]+@\\w+$'])(
    'takes %s',
    (source) => {
      expect(linearRegExp(source, false)?.expression).toBeInstanceOf(RegExp);
    },
  );

  it.each(['^(a+)+$', '^a*a*$', '^a*b?a*$', '\\s+$', 'a+b', '^.*x.*y$', '^\\w+\\d+$', '^.{2}$'])(
    'leaves %s to the automaton',
    (source) => {
      expect(linearRegExp(source, false)).toBeUndefined();
    },
  );

  it.each(['^[a-z]+@x$', '^[^@]*$', '^(a+)+$', 'a+b'])(
    'gets through a long string with %s',
    (source) => {
      expect(compilePattern(source).test(`${'a'.repeat(2 ** 21)}@`, free)).toBe(false);
    },
  );
});

describe('faulty patterns', () => {
  it.each([
    ['ab(?=c)', 'position 2: look-around'],
    ['a(?<!c)', 'position 1: look-around'],
    ['(a)\\1', 'position 3: look-around and back-references'],
    ['ab[z-a]', 'position 3'],
    ['ab(c', 'position 4: missing closing )'],
  ])('%s is refused with its position', (source, message) => {
    expect(() => compilePattern(source)).toThrow(message);
  });
});

describe('Java patterns', () => {
  it.each([
    ['\\p{Alpha}[\\p{Digit}_]\\P{Upper}', 'a_b', true],
    ['\\p{Alpha}', 'é', false],
    ['\\uD83D\\uDE00\\u00e9', '😀é', true],
    ['a.b', 'a\rb', false],
    ['(?s)a.b', 'a\rb', true],
    ['(?s:.).', '\n\r', false],
    ['\\s[\\S]', '\va', true],
    ['\\Q.[\\E', '.[', true],
    ['(?iu)é', 'É', true],
    ['a|ab', 'ab', true],
  ])('%s on %j gives %s', (source, text, expected) => {
    expect(compileJavaPattern(source).test(text, free)).toBe(expected);
  });

  it.each(['[a-z&&[^b]]', '[a[b]]', '(?U)a', 'a++'])(
    'refuses %s, which RE2 would misread',
    (source) => {
      expect(() => compileJavaPattern(source)).toThrow('invalid pattern');
    },
  );
});
