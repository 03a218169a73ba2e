import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { rule, validatorOf } from '../../../../../test/support/rules.js';
import { bodyPlace, formatPath, formatPointer } from '../paths/place.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { columnOf } from './column.js';
import { Interpreter } from './interpreter.js';

const leaf = fc.constantFrom(1, 2, 9, 'x', null, undefined, new Date(0), [1], {});
const element = fc.oneof(leaf, fc.record({ a: fc.oneof(leaf, fc.record({ b: leaf })) }));
const body = fc.record({ l: fc.oneof(fc.array(element), fc.array(element), element) });
const written = fc
  .tuple(
    fc.constantFrom('$.l[*]', '$.l[*].a', '$.l.*.a.b', '$.l[0][*]'),
    fc.constantFrom(['range', { max: 5 }], ['type', { type: 'string' }]),
    fc.record({ optional: fc.boolean(), nullable: fc.boolean() }),
  )
  .map(([path, [name, fields], presence]) => rule(name, path, { ...fields, ...presence }));

it('a column gives the results of the general way, for the same visits', () => {
  const quantifier = fc.constantFrom('every', 'some');
  const maxVisits = fc.constantFrom(3, 1000);
  fc.assert(
    fc.property(written, quantifier, body, fc.nat(3), maxVisits, (one, how, json, room, most) => {
      const { ruleSet } = validatorOf({ rules: [one] }).engine.active.fixed.get('test');
      const [field] = ruleSet.rules.children;
      const run = (path) => {
        const evaluation = new EvaluationContext(json, { ...DEFAULT_LIMITS, maxVisits: most });
        const into = room > 0 ? [] : undefined;
        const condition = { ...field, path, quantifier: how };
        const truth = new Interpreter(evaluation, { room }).evaluate(
          condition,
          bodyPlace(json),
          into,
        );
        const found = into?.[0]?.children.map((result) => ({ ...result, condition: null }));
        return { truth, found, evaluation };
      };
      const general = { ...field.path, chain: false };
      expect([!!columnOf(field.path), !!columnOf(general)]).toEqual([true, false]);
      expect(run(field.path)).toEqual(run(general));
    }),
    runs(1000),
  );
});

it.each([
  ['a_Z9', '$.a_Z9', '/a_Z9'],
  ['9a', "$['9a']", '/9a'],
  ['é', '$.é', '/é'],
  ['', "$['']", '/'],
  ['a/~', "$['a/~']", '/a~1~0'],
  ['a@', "$['a@']", '/a@'],
])('writes the way to a member named "%s"', (key, path, pointer) => {
  const place = { value: 1, parent: bodyPlace({}), key };
  expect([formatPath(place), formatPointer(place)]).toEqual([path, pointer]);
});
