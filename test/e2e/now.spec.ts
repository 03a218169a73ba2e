import { join } from 'node:path';
import { Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { run } from '../support/processes.js';

const cel = (text, more?) => ({ name: 'a', rules: [{ id: 'cel-rule', cel: text, ...more }] });
const CLOSING = '2100-01-01T00:00:00Z';
const OPEN = cel(`now < timestamp('${CLOSING}')`);
const TIMES = [
  ['2100-01-01T00:59:59+01:00', true],
  [CLOSING, false],
  ['2100-01-01', false],
  [Date.parse(CLOSING) - 1, true],
  [Date.parse(CLOSING), false],
];

describe('--now', () => {
  const cli = (command) =>
    run(
      process.execPath,
      [join(ROOT, 'dist/libs/json-validation/cli/main.js'), ...command.split(' ')],
      {
        cwd: folderWith({
          'open.json': OPEN,
          'always.json': cel('true'),
          'clock.json': cel('false', { messageExpression: 'string(now)' }),
          'a.json': {},
          'many.jsonl': '{}\n'.repeat(500),
        }),
      },
    );

  it.each(TIMES)('%s is the time of check and diff', async (now, isOpen) => {
    const commands = [
      'check --rules open.json',
      'check --explain --rules open.json',
      'diff --from always.json --to open.json',
      'diff --from open.json --to always.json',
    ];
    for (const command of commands)
      expect((await cli(`${command} --now ${now} a.json`)).code).toBe(isOpen ? 0 : 1);
  });

  it.each(['tomorrow', '2027', '1800000000', '2027-02-30', '2027-01-01T12:00:00'])(
    'refuses %s',
    async (now) => {
      expect(await cli(`check --rules open.json --now ${now} a.json`)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/--now.*such as 2027-01-01T12:00:00Z/),
      });
    },
  );

  it.each(['check --rules', 'check --explain --rules', 'diff --from always.json --to'])(
    'is the start of the run for every payload of %s, if it is left out',
    async (command) => {
      const start = Date.now();
      const { stdout } = await cli(`${command} clock.json --format json many.jsonl`);
      const times = stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).violations[0].message);
      expect([times.length, new Set(times).size]).toEqual([500, 1]);
      expect(Date.parse(times[0])).toBeGreaterThanOrEqual(start);
    },
  );
});

describe('`now` of POST /check', () => {
  @Controller()
  class Orders {
    @Post('bulk') @ValidateJsonContent({ at: '$[*]' }) create() {}
  }
  const start = () => startHost({ ruleSets: [OPEN] }, { controllers: [Orders] });

  it('is the time of live rule sets, of drafts and of a handler', async () => {
    const host = await start();
    for (const [now, valid] of [...TIMES, [undefined, true]])
      for (const more of [{}, { ruleSets: [OPEN] }, { handler: 'Orders.create' }]) {
        const { body } = await host.admin('POST', '/check', { payload: [{}], now, ...more });
        expect(body).toMatchObject({ valid });
      }
  });

  it('must be a real time', async () => {
    const host = await start();
    for (const now of ['tomorrow', '2027-02-30', '2027-01-01T12:00:00', 1e300, null, {}])
      expect(await host.admin('POST', '/check', { payload: {}, now })).toMatchObject({
        status: 400,
        body: { issues: [{ pointer: '/now', message: expect.stringMatching(/^must be/) }] },
      });
  });
});
