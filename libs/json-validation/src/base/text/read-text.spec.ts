import { describe, expect, it } from 'vitest';
import { decode } from './decode.js';
import { readDocuments } from './read-text.js';

const read = (text, format?, lenient?) =>
  readDocuments(text, format, lenient).map(({ value }) => value);

describe('reading JSON', () => {
  it('allows comments and trailing commas only when lenient', () => {
    const text = '// head\n{ "a": [1, /* two */ 2,], "url": "http://x/*y*/", }';
    expect(read(text, 'json', true)).toEqual([{ a: [1, 2], url: 'http://x/*y*/' }]);
    expect(() => read(text, 'json')).toThrow('line 1, column 1');
  });

  it.each(['[,]', '{"a":1,,}', '{"a":1} /* open', '{"a":1}{"a":2}', "{'a':1}"])(
    'refuses %s even then',
    (text) => {
      expect(() => read(text, 'json', true)).toThrow('invalid JSON');
    },
  );

  it('refuses a duplicate key, however it is spelled', () => {
    expect(() => read('{"x":{"a":1,\r\n "\\u0061" : 2}}', 'json')).toThrow(
      'line 2, column 2: duplicate key `a`',
    );
  });

  it('takes text that only looks like a key, and any depth', () => {
    expect(read('{"a":"\\":", "b":{"a":1}}', 'json')).toEqual([{ a: '":', b: { a: 1 } }]);
    expect(read(`${'{"a":'.repeat(50_000)}1${'}'.repeat(50_000)}`, 'json')).toHaveLength(1);
  });

  it('does not read broken JSON as YAML', () => {
    expect(() => read('{"a": tru}')).toThrow('invalid JSON');
  });

  it('locates a pointer, or the nearest value around it', () => {
    const [document] = readDocuments('{\n  "a": [1,\n   {"b": 2}]\n}', 'json');
    expect(document.locate('/a/1/b')).toEqual({ line: 3, column: 5 });
    expect(document.locate('/a/1/missing')).toEqual({ line: 3, column: 4 });
  });
});

describe('reading YAML', () => {
  it('is YAML 1.2, whatever the text declares', () => {
    const text = 'a: NO\nb: 2026-01-01\nc: true\n007: 010';
    for (const head of ['', '%YAML 1.1\n---\n'])
      expect(read(head + text, 'yaml')).toEqual([{ a: 'NO', b: '2026-01-01', c: true, '007': 10 }]);
  });

  it('reads several documents and leaves out empty ones', () => {
    expect(read('---\na: 1\n---\n# none\n---\nb: 2\n---\n', 'yaml')).toEqual([{ a: 1 }, { b: 2 }]);
  });

  it('keeps `__proto__` as a key', () => {
    expect(Object.keys(read('__proto__: { a: 1 }', 'yaml')[0])).toEqual(['__proto__']);
  });

  it('follows an alias any reasonable number of times', () => {
    expect(read(`a: &x [1]\nb: [${'*x, '.repeat(500)}]`, 'yaml')[0].b).toHaveLength(500);
  });

  const bomb = Array.from(
    { length: 12 },
    (_, i) => `k${i}: &k${i} [${(i ? `*k${i - 1},` : '1,').repeat(9)}]`,
  ).join('\n');
  it.each([
    ['1: a\n"1": b', 'line 2, column 1: duplicate key `1`'],
    [bomb, /line 7, column \d+: aliases expand/],
    ['a: &x [*x]', 'stands inside its own'],
    ['a: !!js/function x', 'invalid YAML'],
    ['a: !!binary aGk=', 'invalid YAML'],
    ['[a]: 1', 'a key must be text'],
  ])('refuses what is ambiguous (%#)', (text, message) => {
    expect(() => read(text, 'yaml')).toThrow(message);
  });
});

describe('decoding', () => {
  const text = '{"é":"😀"}';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
  ])('reads %s', (_, bytes) => {
    expect(decode(bytes)).toBe(text);
  });

  it('names the place of a byte that is not UTF-8', () => {
    expect(() => decode(Buffer.from('a: 1\nb: café', 'latin1'))).toThrow(
      'line 2, column 7: bytes that are not UTF-8',
    );
  });
});

describe('a `!` in YAML', () => {
  it.each([
    ['cel: ! has(body.isAdmin)', 'line 1, column 8'],
    ['cel: !has(body.isAdmin)', 'line 1, column 6'],
    ['cel: !(body.a && body.b)', 'line 1, column 6'],
    ['variables:\n  - { name: a, expression: ! body.a }', 'line 2'],
    ['messageExpression: ! |\n  body.a', 'line 1'],
    ['a: &test ! body.a\ncel: *test', 'line 1'],
  ])('is refused before an expression: %j', (text, place) => {
    expect(() => read(text, 'yaml')).toThrow(new RegExp(`${place}.*put the whole value in quotes`));
  });

  it('is kept inside quotes, and still marks other values as text', () => {
    expect(read("cel: '! body.a'\nvalue: ! 007", 'yaml')).toEqual([
      { cel: '! body.a', value: '007' },
    ]);
  });
});
