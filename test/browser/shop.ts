// A host with a few routes, rule sets and past requests, for the console to show.
import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { matcher, requiring, rule } from '../support/rules.js';

const schema = z.object({
  total: z.number(),
  country: z.string(),
  currency: z.string(),
  approvedBy: z.string().optional(),
  coupon: z.string().optional(),
});

@Controller()
class ShopController {
  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'], schema })
  create(@Body() _order: unknown) {}

  @Post('orders/bulk')
  @ValidateJsonContent({ scopes: ['orders'], schema, at: '$[*]' })
  createMany(@Body() _orders: unknown) {}

  @Post('refunds')
  @ValidateJsonContent({ scopes: ['refunds'] })
  refund(@Body() _refund: unknown) {}
}

export const scopes = ['orders'];
export const STORED = [
  {
    name: 'Known currencies',
    scopes,
    rules: [rule('in', '$.currency', { values: ['EUR', 'USD'] })],
  },
  {
    name: 'Large orders',
    description: 'A large order from abroad needs an approver',
    scopes,
    mode: 'audit',
    matchers: [
      matcher('compare', '$.total', { operator: '>', value: 2000 }),
      matcher('in', '$.country', { values: ['BR', 'US'] }),
    ],
    rules: [rule('not-empty', '$.approvedBy')],
  },
  requiring('Refunds need a reason', 'reason', { scopes: ['refunds'] }),
];
export const ORDER = { total: 50, country: 'DE', currency: 'EUR' };

/** Has taken 40 orders: 4 were refused for their currency, and 8 were large and reported. */
export async function startShop(activity = { payloads: true, sampleRate: 1 }) {
  const ruleSets = [
    { name: 'Positive totals', scopes, rules: [rule('range', '$.total', { min: 0 })] },
  ];
  const host = await startHost({ activity, ruleSets }, { controllers: [ShopController] });
  await host.admin('POST', '', STORED);
  const order = (more) => host.send('POST', '/orders', { ...ORDER, ...more });
  for (let i = 0; i < 40; i++)
    await order(
      i % 10 === 1 ? { currency: 'XXX' } : i % 5 ? {} : { total: 2400 + i, country: 'US' },
    );
  return { ...host, order, statusOf: async (more) => (await order(more)).status };
}
