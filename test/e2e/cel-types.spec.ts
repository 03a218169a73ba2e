import { Body, Injectable, Post } from '@nestjs/common';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { JsonFact } from '../../libs/json-validation/src/index.js';
import { celRule } from '../support/cel.js';
import { codesOf, controllerWith, posting } from '../support/controllers.js';

import { startHost } from '../support/host.js';

const codes = (host, cel) =>
  codesOf(host, { name: 'a', scopes: ['orders'], rules: [celRule(cel)] });
const orders = (handlers, options = {}) =>
  controllerWith(handlers, { options: { scopes: ['orders'], ...options } });

it('an error must be one on every handler in scope', async () => {
  class Text {
    static schema = z.object({ code: z.string(), note: z.string() });
  }
  class Amount {
    static schema = z.object({ code: z.number(), note: z.string() });
  }
  const controller = orders({ a: posting(Text, 'a'), b: posting(Amount, 'b') });
  const host = await startHost({}, { controllers: [controller] });
  expect(await codes(host, 'body.code > 5')).toEqual([]);
  expect(await codes(host, 'body.note > 5')).toEqual(['cel-error']);
  expect(await codes(host, 'context.request.method > 5')).toEqual(['cel-error']);
});

it.each([
  [false, 'body.count > 5', 'size(body.count) > 5'],
  [true, 'size(body.count) > 5', 'body.count > 5'],
])(
  'with afterPipes: %s, the body has the types that the rules see',
  async (afterPipes, wrong, right) => {
    class Order {
      static schema = z.object({ count: z.string().transform(Number).pipe(z.number()) });
    }
    const pipe = { schema: Order.schema, transform: (value) => Order.schema.parse(value) };
    const controller = orders({ a: [Post(), [Body(pipe), Order]] }, { afterPipes });
    const host = await startHost({}, { controllers: [controller] });
    expect(await codes(host, wrong)).toContain('cel-error');
    expect(await codes(host, right)).not.toContain('cel-error');
  },
);

it("a fact's schema gives types, and its numbers may be exact", async () => {
  @Injectable()
  class Facts {
    @JsonFact({ name: 'account', schema: z.object({ id: z.number(), since: z.string() }) })
    account() {
      return {};
    }
  }
  const controllers = [orders({ a: posting(Object) })];
  const host = await startHost({}, { controllers, providers: [Facts] });
  expect(await codes(host, 'context.account.since > 5')).toEqual(['cel-error']);
  expect(await codes(host, 'context.account.id > 5')).toEqual([]);
  expect(await codes(host, 'context.account.id != 1234567890123456789')).toEqual([]);
});
