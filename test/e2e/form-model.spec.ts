// The parts of the console's form that need no browser.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fieldHints } from '../../apps/console/src/form/fields.js';
import { Draft } from '../../apps/console/src/form/place.js';
import { readNumber } from '../../apps/console/src/form/read-number.js';
import { summary } from '../../apps/console/src/form/sentences.js';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';

it('sums a rule set up in the words of the form', async () => {
  const { body: schema } = await (await startHost()).admin('GET', '/schema');
  const matchers = [
    matcher('compare', '$.total', { operator: '>', value: 1000 }),
    matcher('in', '$.country', { values: ['DE', 'FR', 'NL', 'PL', 'US'] }),
  ];
  expect(summary({ matchers, rules: [rule('not-empty', '$.approvedBy')] }, schema)).toBe(
    'When total is over 1000 and country is one of DE, FR, NL and 2 more, then approvedBy must not be empty',
  );
  const each = { id: 'each-rule', jsonPath: '$.items', rules: [rule('range', '@.n', { min: 1 })] };
  expect(summary({ rules: [each, { id: 'gone-rule' }, null] }, schema)).toBe(
    'items must have only items where (n is in the range from 1) and gone-rule and unknown check',
  );
});

it('edits text as one would edit the value, in any layout', () => {
  const key = fc.constantFrom('a', 'b', 'a/b', '"', '');
  const value = fc.jsonValue({ maxDepth: 2 }).map((one) => JSON.parse(JSON.stringify(one)));
  const edit = fc.tuple(
    fc.constantFrom('set', 'remove', 'append', 'drop', 'swap'),
    key,
    value,
    fc.nat(),
  );
  const property = fc.property(
    fc.dictionary(key, value, { noNullPrototype: true }),
    fc.constantFrom('', ' ', '\t'),
    fc.array(edit),
    (start, indent, edits) => {
      const model = structuredClone(start);
      let text = JSON.stringify(model, null, indent);
      const draft = new Draft();
      draft.follow(text, (next) => (text = next));
      for (const [kind, name, one, n] of edits) {
        const place = draft.root.at(name);
        const list = Array.isArray(model[name]) ? model[name] : [];
        const i = n % list.length;
        if (kind === 'set') {
          place.set(JSON.stringify(one));
          model[name] = one;
        } else if (kind === 'remove') {
          place.remove();
          delete model[name];
        } else if (kind === 'append') {
          place.append([JSON.stringify(one)]);
          model[name] = [...list, one];
        } else if (kind === 'drop' && list.length > 0) {
          place.at(i).remove();
          model[name] = list.toSpliced(i, 1);
        } else if (kind === 'swap' && i + 1 < list.length) {
          place.swap(i);
          model[name] = list.toSpliced(i, 2, list[i + 1], list[i]);
        }
        expect(JSON.parse(text)).toEqual(model);
      }
    },
  );
  fc.assert(property, { seed: 17, numRuns: 300 });
});

describe('the fields on offer', () => {
  it('come from references, unions and shapes that hold themselves, and from payloads', () => {
    const part = { $ref: '#/$defs/part' };
    const schema = {
      $defs: {
        part: {
          properties: { n: { type: ['integer', 'null'] }, parts: { type: 'array', items: part } },
        },
      },
      oneOf: [
        { properties: { kind: { const: 'a' }, part } },
        { properties: { kind: { const: 'b' } } },
      ],
    };
    const hints = fieldHints([schema], [{ kind: 7, "it's": ['01067'], pin: '(hidden)' }]);
    const at = (path) => hints.find((hint) => hint.path === path);
    expect(at('$.kind')).toMatchObject({ types: ['string'], choices: ['a', 'b'], examples: [] });
    expect(at('$.part.n').types).toEqual(['number']);
    expect(at("$['it\\'s'][*]")).toMatchObject({ types: ['string'], examples: ['01067'] });
    expect(at('$.pin')).toMatchObject({ types: [], examples: [] });
    expect(hints.length).toBeLessThan(20);
  });

  it('are bounded, and keep those at the top', () => {
    const wide = (child) =>
      Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`k${i}`, child()]));
    const hints = fieldHints([{ properties: wide(() => ({ $ref: '#' })) }], [{ mine: 1 }]);
    expect(hints.length).toBeLessThanOrEqual(2000);
    expect(hints.map(({ path }) => path)).toEqual(expect.arrayContaining(['$.k149', '$.mine']));
  });
});

describe('a typed number', () => {
  it.each([
    ['1000', '1000'],
    [' +9.99 ', '9.99'],
    ['-.5', '-0.5'],
    ['5.', '5'],
    ['0.125', '0.125'],
    ['1234.567', '1234.567'],
    ['−1e3', '-1e3'],
  ])('%j is %s', (typed, json) => expect(readNumber(typed)).toBe(json));

  it.each([
    ['1,000', ['1000', '1']],
    ['1.000', ['1000', '1']],
    ['-12.345', ['-12345', '-12.345']],
    ['1 000', ['1000']],
    ["1'000.50", ['1000.5']],
    ['1.000,50 €', ['1000.5']],
    ['1,00,000', ['100000']],
    ['1,5', ['1.5']],
    ['€5', ['5']],
    ['-$0,5', ['-0.5']],
    ['15%', ['15', '0.15']],
    ['01067', ['1067']],
    ['12345678901234567890', []],
    ['1e999', []],
    ['1.2.3', []],
    ['5k', []],
    ['', []],
  ])('%j is asked about', (typed, readings) =>
    expect(readNumber(typed).readings).toEqual(readings),
  );
});
