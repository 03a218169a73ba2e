import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring, rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';

useBrowser();

const PEOPLE = { ada: 'admin', bo: 'author', vi: 'viewer' };
const tokenOf = (name) => `${name}-token-0123456789abcdef`;
const atMost = (value) => rule('compare', '$.total', { operator: '<=', value });
const LIMIT = {
  name: 'Limit',
  rules: [atMost(500)],
  tests: [{ payload: { total: 1 }, expect: 'pass' }],
};

async function startTeam(options = {}) {
  const tokens = Object.entries(PEOPLE).map(([name, role]) => ({
    name,
    role,
    token: tokenOf(name),
  }));
  const activity = { payloads: true, sampleRate: 1 };
  const host = await startHost({ auth: { tokens }, activity, ...options });
  const as = async (name, method, path, body?) => {
    const answer = await host.admin(method, path, body, {
      authorization: `Bearer ${tokenOf(name)}`,
    });
    expect(answer.status, answer.text).toBeLessThan(300);
    return answer.body;
  };
  const visit = async (name) => {
    const ui = await open(host);
    const signIn = async (who) => {
      await ui.page.getByLabel('Token').fill(tokenOf(who));
      await ui.answer('Sign in');
      await ui.page.getByRole('banner').getByText(`${who} ${PEOPLE[who]}`).waitFor();
    };
    await signIn(name);
    const go = (hash) => ui.page.goto(`${host.url}/jsonvalidation/ui#/${hash}`);
    const buttons = (text) => ui.page.getByRole('button', { name: text }).count();
    return { ...ui, signIn, go, buttons };
  };
  return { ...host, as, visit };
}

it('tells who changed what since yesterday, and brings back what was deleted', async () => {
  const { as, visit, statusOf } = await startTeam();
  await as('bo', 'POST', '', { ...LIMIT, mode: 'audit', rules: [atMost(400)] });
  await as('ada', 'PUT', '/rule-sets/Limit', LIMIT);
  await as('ada', 'DELETE', '/rule-sets/Limit');
  await as('bo', 'PUT', '/lists/Spam', { name: 'Spam', type: 'domain', entries: ['a.example'] });
  await as('bo', 'DELETE', '/lists/Spam');
  expect(await statusOf({ total: 501 })).toBe(200);
  const { page, click, see, answer, shot } = await visit('ada');
  await click('Changes');
  await page.getByLabel('When').selectOption('Since yesterday');
  await page.getByText('bo created the list Spam').click();
  await see('Added 1 entry: a.example');
  await page.getByText('ada changed the rule set Limit').click();
  await see('Mode: audit → enforce');
  await see('total must be at most 400 → total must be at most 500');
  await shot('changes');
  await page.getByLabel('Person').selectOption('ada');
  await eventually(() =>
    page.getByRole('region', { name: 'Today' }).locator('summary').count(),
  ).toBe(2);
  await click('Bring back');
  await see('It was in enforce mode');
  await see('This would have refused 1');
  await shot('bring-back');
  await answer('Bring back and enforce');
  await page.getByRole('heading', { name: 'Limit' }).waitFor();
  expect(await statusOf({ total: 501 })).toBe(403);

  await click('Rule sets');
  await page.getByLabel('Search rule sets').fill('spam');
  await click('Bring back');
  await answer('Bring back');
  await eventually(() => as('vi', 'GET', '/lists')).toMatchObject([{ name: 'Spam', size: 1 }]);

  await page.clock.setFixedTime(Date.now() + 2 * 86_400_000);
  await click('Changes');
  await see('ada created the rule set Limit');
  await page.getByLabel('When').selectOption('Since yesterday');
  await see('No change matches');
});

it('pages through older changes, and brings a list back at its old address', async () => {
  const { as, visit } = await startTeam();
  await as('bo', 'PUT', '/lists/Spam', { name: 'Spam', type: 'domain', entries: ['a.example'] });
  await as('bo', 'DELETE', '/lists/Spam');
  const many = Array.from({ length: 70 }, (_, i) => requiring(`Set ${i}`, 'total'));
  await as('ada', 'POST', '', many);
  const { page, click, answer, go, buttons } = await visit('ada');
  await click('Changes');
  const rows = () => page.locator('.changes summary').count();
  await eventually(rows).toBe(50);
  await click('Show older');
  await eventually(rows).toBe(72);
  expect(await buttons('Show older')).toBe(0);

  await go('lists/Spam');
  await click('Bring back');
  await answer('Bring back');
  await eventually(() => as('vi', 'GET', '/lists')).toMatchObject([{ name: 'Spam', size: 1 }]);
});

it('brings back the deleted lists of a rule set before the rule set', async () => {
  const { as, visit, statusOf } = await startTeam();
  const names = ['Spam', 'Trials', 'Unrelated'];
  for (const name of names)
    await as('ada', 'PUT', `/lists/${name}`, { name, type: 'text', entries: [name] });
  const formula = { id: 'cel-rule', cel: "!inList(body.from, 'Trials')" };
  const rules = [rule('not-in', '$.from', { list: 'Spam' }), formula];
  await as('ada', 'POST', '', { name: 'Senders', rules });
  await as('ada', 'DELETE', '/rule-sets/Senders');
  for (const name of names) await as('ada', 'DELETE', `/lists/${name}`);
  const { click, see, answer, go, page } = await visit('ada');
  await go('rule-sets/Senders');
  await click('Bring back');
  for (const name of ['Spam', 'Trials']) {
    await see(`Bring back “${name}”?`);
    await see('“Senders” uses this list, which was deleted too');
    await answer('Bring back');
  }
  await answer('Bring back and enforce');
  await page.getByRole('heading', { name: 'Senders' }).waitFor();
  expect(await Promise.all(names.map((from) => statusOf({ from })))).toEqual([403, 403, 200]);
  expect(await as('vi', 'GET', '/lists')).toHaveLength(2);
});

it('lets an author draft in audit mode, for an admin to enforce', async () => {
  const { as, visit, statusOf } = await startTeam();
  await as('ada', 'POST', '', LIMIT);
  await as('ada', 'DELETE', '/rule-sets/Limit');
  const { page, click, see, answer, go, buttons, signIn, shot } = await visit('bo');
  await go('rule-sets/Limit');
  await see('This rule set was deleted');
  await click('Bring back');
  await answer('Bring back in audit mode');
  await see('An admin enforces it');
  expect(await buttons('Enforce')).toBe(0);
  expect(await statusOf({ total: 501 })).toBe(200);

  // The page must not learn of the switch before it saves.
  await page.getByLabel('Description').fill('My words');
  await page.route('**/rule-sets/Limit', async (route) => {
    if (route.request().method() === 'PUT') await as('ada', 'PUT', '/rule-sets/Limit', LIMIT);
    await route.continue();
  });
  await click('Save');
  await see('Not saved, but your draft is kept');
  await shot('author');
  await click('Make a copy in audit mode');
  await click('Save');
  await page.getByText('Saved as revision').or(page.getByRole('dialog')).waitFor();
  expect(await as('vi', 'GET', '')).toMatchObject([
    LIMIT,
    { name: 'Limit (draft)', mode: 'audit', description: 'My words' },
  ]);

  await as('ada', 'DELETE', '/rule-sets/Limit');
  await click('Sign out');
  await signIn('ada');
  await click('Enforce');
  await answer('Switch to enforce');
  await eventually(() => statusOf({ total: 501 })).toBe(403);
});

it('lets a viewer trace a refusal, and press every button on every page', async () => {
  const { as, visit, send } = await startTeam();
  await as('ada', 'PUT', '/lists/Spam', { name: 'Spam', type: 'domain', entries: ['a.example'] });
  await as('ada', 'PATCH', '/lists/Spam', { add: ['b.example'] });
  await as('ada', 'POST', '', [{ ...LIMIT, mode: 'audit' }, requiring('Gone', 'x')]);
  await as('ada', 'PUT', '/rule-sets/Limit', LIMIT);
  await as('ada', 'DELETE', '/rule-sets/Gone');
  const id = (await send('POST', '/test', { total: 501 })).headers['json-validation-id'];
  const before = await as('vi', 'GET', '/changes');
  const { page, see, go, buttons, shot } = await visit('vi');
  const refused = [];
  page.on('response', (one) => one.status() === 403 && refused.push(one.url()));
  await go(`activity/${id}`);
  await page.getByRole('link', { name: 'Limit' }).click();
  await see('total must be at most 500');
  await see('Fails');
  await shot('viewer');
  expect(await page.getByRole('tabpanel', { name: 'Form' }).getByRole('textbox').count()).toBe(0);

  const tabs = [
    'view=json',
    'tab=tests',
    'tab=impact',
    'tab=caught',
    'tab=history',
    `event=${id}&keep=1`,
  ];
  const pages = [
    '',
    '?q=gone',
    'new',
    'rule-sets/Gone',
    'lists',
    'lists/Spam',
    'lists/Spam?tab=history',
    'activity',
    `activity/${id}`,
    'changes',
    'handlers',
    'playground',
    ...tabs.map((tab) => `rule-sets/Limit?${tab}`),
  ];
  let pressed = 0;
  for (const hash of pages) {
    await go(hash);
    await page.waitForTimeout(200);
    await eventually(() => page.getByText('Loading…').count()).toBe(0);
    await page.locator('details').evaluateAll((all) => all.forEach((one) => (one.open = true)));
    await page.keyboard.press('ControlOrMeta+s');
    const writes =
      /^(?:Save|Delete|Import|Enforce|Audit|Off|Roll back|Keep as|Bring back|New |Add |Undo|Exempt)/;
    expect(await buttons(writes), hash).toBe(0);
    expect(await page.getByRole('link', { name: writes }).count(), hash).toBe(0);
    for (const button of await page.getByRole('main').getByRole('button').elementHandles()) {
      await button.evaluate((one) => one.click());
      pressed++;
      const agree = page.getByRole('dialog').getByRole('button').last();
      if (await agree.count()) await agree.click();
    }
    expect(await page.getByRole('dialog').allInnerTexts(), hash).toEqual([]);
  }
  expect(pressed).toBeGreaterThan(10);
  expect(await as('vi', 'GET', '/changes')).toEqual(before);
  expect(refused).toEqual([]);
});

it.each([true, false])(
  'finds a rule set from a file by a field, with showFixed %s',
  async (showFixed) => {
    const file = join(mkdtempSync(join(tmpdir(), 'fixed-')), 'rules.json');
    const when = [{ jsonPath: '$.plan' }];
    const table = { id: 'table-rule', when, rows: [['free']], otherwise: 'fail' };
    const weight = { id: 'cel-rule', cel: 'body.grams < 5' };
    writeFileSync(
      file,
      JSON.stringify([
        { name: 'Parcels', rules: [weight] },
        // oxlint-disable-next-line unicorn/no-thenable -- a table's field
        { name: 'Known', rules: [{ ...table, then: [] }] },
      ]),
    );
    const { visit, send } = await startTeam({ showFixed, ruleFiles: [file] });
    const id = (await send('POST', '/test', { grams: 9, plan: 'free' })).headers[
      'json-validation-id'
    ];
    const { page, click, see, row, go, buttons, shot } = await visit('ada');
    if (!showFixed) {
      await see('No stored rule sets yet');
      await click('Handlers');
      await see('Parcels');
      return expect(await page.getByRole('link', { name: 'Parcels' }).count()).toBe(0);
    }
    await page.getByLabel('Search rule sets').fill('grams');
    await eventually(() => row(/./).allInnerTexts()).toEqual([
      expect.stringMatching(/^Parcels\s+fixed/),
    ]);
    await page.getByLabel('Search rule sets').fill('plan');
    await row('Known').click();
    await page.getByRole('cell', { name: 'free' }).waitFor();
    await shot('fixed');
    await click('Handlers');
    await click('Parcels');
    await see('rules.json');
    await go(`activity/${id}`);
    await click('Parcels');
    await see('Fails');
    expect(await buttons(/Save|Delete|Audit|Keep as/)).toBe(0);
  },
);

it('puts an exact name first among 2,000 rule sets', async () => {
  const { as, visit } = await startTeam();
  const others = Array.from({ length: 1997 }, (_, i) => requiring(`A ${i}`, 'total'));
  const named = ['Big total', 'Total', 'Total of lines'].map((name) => requiring(name, 'x'));
  await as('ada', 'POST', '', [...others, ...named]);
  const { page, row } = await visit('vi');
  await page.getByLabel('Search rule sets').fill('total');
  const firstNames = async () => (await row(/./).locator('strong').allInnerTexts()).slice(0, 4);
  await eventually(firstNames).toEqual(['Total', 'Total of lines', 'Big total', 'A 0']);
});
