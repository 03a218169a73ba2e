import { describe, expect, it } from 'vitest';
import { OTHERS, WITHOUT_KEYS } from '../../../../../test/support/bytes.mjs';
import { componentOf, rule, validatorOf } from '../../../../../test/support/rules.js';
import { snapshot } from '../../activity/snapshot.js';
import { asJson } from './as-json.js';
import { maskByName } from './secret-names.js';

const twice = (make) => ({ photo: make(), copy: make() });
const DIGITS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const AS_OBJECT = Object.fromEntries(DIGITS.entries());

describe.each([Buffer, Uint8Array, Float32Array])('bytes in a %o', (Bytes) => {
  it.each(Object.entries({ ...WITHOUT_KEYS, ...OTHERS }))(
    'are judged and explained as an object of indexes: %s',
    async (_, one) => {
      const validator = validatorOf({ rules: [one] });
      for (const copy of [DIGITS, DIGITS.with(11, 0), DIGITS.slice(1)]) {
        const plain = { photo: AS_OBJECT, copy: Object.fromEntries(copy.entries()) };
        for (const other of [Bytes.from(copy), plain.copy]) {
          const body = { photo: Bytes.from(DIGITS), copy: other };
          expect(validator.checkSync(body)).toEqual(validator.checkSync(plain));
          expect(await validator.explain(body)).toEqual(await validator.explain(plain));
        }
      }
    },
  );
});

describe('a million bytes', () => {
  const body = twice(() => Buffer.alloc(1e6, 7));
  const limits = { maxTotalVisits: 2e6 };

  it.each(Object.entries(WITHOUT_KEYS))('cost no listing of keys: %s', async (_, one) => {
    const validator = validatorOf({ rules: [one] }, { limits });
    expect(validator.checkSync(body).violations).toEqual([]);
    expect((await validator.explain(body)).valid).toBe(true);
  });

  it('meet the limit under a wildcard', () => {
    const { violations } = validatorOf({ rules: [OTHERS.wildcard] }, { limits }).checkSync(body);
    expect(violations).toMatchObject([{ rule: 'limits.maxTotalVisits' }]);
  });

  it('can still be read by index below `..`', () => {
    const validator = validatorOf({ rules: [rule('not-equals', "$..['5']", { value: 7 })] });
    expect(validator.checkSync(body).valid).toBe(false);
  });

  it('are paid for before a component gets them as text', () => {
    const lengths = [];
    const components = [componentOf('text-rule', (_, json) => lengths.push(json.text.length) > 0)];
    const validator = validatorOf({ rules: [{ id: 'text-rule' }] }, { components, limits });
    expect(validator.checkSync({ photo: Buffer.from([7]) }).valid).toBe(true);
    expect(validator.checkSync(body).valid).toBe(false);
    expect(lengths).toEqual(['{"photo":{"type":"Buffer","data":[7]}}'.length]);
  });

  it('are not kept in the activity log, though a few are', () => {
    expect(snapshot(body, maskByName)).toBeUndefined();
    expect(snapshot({ photo: Buffer.from([7]) }, maskByName)).toBe('{"photo":{"0":7}}');
  });
});

it('copies a typed array as JSON would show it', () => {
  expect(asJson(Uint8Array.from(DIGITS))).toEqual(AS_OBJECT);
});
