import { Injectable } from '@nestjs/common';
import { JsonValidationModule, RuleSetValidator } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';

const BLOCKED = { name: 'Blocked', type: 'domain', entries: ['spam.example'] };
const SIGN_UPS = { name: 'Sign-ups', rules: [rule('not-in', '$.email', { list: 'Blocked' })] };
const OPTIONS = { lists: [BLOCKED], ruleSets: [SIGN_UPS] };

async function expectBlocking(host) {
  const { status, text } = await host.send('POST', '/test', { email: 'kim@spam.example' });
  expect(status).toBe(403);
  expect(text).not.toMatch(/Blocked|spam/);
  expect(await host.statusOf({ email: 'kim@ok.example' })).toBe(200);
}

it('takes lists from forRoot', async () => {
  await expectBlocking(await startHost(OPTIONS));
});

it('takes lists from forRootAsync', async () => {
  const module = JsonValidationModule.forRootAsync({ useFactory: async () => OPTIONS });
  await expectBlocking(await startHost({}, { module }));
});

it("takes a list from a provider's constructor", async () => {
  @Injectable()
  class Early {
    constructor(validator: RuleSetValidator) {
      validator.addList(BLOCKED);
    }
  }
  await expectBlocking(await startHost({ ruleSets: [SIGN_UPS] }, { providers: [Early] }));
});

it.each([
  [
    [BLOCKED, { name: 'Ips', type: 'ip', entries: ['::1', 'x'] }],
    'list `Ips` at `lists[1]` of the options: /entries/1: `x` is not',
  ],
  [[BLOCKED, BLOCKED], 'another fixed list has this name'],
  [[], 'unknown list `Blocked`'],
  [BLOCKED, 'must be an array of lists'],
])('does not boot with the lists %j', async (lists, fault) => {
  await expect(startHost({ ...OPTIONS, lists })).rejects.toThrow(fault);
});
