import { setTimeout as sleep } from 'node:timers/promises';
import { UsePipes, ValidationPipe } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { codesOf, controllerWith, posting } from '../support/controllers.js';
import { startWithFacts } from '../support/facts.js';
import { folderWith } from '../support/files.js';
import { startHost } from '../support/host.js';
import { requiring, rule } from '../support/rules.js';

const BY_PLAN = parse(`
  id: table-rule
  when: [{ jsonPath: $.kind }, { jsonPath: $context.plan }]
  then: [{ jsonPath: $.seats, operator: <= }, { jsonPath: $context.owner.paid }]
  rows:
    - [trial, null, 1, null]
    - [team, free, 3, null]
    - [team, null, 50, true]
`);

it('a table loads a fact only where a row depends on it', async () => {
  const facts = {
    plan: ({ request }) => (request.params.id === '7' ? 'free' : 'gold'),
    owner: ({ request }) => ({ paid: request.params.id === '8' }),
  };
  const host = await startWithFacts(facts, { rules: [BY_PLAN] });
  const tried = async (kind, seats, id?) => {
    const [status, ...loads] = await host.tried({ kind, seats }, id);
    return [status, ...loads.sort()];
  };
  expect(await tried('trial', 1)).toEqual([200]);
  expect(await tried('trial', 2)).toEqual([403]);
  expect(await tried('team', 3)).toEqual([200, 'owner', 'plan']);
  expect(await tried('team', 4)).toEqual([403, 'owner', 'plan']);
  expect(await tried('team', 4, 8)).toEqual([200, 'owner', 'plan']);
  expect(await tried('team', 4, 9)).toEqual([403, 'owner', 'plan']);
});

it('a table reads the request, and refuses with 503 if its fact fails', async () => {
  const byId = {
    ...BY_PLAN,
    when: [{ jsonPath: '$context.request.params.id' }, BY_PLAN.when[1]],
    rows: [
      ['7', null, 1, null],
      ['8', 'free', 1, null],
    ],
  };
  const host = await startWithFacts(
    { plan: () => Promise.reject(new Error('down')) },
    { rules: [byId] },
  );
  expect([
    await host.tried({ seats: 2 }, 7),
    await host.tried({ seats: 2 }, 8),
    await host.tried({ seats: 2 }, 9),
  ]).toEqual([[403], [503, 'plan'], [200]]);
});

it("a pipe that changes a table's key is warned of", async () => {
  class Order {
    @Transform(({ value }) => value.trim()) kind: string;
    seats: number;
  }
  const orders = controllerWith(
    { create: posting(Order) },
    { decorators: [UsePipes(new ValidationPipe({ transform: true }))] },
  );
  const host = await startHost({}, { controllers: [orders] });
  const one = parse(
    '{ id: table-rule, when: [{ jsonPath: $.kind }], then: [{ jsonPath: $.seats }], rows: [[trial, 1]] }',
  );
  expect(await codesOf(host, { name: 'a', rules: [one] })).toEqual(['changed-by-pipe']);
});

it('a rule set outside its window loads no fact', async () => {
  const rules = [rule('exists', '$context.plan')];
  const host = await startWithFacts({ plan() {} }, [
    { activeUntil: '2020-01-01T00:00:00Z', rules },
    { activeFrom: '2100-01-01T00:00:00Z', rules },
  ]);
  expect(await host.tried({})).toEqual([200]);
});

it("a draft's impact goes by the time of each request", async () => {
  const host = await startWithFacts({}, [], { activity: { payloads: true, sampleRate: 1 } });

  await host.change({});
  await sleep(5);
  const between = new Date().toISOString();
  await host.change({});
  await host.change({});
  const refusedBy = async (window) =>
    (await host.admin('POST', '/impact', { ruleSets: [requiring('a', 'ok', window)] })).body
      .newlyRefused;
  expect([
    await refusedBy({ activeUntil: between }),
    await refusedBy({ activeFrom: between }),
  ]).toEqual([1, 2]);
});

it.each(['', '%YAML 1.1\n---\n'])(
  'dates need no quotes in YAML that starts with %j',
  async (head) => {
    const text = `${head}name: a
activeFrom: 2020-01-01T00:00:00+01:00
rules:
  - { id: field-date-rule, jsonPath: $.day, operator: ==, value: 2027-01-02, timeZone: America/Denver }
`;
    const host = await startHost({ ruleFiles: [folderWith({ 'a.yaml': text })] });
    expect([
      await host.statusOf({ day: '2027-01-02' }),
      await host.statusOf({ day: '2027-01-01' }),
    ]).toEqual([200, 403]);
  },
);
