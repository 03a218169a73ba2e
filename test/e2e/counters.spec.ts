import { Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';

@Controller()
class TwoScopes {
  @Post('both')
  @ValidateJsonContent({ scopes: ['a', 'b'] })
  both() {}
}

it('a rule set counts a request once, however many of its scopes the handler has', async () => {
  const ruleSets = [requiring('twice', 'ok', { scopes: ['a', 'b'] })];
  const host = await startHost({ ruleSets }, { controllers: [TwoScopes] });
  for (const body of [{ ok: 1 }, {}, { ok: 1 }]) await host.send('POST', '/both', body);
  expect((await host.admin('GET', '/status')).body.counters.ruleSets).toEqual({
    twice: { passed: 2, refused: 1, audited: 0, errors: 0 },
  });
});
