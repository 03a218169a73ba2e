// The parts of the console's form that need no browser.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  changeCheck,
  nothingAside,
  withWayBack,
} from '../../apps/console/src/form/change-check.js';
import { changeKind } from '../../apps/console/src/form/change-kind.js';
import { checkOf, checksOf } from '../../apps/console/src/form/checks.js';
import { stamp } from '../../apps/console/src/dates/zones.js';
import { fieldHints } from '../../apps/console/src/form/fields.js';
import { readEntry, readValue, splitValues } from '../../apps/console/src/form/literals.js';
import { doubtfulNumbersIn } from '../../apps/console/src/form/written-numbers.js';
import { Draft } from '../../apps/console/src/form/place.js';
import { readNumber } from '../../apps/console/src/form/read-number.js';
import { summary } from '../../apps/console/src/form/sentences.js';
import { UndoStack } from '../../apps/console/src/rule-set/undo-stack.js';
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

/** A draft of this value. `saved` gives what the server would read from it. */
function draftOf(value) {
  let text = JSON.stringify(value);
  const draft = new Draft();
  draft.follow(text, (next) => (text = next));
  return { draft, text: () => text, saved: () => JSON.parse(text) };
}

describe('what is shown is what is saved', () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^\\d{1,${most}}$`));

  it('for any text in a box of any type', () => {
    const piece = fc.oneof(
      digits(3),
      digits(22),
      fc.constantFrom(...'.,  -+e€"x'.split(''), '000', 'true'),
    );
    const typing = fc.array(piece, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
    const seen = { number: 0, string: 0, boolean: 0, asked: 0 };
    const property = fc.property(
      typing,
      fc.constantFrom('string', 'number', undefined),
      (typed, kind) => {
        const json = readValue(typed, kind);
        if (typeof json !== 'string') {
          seen.asked++;
          return;
        }
        const { draft, text, saved } = draftOf({});
        draft.root.at('value').set(json);
        const { value } = saved();
        seen[typeof value]++;
        expect(typeof value).toBe(kind ?? typeof value);
        expect(doubtfulNumbersIn(text())).toEqual([]);
        if (typeof value === 'number') expect(value).toBe(Number(typed));
        else expect(String(value)).toBe(typeof value === 'string' ? typed : typed.trim());
        if (typeof value === 'number' && /^\d+$/.test(typed))
          expect(value.toLocaleString('en', { useGrouping: false })).toBe(typed);
      },
    );
    fc.assert(property, { seed: 26, numRuns: 5000 });
    for (const cases of Object.values(seen)) expect(cases).toBeGreaterThan(0);
  });

  it('for a number as any country writes it, which is read rightly or else offered', () => {
    const property = fc.property(
      fc.integer({ min: -1e9, max: 1e9 }),
      fc.constantFrom(1, 10, 1000, 1e6),
      fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'pt-BR', 'sv-SE'),
      fc.constantFrom('number', undefined),
      (units, scale, locale, kind) => {
        const meant =
          Math.trunc(units / scale) / (scale === 1000 ? 1000 : scale === 10 ? 100 : 1) || 0;
        const typed = meant.toLocaleString(locale);
        const inList = splitValues(typed, kind).map((part) => readEntry(part, kind));
        expect(inList).toHaveLength(1);
        for (const read of [readValue(typed, kind), inList[0]])
          expect((read.readings ?? [read]).map((json) => JSON.parse(json))).toContain(meant);
      },
    );
    fc.assert(property, { seed: 26, numRuns: 3000 });
  });
});

describe('going back loses nothing', () => {
  const text = fc.oneof(
    fc.constantFrom('01067', '1067', '1,000', '1.000', 'true', 'BR ', '"5"'),
    fc.string(),
  );
  const texts = fc.array(text, { minLength: 1, maxLength: 5 });

  it('after any changes of type', () => {
    const kinds = fc.array(fc.constantFrom('string', 'number', 'boolean', 'null', 'json', 'field'));
    const property = fc.property(fc.oneof(text, texts), kinds, (value, visited) => {
      const { draft, saved } = draftOf({ value });
      const [aside, isList] = [{}, Array.isArray(value)];
      let unsettled;
      for (const kind of [...visited.filter((one) => !isList || one !== 'null'), 'string']) {
        const [place, other] = [draft.root.at('value'), draft.root.at('valuePath')];
        [unsettled] = changeKind({ place, other, isList, unsettled }, kind, aside) ?? [];
      }
      expect(saved()).toEqual({ value });
    });
    fc.assert(property, { seed: 26, numRuns: 2000 });
  });

  it('after any changes of check', async () => {
    const { body: schema } = await (await startHost()).admin('GET', '/schema');
    const checks = checksOf(schema, 'rule');
    const start = fc.oneof(
      texts.map((values) => rule('in', '$.a', { values, ignoreCase: true })),
      text.map((value) => rule('compare', '$.a', { operator: '>', value, as: 'number' })),
      fc.constant(rule('range', '$.a', { min: 1, max: 5 })),
    );
    const property = fc.property(start, fc.array(fc.constantFrom(...checks)), (first, visited) => {
      const { draft, saved } = draftOf([first]);
      const now = () => checkOf(schema, 'rule', (key) => saved()[0][key]);
      const aside = nothingAside();
      for (const check of [...visited, now()]) {
        const place = draft.root.at(0);
        withWayBack(place, now(), check, aside, () =>
          changeCheck(place, now(), check, aside.members),
        );
      }
      expect(saved()).toEqual([first]);
    });
    fc.assert(property, { seed: 26, numRuns: 300 });
  });

  it('by undo, which takes typing in one box without a pause as one step', () => {
    const steps = new UndoStack();
    steps.record('', 'a', 'box', 0);
    steps.record('a', 'ab', 'box', 500);
    steps.record('ab', 'abc', 'box', 9000);
    steps.record('abc', 'abcd', 'other box', 9001);
    const undone = ['abcd', 'abc', 'ab', ''].map((now) => steps.step('undo', now));
    expect(undone).toEqual(['abc', 'ab', '', undefined]);
    expect(steps.step('redo', '')).toBe('ab');
    steps.record('ab', 'x');
    expect(steps.canRedo).toBe(false);
  });
});

it.each([
  ['2027-03-28T00:00', 'Europe/Berlin', '+01:00'],
  ['2027-03-29T00:00', 'Europe/Berlin', '+02:00'],
  ['2027-12-24T00:00', 'America/St_Johns', '-03:30'],
  // The first of these days has no midnight, and the second has two.
  ['2023-09-03T00:00', 'America/Santiago', '-04:00'],
  ['2023-11-05T00:00', 'America/Havana', '-04:00'],
])('starts %s in %s at the offset %s', (wall, zone, offset) => {
  expect(stamp(wall, zone)).toBe(`${wall}:00${offset}`);
});
