// Writing a formula by starting from an example.
import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { open, useBrowser } from './browser.js';

useBrowser();

const Line = z.object({
  qty: z.int(),
  listPrice: z.number(),
  unitPrice: z.number(),
  total: z.number(),
});

@Controller()
class Orders {
  @Post('orders')
  @ValidateJsonContent({ schema: z.object({ total: z.number(), lines: z.array(Line) }) })
  create(@Body() _order: unknown) {}
}

it.each([
  ['of the order', [], 'Add formula as a rule', 'Rule 1', 'lines[*].unitPrice'],
  [
    'within an item',
    [
      {
        id: 'each-rule',
        jsonPath: '$.lines',
        rules: [{ id: 'field-exists-rule', jsonPath: '@.qty' }],
      },
    ],
    'Add formula as a rule to Rule 1',
    'Rule 1, rule 2',
    'unitPrice',
  ],
])(
  "makes a line's total quantity times price, as a rule %s",
  async (_, rules, add, name, price) => {
    const host = await startHost({}, { controllers: [Orders] });
    await host.admin('POST', '', { name: 'Lines', rules });
    const { page, click, see, shot } = await open(host, {
      path: '/jsonvalidation/ui#/rule-sets/Lines',
    });
    await click(add);
    const row = page.getByRole('group', { name, exact: true });
    await shot('formula-new');
    await row
      .getByLabel('Start from an example')
      .selectOption({ label: "A line's total is quantity times price" });
    await row.getByLabel('Price', { exact: true }).click();
    await row.getByRole('option', { name: price }).first().click();
    await shot(`formula-${rules.length}`);
    await click('Save');
    await see('Saved as revision');

    const statusOf = async ([qty, unitPrice, total]: number[]) => {
      const lines = [
        { qty: 1, unitPrice: 1, total: 1 },
        { qty, unitPrice, total },
      ];
      return (await host.send('POST', '/orders', { total: 1, lines })).status;
    };
    const lines = [
      [3, 0.1, 0.3],
      [3, 19.99, 59.97],
      [3, 19.99, 59.96],
      [3, 0.1, 0.31],
    ];
    expect(await Promise.all(lines.map(statusOf))).toEqual([201, 201, 403, 403]);
  },
);
