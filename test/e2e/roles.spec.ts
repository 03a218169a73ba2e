import { UnauthorizedException, UseGuards } from '@nestjs/common';
import { JsonValidationModule } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { ROUTES } from '../../libs/json-validation/src/nest/admin/routes/all.routes.js';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';
import { blocking } from '../support/stored-lists.js';
import { STORES } from '../support/stores.js';
import { ROLES, teamHost, TOKENS } from '../support/team.js';

const draft = (name, field?) => requiring(name, field, { mode: 'audit' });
const list = (name, entries, type = 'exact-text') => ({ name, type, entries });

const LIVE = blocking('used', { name: 'live' });
const DRAFT = blocking('tried', { name: 'draft', mode: 'audit' });
const PROMOTED = requiring('promoted');
const DEMOTED = draft('demoted');
const STORED = [DEMOTED, DRAFT, LIVE, PROMOTED];
const without = (gone) => STORED.filter((one) => one !== gone);

/** Gives the first revision of each name. */
async function fill(host) {
  for (const name of ['used', 'tried', 'idle']) {
    await host.put(name, ['first']);
    await host.put(name, ['second']);
  }
  await host.admin('PUT', '', [LIVE, DRAFT, draft('promoted'), requiring('demoted')]);
  await host.admin('PUT', '', STORED);
}

/** Stands for the body that goes back to the name's first revision. */
const FIRST = Symbol('first');

/** For each route, requests with the least role that may make them. `409` is the answer to an admin. */
const CASES = {
  'GET /': [['viewer', '']],
  'GET /fixed': [['viewer', '/fixed']],
  'GET /rule-sets/:name': [['viewer', '/rule-sets/live']],
  'GET /rule-sets/:name/revisions': [['viewer', '/rule-sets/live/revisions']],
  'GET /lists': [['viewer', '/lists']],
  'GET /lists/:name': [['viewer', '/lists/used']],
  'GET /lists/:name/revisions': [['viewer', '/lists/used/revisions']],
  'GET /me': [['viewer', '/me']],
  'GET /changes': [['viewer', '/changes']],
  'GET /facts': [['viewer', '/facts']],
  'GET /status': [['viewer', '/status']],
  'GET /handlers': [['viewer', '/handlers']],
  'GET /activity': [['viewer', '/activity']],
  'GET /activity/sample': [['viewer', '/activity/sample']],
  'POST /check': [['viewer', '/check', { payload: {}, lists: [list('used', [])] }]],
  'POST /lint': [['viewer', '/lint', { ruleSets: [requiring('new')] }]],
  'POST /impact': [['viewer', '/impact', { ruleSets: [requiring('new')], remove: ['live'] }]],
  'GET /schema': [['anybody', '/schema']],
  'GET /schema/matchers': [['anybody', '/schema/matchers']],
  'GET /schema/matcher': [['anybody', '/schema/matcher']],
  'GET /schema/rules': [['anybody', '/schema/rules']],
  'GET /ui': [['anybody', '/ui']],
  'GET /ui/console.js': [['anybody', '/ui/console.js']],
  'GET /ui/console.css': [['anybody', '/ui/console.css']],
  'POST /': [
    ['author', '', draft('new')],
    ['author', '', [LIVE, requiring('new', 'ok', { mode: 'off' })]],
    ['admin', '', requiring('new')],
    ['admin', '', [draft('new'), requiring('other', 'ok', { mode: 'enforce' })]],
  ],
  'PUT /': [
    ['author', '', [...STORED, draft('new')]],
    ['author', '?prune=true', without(DRAFT)],
    ['admin', '', [draft('new'), { ...LIVE, mode: 'off' }]],
    ['admin', '', [draft('new'), { ...DRAFT, mode: undefined }]],
    ['admin', '?prune=true', [...without(LIVE), draft('new')]],
  ],
  'PUT /rule-sets/:name': [
    ['author', '/rule-sets/new', draft('new')],
    ['author', '/rule-sets/draft', { ...DRAFT, mode: 'off' }],
    ['admin', '/rule-sets/draft', { ...DRAFT, mode: 'enforce' }],
    ['admin', '/rule-sets/new', requiring('new', 'ok', { activeFrom: '2999-01-01T00:00:00Z' })],
    ['admin', '/rule-sets/live', { ...LIVE, mode: 'audit' }],
    ['admin', '/rule-sets/live', LIVE],
  ],
  'DELETE /rule-sets/:name': [
    ['author', '/rule-sets/draft'],
    ['admin', '/rule-sets/live'],
  ],
  'POST /rule-sets/:name/rollback': [
    ['author', '/rule-sets/draft/rollback', FIRST],
    ['admin', '/rule-sets/demoted/rollback', FIRST],
    ['admin', '/rule-sets/promoted/rollback', FIRST],
  ],
  'PUT /lists/:name': [
    ['author', '/lists/new', list('new', ['a'])],
    ['author', '/lists/tried', list('tried', ['a'])],
    ['author', '/lists/used', list('used', ['second'])],
    ['admin', '/lists/used', list('used', ['a'])],
    ['admin', '/lists/used', list('used', [], 'text'), 409],
  ],
  'PATCH /lists/:name': [
    ['author', '/lists/tried', { add: ['a'] }],
    ['admin', '/lists/used', { add: ['a'] }],
    ['admin', '/lists/used', { remove: ['second'] }],
  ],
  'DELETE /lists/:name': [
    ['author', '/lists/idle'],
    ['admin', '/lists/used', undefined, 409],
  ],
  'POST /lists/:name/rollback': [
    ['author', '/lists/tried/rollback', FIRST],
    ['admin', '/lists/used/rollback', FIRST],
  ],
};

it('every route has cases, and declares the least role of them', () => {
  const least = ([[role]]) => (role === 'anybody' ? 'nothing' : role);
  expect(Object.fromEntries(ROUTES.map(([, { id, needs }]) => [id, needs]))).toEqual(
    Object.fromEntries(Object.entries(CASES).map(([id, cases]) => [id, least(cases)])),
  );
});

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  it('each route lets in exactly the roles that it should, and a refusal changes nothing', async () => {
    const callers = ['anybody', ...ROLES];
    let host;
    const startAnew = async () => {
      await host?.close();
      await fill((host = await teamHost(undefined, {}, { adapter })));
    };
    await startAnew();
    for (const [, { id, method }] of ROUTES) {
      for (const [least, path, given, conflict] of CASES[id]) {
        for (const caller of callers) {
          const body = given === FIRST ? await firstRevision(host, path) : given;
          const before = await host.revision();
          const answer = await host.withToken(caller)(method, path, body);
          const hasChanged = (await host.revision()) !== before;
          const about = `${caller}: ${method} ${path} ${JSON.stringify(body)}`;
          if (callers.indexOf(caller) >= callers.indexOf(least)) {
            expect(String(answer.status), about).toMatch(conflict ? /^409$/ : /^20[014]$/);
            if (!['author', 'admin'].includes(least)) expect(hasChanged, about).toBe(false);
          } else {
            const status = caller === 'anybody' ? 401 : 403;
            expect([answer.status, hasChanged], about).toEqual([status, false]);
            if (status === 403) expect(answer.body.message, about).toContain(`${caller} may`);
          }
          if (hasChanged) await startAnew();
        }
      }
    }
  });

  it('a named token gives its name and role, and `role` can only lower that', async () => {
    const role = async (context) => context.switchToHttp().getRequest().headers['x-role'];
    const host = await teamHost(undefined, { role, author: () => 'other' }, { adapter });
    const me = async (caller, said) =>
      (await host[caller]('GET', '/me', undefined, { 'x-role': said })).body;
    expect(await me('viewer', 'admin')).toEqual({ author: 'vera', role: 'viewer' });
    expect(await me('author', 'admin')).toEqual({ author: 'arno', role: 'author' });
    expect(await me('admin', 'viewer')).toEqual({ author: 'ada', role: 'viewer' });
    expect(await me('admin', 'root')).toMatchObject({ statusCode: 403 });
    await host.author('POST', '', draft('a'), { 'x-role': 'author' });
    const changes = await host.viewer('GET', '/changes', undefined, { 'x-role': 'viewer' });
    expect(changes.body).toMatchObject([{ name: 'a', author: 'arno' }]);
  });

  it('`role` sees what a guard in `adminDecorators` has set', async () => {
    const signIn = {
      canActivate: (context) =>
        !!(context.switchToHttp().getRequest().user = { id: 7, role: 'author' }),
    };
    const role = (context) => context.switchToHttp().getRequest().user.role;
    const options = { auth: 'none', adminDecorators: [UseGuards(signIn)], role };
    const host = await startHost(options, { adapter });
    expect((await host.admin('GET', '/me')).body).toEqual({ author: '7', role: 'author' });
  });
});

async function firstRevision(host, path) {
  const { body } = await host.admin('GET', path.replace('rollback', 'revisions'));
  return { revision: body.at(-1).revision };
}

it('without `role`, whoever is let in is an admin', async () => {
  const host = await startHost({ auth: { token: 't' } });
  const { body } = await host.admin('GET', '/me', undefined, { authorization: 'Bearer t' });
  expect(body).toEqual({ author: null, role: 'admin' });
});

it('a `role` that gives no role, or throws, lets nobody in', async () => {
  let result;
  const host = await teamHost(undefined, { role: () => result() });
  const statuses = async () => [
    (await host.admin('GET', '')).status,
    (await host.admin('POST', '', draft('a'))).status,
  ];
  for (const value of [undefined, null, true, '', 'Admin', ['admin'], 'constructor', 2]) {
    result = () => value;
    expect([value, await statuses()]).toEqual([value, [403, 403]]);
  }
  result = () => Promise.reject(new Error('no directory'));
  expect(await statuses()).toEqual([500, 500]);
  result = () => Promise.reject(new UnauthorizedException());
  expect(await statuses()).toEqual([401, 401]);
  expect(await host.revision()).toBe(0);
});

it.each([
  [[], 'must list at least one'],
  [undefined, 'must list at least one'],
  [['secret'], 'needs a { name, token, role } at [0]'],
  [[{ token: 'secret', role: 'admin' }], 'needs a `name` at [0]'],
  [[TOKENS[0], { name: 'b', role: 'admin' }], 'at [1] (b) that is empty, undefined'],
  [[{ name: 'b', token: 'secret ', role: 'admin' }], 'blanks around it'],
  [[{ name: 'b', token: 'secret' }], 'needs a `role` at [0] (b): one of viewer, author, admin'],
  [[{ name: 'b', token: 'secret', role: 'root' }], 'needs a `role`'],
  [[{ name: 'b', token: 'secret', role: 'admin', until: 1 }], 'but has `until`'],
  [TOKENS.map((one) => ({ ...one, token: 'secret' })), 'same `token` at [1] (arno) as at [0]'],
])('the tokens %j stop the boot, and are not quoted', async (tokens, message) => {
  const module = JsonValidationModule.forRoot({ auth: { tokens } });
  const error = await startHost({}, { module }).catch((thrown) => thrown);
  expect(error.message).toContain('option `auth.tokens`');
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('secret');
});

describe('an author', () => {
  async function withStored(ruleSets, options?) {
    const repository = (await STORES.memory()).connect();
    await repository.commit(Object.entries(ruleSets).map(([name, ruleSet]) => ({ name, ruleSet })));
    return teamHost(repository, options);
  }

  it.each([{ name: 'a', mode: 'Audit', rules: [] }, { name: 'a', mode: null }, '{"mode":"off"'])(
    'cannot touch the broken rule set %j, whose mode cannot be read',
    async (broken) => {
      const host = await withStored({ a: broken });
      expect((await host.author('PUT', '/rule-sets/a', draft('a'))).status).toBe(403);
      expect((await host.author('DELETE', '/rule-sets/a')).status).toBe(403);
      expect((await host.author('PUT', '?prune=true', [])).status).toBe(403);
      expect(await host.revision()).toBe(1);
    },
  );

  it('can mend a broken draft, which refuses nothing meanwhile', async () => {
    const host = await withStored({ a: { name: 'a', mode: 'audit', rules: [{ id: 'no' }], x: 1 } });
    expect(await host.statusOf({})).toBe(200);
    expect((await host.author('PUT', '/rule-sets/a', draft('a'))).status).toBe(200);
  });

  it.each([
    blocking('gone', { name: 'a' }),
    { name: 'a', rules: [{ id: 'cel-rule', cel: "!inList(body.user, 'gone')" }] },
  ])('cannot make the list that a broken enforced rule set lacks', async (a) => {
    const host = await withStored({ a });
    const { status, body } = await host.author('PUT', '/lists/gone', list('gone', []));
    expect([status, body.message]).toEqual([403, expect.stringContaining('use it: `a`')]);
    expect(await host.admits('x')).toBe(false);
  });

  it('cannot fill a declared list that a fixed rule set enforces', async () => {
    const lists = ['used', 'tried'].map((name) => ({ name, type: 'exact-text' }));
    const host = await teamHost(undefined, { lists, ruleSets: [LIVE, DRAFT] });
    expect((await host.author('PATCH', '/lists/used', { add: ['a'] })).status).toBe(403);
    expect((await host.author('PUT', '/lists/used', list('used', ['a']))).status).toBe(403);
    expect((await host.author('PATCH', '/lists/tried', { add: ['a'] })).status).toBe(200);
  });

  it('cannot go back to the deletion of a rule set that is enforced now', async () => {
    const host = await withStored({ a: null });
    await host.admin('POST', '', requiring('a'));
    expect((await host.author('POST', '/rule-sets/a/rollback', { revision: 1 })).status).toBe(403);
  });
});
