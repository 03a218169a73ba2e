import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { parseJson } from './read-json.js';
import { parseLongJson } from './read-long-json.js';
import { finish, STRIDE } from './steps.js';

const tooMany = () => new RangeError('too many');
const parse = (text, most = 1e6) => finish(parseLongJson(Buffer.from(text), most, tooMany));

function outcome(work) {
  try {
    return JSON.stringify(work());
  } catch (error) {
    return error.message;
  }
}

it('gives the value or the fault that one parse gives', () => {
  const item = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant('],"[é\\'.repeat(STRIDE / 8)));
  const members = fc.dictionary(
    fc.constantFrom('entries', 'add', '7', '__proto__', '[,'),
    fc.oneof(item, fc.array(item, { maxLength: 8 })),
  );
  const slip = fc.constantFrom('', '', '', ',', ']', '[', '"', '}');
  fc.assert(
    fc.property(fc.oneof(members, item), fc.nat(2), fc.nat(), slip, (value, indent, at, added) => {
      const sound = JSON.stringify(value, null, indent);
      const place = at % (sound.length + 1);
      const text = sound.slice(0, place) + added + sound.slice(place);
      expect(outcome(() => parse(text))).toBe(
        outcome(() => parseJson(Buffer.from(text).toString())),
      );
    }),
    runs(200),
  );
});

it.each([',]}', ',,1]}', ',\ufeff1]}', ',1}}', ',1', ',{"a":1,"a":2}]}'])(
  'finds the fault in %j just after a cut',
  (end) => {
    const text = `{"a":["${'x'.repeat(STRIDE)}"${end}`;
    expect(() => parse(text)).toThrow(outcome(() => parseJson(text)));
  },
);

it('reads UTF-16, and UTF-8 with a byte-order mark', () => {
  for (const encoding of ['utf8', 'utf16le'])
    expect(finish(parseLongJson(Buffer.from('\ufeff{"a":["é"]}', encoding), 9, tooMany))).toEqual({
      a: ['é'],
    });
});

it('refuses a duplicate key, too many items, and too much inside one item', () => {
  expect(() => parse('{"a":[1],"a":[2]}')).toThrow('duplicate key');
  expect(parse('{"a":[1,2],"b":[3,4]}', 2)).toEqual({ a: [1, 2], b: [3, 4] });
  expect(() => parse('{"a":[1,2,3]}', 2)).toThrow('too many');
  expect(() => parse(`{"a":[[${'{},'.repeat(STRIDE)}0]]}`, 2)).toThrow('too many');
});
