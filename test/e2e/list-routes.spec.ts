import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { matcher } from '../support/rules.js';
import { SHOPS, YAML } from '../support/shop.js';
import { banning, MAIL, pathOf, startSignUps } from '../support/sign-ups.js';

const AT = pathOf(MAIL.name);
const pointersOf = ({ status, body }) => [status, ...body.issues.map(({ pointer }) => pointer)];

describe.each(SHOPS)('lists on $adapter, $style', ({ start }) => {
  it.each(['plain', `a/b.c 'c' "d"?#%2F\0+;`, '😀'.repeat(100), '__proto__', 'revisions'])(
    'versions a list, whatever its name (%#)',
    async (name) => {
      const { admin } = await start({ author: () => 'ada' });
      const at = pathOf(name);
      const list = { name, type: 'text', description: 'Names', entries: ['Zed', 'b'] };
      const summary = { name, type: 'text', description: 'Names', fixed: false, usedBy: [] };
      const made = await admin('PUT', at, list, { 'if-none-match': '*' });
      const { etag } = made.headers;
      expect([made.status, made.body]).toEqual([201, { ...summary, size: 2 }]);
      expect(await admin('GET', at)).toMatchObject({ body: list, headers: { etag } });
      expect((await admin('PUT', at, list, { 'if-none-match': '*' })).status).toBe(412);

      const patch = { add: [{ value: 'B', note: 'n' }, 'c', 'd'], remove: [' ZED ', 'absent'] };
      const changed = await admin('PATCH', at, patch, { 'if-match': etag });
      expect([changed.status, changed.body]).toEqual([200, { ...summary, size: 3 }]);
      expect(await admin('GET', `${at}/`)).toMatchObject({
        body: { entries: patch.add },
        headers: { etag: changed.headers.etag },
      });
      const first = { revision: Number(JSON.parse(etag)) };
      for (const [method, path, body] of [
        ['PUT', at, list],
        ['PATCH', at, { add: ['e'] }],
        ['DELETE', at],
        ['POST', `${at}/rollback`, first],
      ])
        expect((await admin(method, path, body, { 'if-match': etag })).status).toBe(412);

      expect((await admin('DELETE', at)).status).toBe(204);
      expect((await admin('GET', at)).status).toBe(404);
      const { body: revisions } = await admin('GET', `${at}/revisions`);
      expect(revisions).toMatchObject([
        { change: 'deleted' },
        { change: 'changed', author: 'ada', added: patch.add, removed: ['Zed'], size: 3 },
        { change: 'created', ...first },
      ]);
      const older = await admin('GET', `${at}/revisions?limit=1&before=${revisions[0].revision}`);
      expect(older.body).toEqual([revisions[1]]);
      expect((await admin('POST', `${at}/rollback`, first)).status).toBe(200);
      expect((await admin('GET', at)).body).toEqual(list);
      const { revision } = revisions[0];
      expect((await admin('POST', `${at}/rollback`, { revision })).status).toBe(204);
      expect([(await admin('GET', '/lists')).body, (await admin('GET', '')).body]).toEqual([
        [],
        [],
      ]);
    },
  );
});

describe.each(['express', 'fastify'])('lists on %s', (adapter) => {
  const start = (options = {}) => startSignUps(options, adapter);

  it('a change is in force for the next request, and a refusal tells nothing of the list', async () => {
    const host = await start({ activity: { payloads: true } });
    await host.save(MAIL, banning('Mail'));
    const { etag } = (await host.admin('GET', '/rule-sets/Mail')).headers;
    const address = 'mailto:ada@eu.new.example';
    expect((await host.signUp(address)).status).toBe(201);
    await host.admin('PATCH', AT, { add: [{ value: 'New.Example', note: 'ticket' }] });
    const refusal = await host.signUp(address);
    const events = await host.admin('GET', '/activity');
    expect([refusal.status, events.body.length]).toEqual([403, 1]);
    expect(refusal.text + events.text).not.toMatch(/Throwaway|spam|New\.Example|ticket/);
    await host.admin('PATCH', AT, { remove: ['new.example.'] });
    expect((await host.signUp(address)).status).toBe(201);
    expect((await host.admin('GET', '/rule-sets/Mail')).headers.etag).toBe(etag);
  });

  it("refuses a caller's address", async () => {
    const host = await start();
    const list = { name: 'Callers', type: 'ip', entries: ['192.0.2.0/24'] };
    await host.save(list, banning('Address', 'Callers', '$context.request.ip'));
    expect((await host.signUp('a@b.example')).status).toBe(201);
    await host.admin('PATCH', '/lists/Callers', { add: ['127.0.0.0/8'] });
    expect((await host.signUp('a@b.example')).status).toBe(403);
  });

  it('exempts a customer for a week', async () => {
    const host = await start();
    const matchers = [matcher('not-in', '$.customer', { list: 'Exempt' })];
    await host.save(MAIL, { name: 'Exempt', type: 'number' }, { ...banning('Mail'), matchers });
    const end = Date.now() + 7 * 86_400_000;
    const add = [{ value: 7, until: new Date(end).toISOString() }];
    await host.admin('PATCH', '/lists/Exempt', { add });
    const statusOf = async (customer) => (await host.signUp('a@spam.example', { customer })).status;
    expect([await statusOf(7), await statusOf(8)]).toEqual([201, 403]);
    vi.useFakeTimers({ toFake: ['Date'], now: end });
    onTestFinished(() => void vi.useRealTimers());
    expect(await statusOf(7)).toBe(403);
    await host.admin('PATCH', '/lists/Exempt', { add: [7] });
    expect(await statusOf(7)).toBe(201);
  });

  it('names the place of each fault, and changes nothing', async () => {
    const { admin, save } = await start({ limits: { maxListEntries: 3 } });
    await save(MAIL);
    const codes = 'name: Codes\ntype: text\nentries: ';
    for (const [pointers, ...sent] of [
      [['/entries/1'], 'PUT', AT, { ...MAIL, entries: ['a.example', 'not a domain'] }],
      [['/entries'], 'PUT', AT, { ...MAIL, entries: ['a.b', 'c.d', 'e.f', 'g.h'] }],
      [['/name'], 'PUT', AT, { ...MAIL, name: 'Other' }],
      [
        ['/file', '/column'],
        'PUT',
        AT,
        { ...MAIL, entries: undefined, file: 'a.csv', column: 'A' },
      ],
      [[''], 'PUT', AT, [MAIL]],
      [
        ['/entries/0', '/entries/1/value'],
        'PUT',
        '/lists/Codes',
        `${codes}[01067, {value: 1.10}]`,
        YAML,
      ],
      [
        ['/add/0/until', '/remove/0'],
        'PATCH',
        AT,
        { add: [{ value: 'a.b', until: 'x' }], remove: [1] },
      ],
      [['/add'], 'PATCH', AT, { add: 'a.example' }],
      [['/add'], 'PATCH', AT, { add: null }],
      [['/entries'], 'PATCH', AT, { entries: [] }],
      [[''], 'PATCH', AT, { add: ['a.b', 'c.d', 'e.f'] }],
    ])
      expect(pointersOf(await admin(...sent)), JSON.stringify(sent)).toEqual(
        [400, pointers].flat(),
      );
    for (const sent of [
      ['PATCH', '/lists/x', { add: [] }],
      ['DELETE', '/lists/x'],
      ['GET', '/lists/x/revisions'],
      ['POST', `${AT}/rollback`, { revision: 99 }],
    ])
      expect((await admin(...sent)).status).toBe(404);
    expect((await admin('GET', AT)).body).toEqual(MAIL);
    await admin('PUT', '/lists/Codes', `${codes}['01067']`, YAML);
    await admin('PATCH', '/lists/Codes', 'add: [no]', YAML);
    expect((await admin('GET', '/lists/Codes')).body.entries).toEqual(['01067', 'no']);
  });

  it('keeps a list that is in use, and says who uses it', async () => {
    const { admin, save } = await start();
    await save(MAIL, banning('B'), { ...banning('A'), mode: 'off' });
    expect((await admin('GET', '/lists')).body[0].usedBy).toEqual(['A', 'B']);
    for (const sent of [
      ['DELETE', AT],
      ['PUT', AT, { ...MAIL, type: 'text' }],
    ])
      expect(await admin(...sent)).toMatchObject({
        status: 409,
        text: expect.stringContaining('`A`, `B`'),
      });
    await save({ name: MAIL.name, type: 'domain' });
    expect((await admin('GET', AT)).body).toEqual(MAIL);
  });

  it('names a fixed list without its entries, and fills a declared one', async () => {
    const lists = [MAIL, { name: 'Open', type: 'domain' }];
    const { admin, signUp } = await start({ lists, ruleSets: [banning('Fixed', 'Open')] });
    expect((await admin('GET', '/lists')).body).toEqual([
      { name: 'Open', type: 'domain', size: 0, fixed: false, usedBy: ['Fixed'] },
      { name: MAIL.name, type: 'domain', size: 1, fixed: true, usedBy: [] },
    ]);
    for (const [status, ...sent] of [
      [404, 'GET', `${AT}?q=spam`],
      [404, 'GET', `${AT}/revisions`],
      [409, 'PUT', AT, MAIL],
      [409, 'PATCH', AT, { remove: ['spam.example'] }],
      [409, 'DELETE', AT],
      [409, 'DELETE', '/lists/Open'],
    ])
      expect(await admin(...sent)).toMatchObject({
        status,
        text: expect.not.stringContaining('spam'),
      });
    expect((await admin('GET', '/lists/Open')).body.entries).toEqual([]);
    const domains = Array.from({ length: 9 }, (_, i) => `d${i}.example`);
    await Promise.all(domains.map((one) => admin('PATCH', '/lists/Open', { add: [one] })));
    expect((await admin('GET', '/lists/Open')).body.entries).toEqual(domains);
    expect((await signUp('a@d3.example')).status).toBe(403);
  });

  it('searches values and notes, and finds the entries that cover an address', async () => {
    const { admin, save } = await start();
    const noted = { value: 'b.example', note: 'Ticket 12' };
    const expired = { value: 'eu.spam.example', until: '2020-01-01T00:00:00Z' };
    await save(
      { ...MAIL, entries: ['spam.example', noted, expired, 'a.example'] },
      {
        name: 'ip',
        type: 'ip',
        entries: ['10.0.0.0/8', '10.1.0.0/16', '10.2.0.0/16', '2001:db8::/32'],
      },
      { name: 'n', type: 'number', entries: [10, 9, -1, 100] },
    );
    for (const [query, entries] of [
      [`${AT}?q=`, ['a.example', noted, expired, 'spam.example']],
      [`${AT}?q=SPAM`, [expired, 'spam.example']],
      [`${AT}?q=ticket`, [noted]],
      [`${AT}?q=ada@x.eu.spam.example`, [expired, 'spam.example']],
      [`${AT}?q=example&after=aa&limit=2`, [noted, expired]],
      ['/lists/ip?q=10.1.2.3', ['10.0.0.0/8', '10.1.0.0/16']],
      ['/lists/ip?q=2001:DB8::1', ['2001:db8::/32']],
      ['/lists/n?after=9', [10, 100]],
      ['/lists/n?q=10&limit=1', [10]],
    ])
      expect([query, (await admin('GET', query)).body.entries]).toEqual([query, entries]);
    for (const query of ['after=x', 'after=', 'limit=0', 'q=a&q=b'])
      expect((await admin('GET', `/lists/n?${query}`)).status).toBe(400);
  });

  it('takes more than other routes do, and gives one state of it while it changes', async () => {
    const { admin } = await start({ limits: { maxListEntries: 40_000 } });
    const note = 'n'.repeat(450);
    const entries = Array.from({ length: 40_000 }, (_, value) => ({ value, note }));
    const list = {
      name: 'n',
      type: 'number',
      entries: entries.map((_, i) => entries[(i * 7919) % 40_000]),
    };
    expect((await admin('PUT', '', list)).status).toBe(413);
    const { status, headers } = await admin('PUT', '/lists/n', list);
    expect(status).toBe(201);
    expect((await admin('GET', '/lists/n?limit=50&after=99')).body.entries).toEqual(
      entries.slice(100, 150),
    );
    const tooMany = await admin('PUT', '/lists/n', { ...list, entries: [...entries, -1] });
    expect([tooMany.status, tooMany.body.message]).toEqual([
      400,
      expect.stringContaining('limits.maxListEntries'),
    ]);

    // Each change takes one entry from each end of the list as it was sent.
    const states = new Map([[headers.etag, 40_000]]);
    const reading = admin('GET', '/lists/n');
    for (let i = 0; i < 20; i++) {
      const patched = await admin('PATCH', '/lists/n', {
        remove: [list.entries[i], list.entries.at(-1 - i)],
      });
      states.set(patched.headers.etag, patched.body.size);
    }
    const read = await reading;
    const gone = (40_000 - states.get(read.headers.etag)) / 2;
    const values = list.entries.slice(gone, 40_000 - gone).map(({ value }) => value);
    expect(read.body.entries.map(({ value }) => value)).toEqual(values.sort((a, b) => a - b));
  });

  it('refuses too many bytes before they are sent, and heeds a lowered limit', async () => {
    const { url } = await start();
    const headers = { 'content-type': 'application/json', 'content-length': 2 ** 27 + 1 };
    const sent = request(`${url}/jsonvalidation${AT}`, { method: 'PUT', headers });
    const response = await new Promise((resolve) => sent.on('response', resolve).write('{'));
    expect([response.statusCode, String(await response.toArray())]).toEqual([
      413,
      expect.stringContaining('limits.maxRequestBytes'),
    ]);
    sent.destroy();
    const { admin } = await start({ limits: { maxRequestBytes: 200 } });
    const long = JSON.stringify({ ...MAIL, description: 'x'.repeat(200) });
    expect((await admin('PUT', AT, long)).status).toBe(413);
    expect((await admin('PUT', AT, gzipSync(long), { 'content-encoding': 'gzip' })).status).toBe(
      413,
    );
  });

  it('guards a PATCH as it does other writes', async () => {
    const patch = { add: ['b.example'] };
    const { admin, save } = await start();
    await save(MAIL);
    expect((await admin('PATCH', AT, patch, { origin: 'https://other.example' })).status).toBe(403);
    expect((await admin('PATCH', AT, patch, { 'content-type': 'text/plain' })).status).toBe(415);
    expect((await admin('GET', AT)).body).toEqual(MAIL);
    expect(
      (await admin('PATCH', AT, patch, { 'content-type': 'application/merge-patch+json' })).status,
    ).toBe(200);
    const closed = await start({ auth: { token: 't' } });
    expect((await closed.admin('PATCH', AT, patch)).status).toBe(401);
  });

  it('says so when the repository is away, or a list is not in force', async () => {
    const repository = new InMemoryRuleSetRepository();
    const first = await start({ repository });
    await first.save(MAIL);
    expect((await first.admin('GET', '/status')).body).not.toHaveProperty('brokenLists');
    const { admin } = await start({ repository, lists: [{ name: MAIL.name, type: 'text' }] });
    expect((await admin('GET', '/status')).body.brokenLists).toMatchObject([{ name: MAIL.name }]);
    expect((await admin('GET', '/lists')).body).toMatchObject([{ size: null }]);
    expect((await admin('GET', AT)).status).toBe(503);
    repository.changesSince = () => Promise.reject(new Error('away'));
    expect((await first.admin('PATCH', AT, { add: ['b.example'] })).status).toBe(503);
    expect((await first.admin('GET', AT)).body).toEqual(MAIL);
  });
});
