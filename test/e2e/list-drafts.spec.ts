import { join } from 'node:path';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { rule } from '../support/rules.js';
import { banning, MAIL, startSignUps } from '../support/sign-ups.js';

const { name } = MAIL;
const activity = { payloads: true, sampleRate: 1 };
const PAST = '2020-01-01T00:00:00Z';

async function start(options = {}, adapter?) {
  const host = await startSignUps({ activity, ...options }, adapter);
  const post = async (path, body) => (await host.admin('POST', path, body)).body;
  return {
    ...host,
    post,
    /** Newly refused, newly passed, and unknown. */
    async impact(body) {
      const { newlyRefused, newlyPassed, unknown } = await post('/impact', body);
      return [newlyRefused, newlyPassed, unknown];
    },
  };
}

describe.each(['express', 'fastify'])('draft lists on %s', (adapter) => {
  it('count for one check, with the live rule sets and with drafts', async () => {
    const host = await start({}, adapter);
    const list = { ...MAIL, entries: ['spam.example', 'eu.spam.example'] };
    await host.save(list, banning('Mail'));
    const cel = {
      name: 'Cel',
      rules: [{ id: 'cel-rule', cel: `!inList(body.email, '${name}')` }],
    };
    for (const [email, draft, valid] of [
      ['a@new.example', { name, add: ['NEW.example'] }, false],
      ['a@spam.example', { name, add: ['new.example'] }, false],
      ['a@spam.example', { name, remove: ['Spam.Example'] }, true],
      ['a@eu.spam.example', { name, remove: ['eu.spam.example'] }, false],
      ['a@spam.example', { name, add: [{ value: 'spam.example', until: PAST }] }, true],
      ['a@spam.example', { name, add: ['spam.example'], remove: ['spam.example'] }, false],
      [7, { name, remove: ['spam.example'] }, false],
      ['a@spam.example', { ...MAIL, entries: [] }, true],
      ['a@spam.example', { name, type: 'domain' }, false],
    ])
      for (const more of [{}, { ruleSets: [cel] }, { handler: 'SignUps.create' }]) {
        const body = { payload: { email }, lists: [draft], ...more };
        expect([body, (await host.post('/check', body)).valid]).toEqual([body, valid]);
      }
    expect((await host.admin('GET', `/lists/${name}`)).body.entries.sort()).toEqual(
      list.entries.sort(),
    );
    expect((await host.signUp('a@spam.example')).status).toBe(403);
    expect((await host.signUp('a@new.example')).status).toBe(201);
  });

  it('may be new, and are then known to draft rule sets', async () => {
    const host = await start({}, adapter);
    await host.signUp('a@spam.example');
    const ruleSets = [banning('Mail')];
    const drafts = { ruleSets, lists: [MAIL] };
    expect((await host.post('/lint', { ruleSets })).issues).toHaveLength(1);
    expect(await host.post('/lint', drafts)).toEqual({ warnings: [] });
    expect(await host.impact(drafts)).toEqual([1, 0, 0]);
    const payload = { email: 'a@spam.example' };
    expect((await host.post('/check', { payload, ...drafts })).valid).toBe(false);
    expect((await host.admin('GET', '/lists')).body).toEqual([]);
  });

  it('show their impact on every rule set that uses the list', async () => {
    const lists = [{ name, type: 'domain' }];
    const ruleSets = [
      banning('Fixed', name, '$.email', {
        matchers: [{ id: 'field-exists-matcher', jsonPath: '$.customer' }],
      }),
    ];
    const host = await start({ lists, ruleSets }, adapter);
    const odd = { name: 'Odd', rules: [rule('not-equals', '$.customer', { value: 13 })] };
    await host.save(MAIL, banning('Stored'), odd);
    await host.signUp('a@spam.example');
    for (const customer of [undefined, 1, 13]) await host.signUp('a@new.example', { customer });
    await host.signUp('a@good.example');
    const add = { lists: [{ name, add: ['new.example'] }] };
    expect(await host.impact(add)).toEqual([2, 0, 0]);
    expect(await host.impact({ ...add, remove: ['Stored'] })).toEqual([1, 1, 0]);
    expect(await host.impact({ lists: [{ ...MAIL, entries: ['good.example'] }] })).toEqual([
      1, 1, 0,
    ]);
    expect((await host.post('/impact', add)).examples[0].violations).toHaveLength(1);
    expect((await host.signUp('a@new.example')).status).toBe(201);
  });

  it('are refused with the place of the fault', async () => {
    const host = await start(
      { lists: [{ ...MAIL, name: 'Fixed' }], limits: { maxListEntries: 2 } },
      adapter,
    );
    await host.save(MAIL, banning('Mail'));
    for (const [pointer, ...lists] of [
      ['/lists/0', null],
      ['/lists/0/name', {}],
      ['/lists/0/name', { name: 'Unknown', add: [] }],
      ['/lists/0/name', { name: 'Fixed', remove: ['spam.example'] }],
      ['/lists/0/add/1', { name, add: ['a.example', 'no domain'] }],
      ['/lists/0/add', { name, add: ['a.example', 'b.example'] }],
      ['/lists/0/added', { name, added: [] }],
      ['/lists/0/add', { ...MAIL, add: [] }],
      ['/lists/0/file', { name, type: 'domain', file: 'domains.txt' }],
      ['/lists/0/type', { ...MAIL, type: 'text' }],
      ['/lists/1/name', MAIL, { name, add: [] }],
    ])
      for (const [path, more] of [['/check', { payload: {} }], ['/lint'], ['/impact']])
        expect((await host.post(path, { lists, ...more })).issues).toMatchObject([{ pointer }]);
    const { issues } = await host.post('/impact', { lists: [{ ...MAIL, name: 'Fixed' }] });
    expect(issues).toMatchObject([{ pointer: '/lists/0/name' }]);
  });
});

it("an explanation shows none of a fixed list's entries", async () => {
  const entries = [{ value: 'spam.example', note: 'ticket' }, 'other.example'];
  const host = await start({ lists: [{ ...MAIL, entries }] });
  const body = { payload: { email: 'a@spam.example' }, ruleSets: [banning('Mail')] };
  const answer = await host.post('/check', { ...body, lists: [{ name, type: 'domain' }] });
  expect(answer.valid).toBe(false);
  expect(JSON.stringify(answer)).not.toMatch(/ticket|other\.example/);
});

it("a replay judges `until` by the request's time", async () => {
  const host = await start();
  await host.save(MAIL, banning('Mail'));
  await host.signUp('a@new.example');
  const at = Date.parse(
    (await host.post('/impact', { lists: [{ name, add: ['new.example'] }] })).examples[0].at,
  );
  const until = (time) => ({
    lists: [{ name, add: [{ value: 'new.example', until: new Date(time).toISOString() }] }],
  });
  expect(await host.impact(until(at + 1))).toEqual([1, 0, 0]);
  expect(await host.impact(until(at))).toEqual([0, 0, 0]);
});

describe('with a list of passwords, which samples hide', () => {
  const weak = { name: 'Weak', type: 'exact-text', entries: ['123456'] };
  const password = banning('Password', 'Weak', '$.password');
  const other = { lists: [{ name, add: ['new.example'] }] };

  it('the recorded verdict holds only until that list changes', async () => {
    const host = await start();
    await host.save(MAIL, weak, banning('Mail'), password);
    await host.signUp('a@new.example', { password: 'qwerty' });
    expect(await host.impact({ lists: [{ name: 'Weak', add: ['qwerty'] }] })).toEqual([0, 0, 1]);
    expect(await host.impact(other)).toEqual([1, 0, 0]);
    await host.admin('PATCH', '/lists/Weak', { add: ['qwerty'] });
    expect(await host.impact(other)).toEqual([0, 0, 1]);
  });

  it('or, if it is fixed, until a deploy changes it', async () => {
    const file = join(folderWith({}), 'rules.db');
    const deploy = (entries) =>
      start({
        lists: [{ ...weak, entries }],
        repository: new SqliteRuleSetRepository({ file }),
        activity: { ...activity, shared: true },
      });
    const first = await deploy(['123456']);
    await first.save(MAIL, banning('Mail'), password);
    await first.signUp('a@new.example', { password: 'qwerty' });
    await first.close();
    expect(await (await deploy(['123456'])).impact(other)).toEqual([1, 0, 0]);
    expect(await (await deploy(['qwerty'])).impact(other)).toEqual([0, 0, 1]);
  });
});
