import fc from 'fast-check';
import { parseTree, printParseErrorCode } from 'jsonc-parser';
import { describe, expect, it } from 'vitest';
import { parseAllDocuments, stringify } from 'yaml';
import { runs } from '../../../../../test/support/arbitraries.js';
import { decodeInSteps } from './decode.js';
import { parseJsonInSteps } from './read-json.js';
import { readYaml, readYamlInSteps } from './read-yaml.js';
import { finish, STRIDE } from './steps.js';
import { positionAt, TextFault } from './text-document.js';
import { YamlBudget } from './yaml-budget.js';

const read = (text, options?) => finish(readYamlInSteps(text, options)).map(({ value }) => value);

function outcome(work) {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof TextFault) return { fault: error.message };
    throw error;
  }
}

const word = fc.constantFrom('a', 'b', 'c', 'long key', 'x: y', 'two\nlines\n', '', '007');
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(word, fc.integer(), fc.constant(null)),
    fc.array(tie('value'), { maxLength: 6 }),
    fc.dictionary(word, tie('value'), { maxKeys: 6, noNullPrototype: true }),
  ),
}));

/** The texts, with at most one slip. */
const withSlip = (texts, slips) =>
  fc
    .tuple(texts, fc.nat(), fc.nat(1), fc.constantFrom('', ...slips))
    .map(([text, place, dropped, slip]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + slip + text.slice(at + dropped);
    });

describe('reading YAML in steps', () => {
  const texts = fc
    .array(fc.tuple(values, fc.constantFrom('block', 'flow'), fc.boolean()), { maxLength: 2 })
    .map((documents) =>
      documents
        .map(([value, collectionStyle, indentSeq]) =>
          stringify([value, { again: value }, value], { collectionStyle, indentSeq }),
        )
        .join('---\n'),
    );
  const slips = [
    ...' \t\n,:-?[]{}"#'.split(''),
    '&a1 ',
    '*a1 ',
    '!x ',
    '\n   # note\n',
    '\n\n',
    '- ',
  ];

  it('gives the same values and faults, wherever the steps end', () => {
    fc.assert(
      fc.property(withSlip(texts, slips), fc.integer({ min: 1, max: 9 }), (text, tokensPerStep) => {
        const whole = outcome(() => read(text, { tokensPerStep: Infinity }));
        const stepped = outcome(() => read(text, { tokensPerStep }));
        // A slip can make a key of a list or map. That is always a fault, but may show as another.
        if (/[\]}]\s*:|[^:]\s[[{]/.test(text) && /implicit/i.test(whole.fault ?? ''))
          expect(stepped).toHaveProperty('fault');
        else expect(stepped).toEqual(whole);
      }),
      runs(500),
    );
  });

  it('reads what the library reads', () => {
    fc.assert(
      fc.property(texts, (text) => {
        const documents = parseAllDocuments(text);
        // The library writes a few texts that it cannot read.
        fc.pre(documents.every(({ errors }) => errors.length === 0));
        const expected = documents.map((document) => document.toJS());
        expect(read(text, { tokensPerStep: 1 })).toEqual(expected);
      }),
      runs(100),
    );
  });

  it('keeps anchors, tag handles and duplicate keys across steps', () => {
    const options = { tokensPerStep: 1 };
    const text = '%TAG !y! tag:yaml.org,2002:\n---\n&k a: [&v 1, !y!str 2, *k, *v, 5]\n*v : 6';
    expect(read(text, options)).toEqual([{ a: [1, '2', 'a', 1, 5], 1: 6 }]);
    expect(() => read('- &x 1\n- &x [1, *x, 2, 3]', options)).toThrow('line 2, column 10: alias');
    expect(() => read('a: 1\nb: 2\nc: 3\nd: 4\na: 5', options)).toThrow('line 5, column 1: dupl');
  });

  it('keeps positions after a long run of comments', () => {
    const head = `a:\n  - 1\n${'  # note\r\n\n'.repeat(10_000)}  - 2\n`;
    const [document] = readYaml(`---\n---\n${head}b: 3`);
    expect(document.value).toEqual({ a: [1, 2], b: 3 });
    expect(document.locate('/b')).toEqual({ line: 20_006, column: 1 });
    expect(() => read(`${head}a: 3`)).toThrow('line 20004, column 1: duplicate key');
  });

  it.each([
    ['&a '.repeat(50_000), 'line 1, column 4: invalid YAML: A node can have at most one anchor'],
    [`[1${','.repeat(50_000)}]`, 'line 1, column 4: invalid YAML: Unexpected ,'],
    ['['.repeat(50_000), 'nested too deeply'],
  ])('stops early in text that never finishes a value (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it.each([
    [`[${'{},'.repeat(5000)}]`, 'too many values for the memory'],
    [`a: "${'x'.repeat(5000)}"`, 'line 1, column 4: this value is too long'],
    [`a: |\n${' x\n'.repeat(5000)}`, 'this value is too long'],
  ])('refuses what would not fit in memory (%#)', (text, message) => {
    expect(read(text)).toHaveLength(1);
    expect(() => read(text, { budget: new YamlBudget(100_000) })).toThrow(message);
  });

  it('does not split a line break between steps', () => {
    expect(() => read(`#${'x'.repeat(STRIDE - 2)}\r\na: 1\ra: 2`)).toThrow('line 3, column 1');
  });
});

describe('reading JSON in steps', () => {
  const parse = (text) => finish(parseJsonInSteps(text));

  it('names the fault that jsonc-parser finds in the whole text', () => {
    const texts = values.map((value) => JSON.stringify([value], null, 1));
    const slips = [...' \t\n,:-.e0[]{}"\\/x'.split(''), '\\u1', '//', '/*', 'true', '\u00a0'];
    fc.assert(
      fc.property(withSlip(texts, slips), (text) => {
        const errors = [];
        parseTree(text, errors, { disallowComments: true });
        const { fault = '' } = outcome(() => parse(text));
        if (errors.length === 0) {
          expect(fault).not.toContain('invalid JSON');
          return;
        }
        const { line, column } = positionAt(text, errors[0].offset);
        expect(fault.replaceAll(' ', '')).toBe(
          `line${line},column${column}:invalidJSON:${printParseErrorCode(errors[0].error).toLowerCase()}`,
        );
      }),
      runs(1000),
    );
  });

  it('names a fault in the middle of a long string', () => {
    const long = 'x'.repeat(3 * STRIDE);
    expect(() => parse(`[1, "${long}\\q${long}"]`)).toThrow(
      'line 1, column 5: invalid JSON: invalid escape character',
    );
  });

  it('tells the keys of one object from those of the objects in it', () => {
    expect(parse('{"a":[{"a":1,"b":2}],"b":{"c":3},"c":4}')).toHaveProperty('c', 4);
    expect(() => parse('{"a":[[{}]],"b":1,"\\u0061":2}')).toThrow('column 19: duplicate key `a`');
  });
});

it.each([
  ['YAML', readYamlInSteps(`[${'1,'.repeat(10_000)}]`)],
  ['JSON', parseJsonInSteps(`[${'1,'.repeat(6 * STRIDE)}1]`)],
  ['bytes', decodeInSteps(Buffer.alloc(12 * STRIDE, 'a'))],
])('long %s can be interrupted', (_, steps) => {
  expect([...steps].length).toBeGreaterThan(10);
});

it.each(['utf8', 'utf16le'])('decodes characters that lie across steps, in %s', (encoding) => {
  const text = `a${'😀é'.repeat(STRIDE)}`;
  const bytes = Buffer.from(`\ufeff${text}`, encoding);
  expect(finish(decodeInSteps(bytes))).toBe(text);
  expect(() => finish(decodeInSteps(bytes.subarray(0, -1)))).toThrow(
    `line 1, column ${text.length}: bytes that are not`,
  );
});
