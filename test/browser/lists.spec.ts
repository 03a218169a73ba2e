import { readFileSync } from 'node:fs';
import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';
import { listPath, pageAt, startListHost } from './list-host.js';

useBrowser();

const blocking = (name, list, more = {}) => ({
  name,
  rules: [rule('not-in', '$.email', { list })],
  ...more,
});

async function openList(host, path) {
  const ui = await open(host, pageAt(path));
  const { page } = ui;
  return {
    ...ui,
    dialog: page.getByRole('dialog'),
    box: page.getByLabel('New entries'),
    rows: page.getByRole('list', { name: 'Entries' }).getByRole('listitem'),
    buttons: () => page.getByRole('main').getByRole('button').allInnerTexts(),
    upload: async (name, content) => {
      const chooser = page.waitForEvent('filechooser');
      await ui.click('Import a file');
      await (await chooser).setFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });
    },
  };
}

it('blocks 5,000 domains from a spreadsheet in three rule sets, then one more, seeing the impact first', async () => {
  const host = await startListHost();
  const scopes = ['sign-ups', 'orders', 'reviews'];
  const rules = [rule('not-empty', '$.email')];
  await host.admin(
    'POST',
    '',
    scopes.map((scope) => ({ name: `Mail of ${scope}`, scopes: [scope], rules })),
  );
  const statuses = (email) => Promise.all(scopes.map((one) => host.statusOf({ email }, `/${one}`)));
  const lines = Array.from({ length: 5000 }, (_, i) => `${i + 1};spam${i}.example;"Müller, K."`);
  const sheet = ['Throwaway domains, December;;', ';;', 'No.;Domain;Reported by', ...lines];
  const { page, click, answer, see, shot, row, upload, dialog, box } = await openList(host, '/');

  await click('Lists');
  await click('New list');
  await dialog.getByLabel('Name', { exact: true }).fill('Throwaway mail');
  await dialog.getByRole('radio', { name: /^Domains/ }).check();
  await shot('new-list');
  await answer('Create list');
  await upload('domains.csv', Buffer.from(`\ufeff${sheet.join('\r\n')}\r\n`, 'utf16le'));
  await dialog.getByRole('region', { name: 'Preview' }).getByText('5,000 entries').waitFor();
  await shot('import');
  await answer('Import');
  await see('The list has 5,000 entries');

  for (const scope of scopes) {
    await click('Rule sets');
    await row(`Mail of ${scope}`).click();
    await click('Add rule');
    const added = page.getByRole('group', { name: 'Rule 2', exact: true });
    await added.getByLabel('Field', { exact: true }).fill('email');
    await added.getByLabel('Check').selectOption({ label: 'must not be in the list' });
    await added.getByLabel('List', { exact: true }).selectOption('Throwaway mail');
    await shot('list-choice');
    await click('Save');
    await see('Saved as revision');
  }
  expect(await statuses('kim@eu.spam4999.example')).toEqual([403, 403, 403]);
  expect(await statuses('kim@fresh.example')).toEqual([201, 201, 201]);

  await click('Rule sets');
  await see(/email must not be in the list “?Throwaway mail/);
  await click('Lists');
  await shot('shared-lists');
  await click('Throwaway mail');
  await page.getByRole('link', { name: 'Mail of reviews' }).waitFor();
  await box.fill('fresh.example');
  await click('Add');
  await see('in 3 enforced rule sets');
  await see('would have refused 3 of the last 6');
  await shot('list-impact');
  expect(await statuses('kim@fresh.example')).toEqual([201, 201, 201]);
  await answer('Add');
  await see('The list has 5,001 entries');
  await shot('shared-list');
  expect(await statuses('kim@fresh.example')).toEqual([403, 403, 403]);
  expect(await statuses('kim@notspam1.example')).toEqual([201, 201, 201]);
}, 120_000);

it('pages and searches on the server, and marks what has expired', async () => {
  const host = await startListHost();
  const many = Array.from({ length: 100_000 }, (_, i) => `d${String(i).padStart(6, '0')}.example`);
  const old = { value: 'a.example', until: '2020-01-01T00:00:00Z', note: 'trial' };
  await host.putList('Long', 'domain', [old, ...many]);
  const { page, click, see, rows } = await openList(host, '/lists');
  const asked = [];
  page.on('request', (one) => one.url().includes('/lists/Long') && asked.push(one.url()));
  await click('Long');
  await see('Entries 1 to 50');
  expect(await rows.first().innerText()).toMatch(/a\.example expired\s+Ended .* · trial/);
  await click('Next');
  await see('Entries 51 to 100');
  expect(await rows.first().innerText()).toContain('d000049.example');
  await page.getByLabel('Search entries').fill('kim@eu.d099999.example');
  await see('Matches 1 to 1');
  expect(await rows.innerText()).toContain('d099999.example');
  expect(new Set(asked.map((url) => new URL(url).searchParams.get('limit')))).toEqual(
    new Set(['51']),
  );
});

it('imports nothing from a file with a fault, and says where and why', async () => {
  const host = await startListHost();
  await host.putList('Mail', 'domain', ['kept.example']);
  const { answer, see, upload, dialog, shot } = await openList(host, listPath('Mail'));
  await upload('mail.xlsx', [0x50, 0x4b, 3, 4, 20, 0]);
  await see(/is a workbook.*CSV UTF-8/);
  await upload('mail.csv', Buffer.from('a.example\nmüll.example\n', 'latin1'));
  await see('Line 2 has bytes that are not UTF-8');

  await upload('mail.csv', 'Contact,Site\nkim@a.example,a.example\nada@b.example,b.example\n');
  await see('Line 3: `ada@b.example` is not a domain');
  await answer('Import');
  await see('Nothing was imported');
  await shot('import-fault');
  expect(await host.entriesOf('Mail')).toEqual(['kept.example']);

  await dialog.getByLabel('Column').selectOption('Site');
  await dialog.getByRole('radio', { name: 'Replace the list' }).check();
  await host.admin('PATCH', listPath('Mail'), { add: ['theirs.example'] });
  await answer('Import');
  await see('Somebody else has changed it');
  expect(await host.entriesOf('Mail')).toEqual(['kept.example', 'theirs.example']);
  await answer('Import');
  await see('Replaced the entries');
  expect(await host.entriesOf('Mail')).toEqual(['a.example', 'b.example']);
});

it('exports CSV that imports as the same list', async () => {
  const host = await startListHost();
  const ending = { value: '01067', until: '2999-01-01T00:00:00Z', note: '=1+1, "or"\nmore' };
  await host.putList('Codes', 'exact-text', [ending, '+4930123', '@home', ' Köln ']);
  await host.putList('Copy', 'exact-text', []);
  const { page, click, answer, see, upload } = await openList(host, listPath('Codes'));
  const download = page.waitForEvent('download');
  await click('Export to CSV');
  const file = readFileSync(await (await download).path());
  await click('Lists');
  await click('Copy');
  await upload('Codes.csv', file);
  await see('with their ends and notes');
  await answer('Import');
  await see('Added 4 entries');
  expect(await host.entriesOf('Copy')).toEqual(await host.entriesOf('Codes'));

  await click('Rule sets');
  await click('Export');
  await see('not the entries of 2 lists');
});

it('keeps what was typed through a fault, an outage and a cancelled question', async () => {
  const host = await startListHost();
  await host.putList('Mail', 'domain', []);
  await host.admin('POST', '', blocking('Block', 'Mail'));
  const { page, click, answer, see, box } = await openList(host, listPath('Mail'));
  await box.fill('a.example\n*.b.example');
  await click('Add');
  await see(/Line 2: .*write `b.example`/);
  await box.fill('a.example\nb.example');
  await click('Add');
  await answer('Cancel');
  await click('Activity');
  await answer('Cancel');
  await page.route('**/lists/Mail', (route) => route.abort());
  await click('Add');
  await answer('Add');
  await see('The server cannot be reached');
  expect(await host.entriesOf('Mail')).toEqual([]);
  await page.unrouteAll();
  await click('Add');
  await answer('Add');
  await see('Added 2 entries');
  expect(await host.statusOf({ email: 'kim@b.example' })).toBe(403);
  await eventually(() => box.inputValue()).toBe('');
});

it('asks which number is meant', async () => {
  const host = await startListHost();
  await host.putList('Amounts', 'number', []);
  const { click, see, box } = await openList(host, listPath('Amounts'));
  await box.fill('5\n1,000\n1.125');
  await click('Add');
  await see('Line 2: Did you mean 1000 or 1');
  await click('Use 1000');
  await click('Use 1.125');
  await click('Add');
  await see('Added 3 entries');
  expect(await host.entriesOf('Amounts')).toEqual([1.125, 5, 1000]);
});

it('removes, rolls back, edits and deletes, and brings a deleted list back', async () => {
  const host = await startListHost();
  await host.putList('Mail', 'domain', ['a.example', 'b.example']);
  await host.admin('POST', '', blocking('Block', 'Mail'));
  const { page, click, answer, see, dialog, shot } = await openList(host, listPath('Mail'));
  const rollBack = () => page.getByRole('button', { name: 'Roll back to' }).last().click();
  await click('Remove a.example');
  await answer('Remove');
  await see('Removed “a.example”');
  expect(await host.statusOf({ email: 'kim@a.example' })).toBe(201);
  await click('History');
  await see('Removed 1 entry: a.example');
  await shot('list-history');
  await rollBack();
  await see('would have refused 1 of the last 1');
  await answer('Roll back');
  await see('Rolled back');
  expect(await host.statusOf({ email: 'kim@a.example' })).toBe(403);

  await click('Entries');
  await click('Edit b.example');
  await dialog.getByLabel('How long').selectOption('For a day');
  await dialog.getByLabel('Note').fill('on trial');
  await answer('Save');
  await answer('Change');
  await see(/Ends .* · on trial/);

  await click('Delete');
  await see('It is used by “Block”');
  await answer('Close');
  await host.admin('DELETE', '/rule-sets/Block');
  await see('Used by no rule set');
  await click('Delete');
  await answer('Delete');
  await see('No lists yet');
  await page.goBack();
  await see('No list has this name');
  await rollBack();
  await answer('Roll back');
  await see('Rolled back');
  expect(await host.entriesOf('Mail')).toEqual(['a.example', 'b.example']);
});

it('makes a list from the form, empty or from a rule’s own values, and keeps the draft', async () => {
  const host = await startListHost();
  const values = ['a.example', 'b.example'];
  const rules = [
    rule('not-in', '$.email', { values, ignoreCase: true }),
    rule('in', '$.customerId', { values: ['x'] }),
  ];
  await host.admin('POST', '', { name: 'Block', rules });
  const { page, click, answer, see, dialog, upload } = await openList(host, '/rule-sets/Block');
  const create = async (name, type) => {
    await dialog.getByLabel('Name', { exact: true }).fill(name);
    await dialog.getByRole('radio', { name: type }).check();
    await answer('Create list');
  };
  await page.getByLabel('Description').fill('Not yet saved');
  await click('Move to a shared list');
  await create('Mail', /^Domains/);
  await see('Domains · 2 entries');

  const second = page.getByRole('group', { name: 'Rule 2', exact: true });
  await second.getByLabel('Check').selectOption({ label: 'must be in the list' });
  await click('New list');
  await create('Mail', /^Exact text/);
  await see('Another list is named “Mail”');
  await create('Customers', /^Exact text/);
  await upload('ids.txt', '007\n008\n');
  await answer('Import');
  await see('Exact text · 2 entries');
  await second.getByLabel('Check').selectOption({ label: 'must be one of' });
  await second.getByRole('button', { name: 'Remove x' }).waitFor();
  await second.getByLabel('Check').selectOption({ label: 'must be in the list' });
  await click('Save');
  await see('Saved as revision');

  expect((await host.admin('GET', '/rule-sets/Block')).body).toEqual({
    name: 'Block',
    description: 'Not yet saved',
    rules: [
      rule('not-in', '$.email', { list: 'Mail' }),
      rule('in', '$.customerId', { list: 'Customers' }),
    ],
  });
  expect(await host.statusOf({ email: 'kim@a.example', customerId: '007' })).toBe(403);
  expect(await host.statusOf({ email: 'kim@c.example', customerId: '007' })).toBe(201);
});

it('changes and removes a description, and keeps entries that were added meanwhile', async () => {
  const host = await startListHost();
  await host.putList('Spam', 'domain', ['a.example']);
  const { click, answer, see, dialog } = await openList(host, listPath('Spam'));
  const describeAs = async (text, added) => {
    await click('Edit description');
    await dialog.getByLabel('Description').fill(text);
    await host.admin('PATCH', listPath('Spam'), { add: [added] });
    await answer('Save');
    await see('Saved the description');
    return (await host.admin('GET', listPath('Spam'))).body;
  };
  expect(await describeAs('From support', 'b.example')).toMatchObject({
    description: 'From support',
    entries: ['a.example', 'b.example'],
  });
  await see('From support');
  expect(await describeAs('', 'c.example')).toEqual({
    name: 'Spam',
    type: 'domain',
    entries: ['a.example', 'b.example', 'c.example'],
  });
});

it('describes a declared list that was never stored', async () => {
  const host = await startListHost({
    lists: [{ name: 'Spam', type: 'domain', description: 'Old' }],
  });
  const { click, answer, see, dialog } = await openList(host, listPath('Spam'));
  await click('Edit description');
  await dialog.getByLabel('Description').fill('New');
  await answer('Save');
  await see('Saved the description');
  expect((await host.admin('GET', '/lists')).body).toMatchObject([{ description: 'New' }]);
});

it('mends a list that could not be loaded, by importing a file in its place', async () => {
  const repository = new InMemoryRuleSetRepository();
  await (await startListHost({ repository })).putList('Spam', 'text', ['old']);
  const host = await startListHost({ repository, lists: [{ name: 'Spam', type: 'domain' }] });
  const { answer, see, shot, upload } = await openList(host, listPath('Spam'));
  await see('This list could not be loaded');
  await shot('broken-list');
  await upload('spam.txt', 'a.example\n');
  await answer('Import');
  await see('The list has 1 entry');
  expect(await host.entriesOf('Spam')).toEqual(['a.example']);
});

it('offers each role only what it may do', async () => {
  const tokens = ['viewer', 'author', 'admin'].map((role) => ({
    name: role,
    role,
    token: `token-of-the-${role}`,
  }));
  const lists = [{ name: 'Fixed', type: 'domain', entries: ['fixed.example'] }];
  const host = await startListHost(
    { auth: { tokens }, lists, showFixed: true },
    { authorization: 'Bearer token-of-the-admin' },
  );
  for (const name of ['Enforced', 'Audited']) await host.putList(name, 'domain', ['a.example']);
  await host.admin('POST', '', [
    blocking('One', 'Enforced'),
    blocking('Two', 'Audited', { mode: 'audit' }),
  ]);
  const reads = ['Export to CSV'];
  const writes = ['Import a file', ...reads, 'Edit description', 'Delete', 'Add', 'Edit', 'Remove'];
  const expected = {
    viewer: { Fixed: reads, Enforced: reads, Audited: reads },
    author: { Fixed: reads, Enforced: reads, Audited: writes },
    admin: { Fixed: reads, Enforced: writes, Audited: writes },
  };
  for (const { role, token } of tokens) {
    const { page, click, see, dialog, buttons } = await openList(host, '/lists');
    await dialog.getByLabel(/token/i).fill(token);
    await page.keyboard.press('Enter');
    await see('Enforced');
    expect(await buttons()).toEqual(role === 'viewer' ? [] : ['New list']);
    for (const [name, labels] of Object.entries(expected[role])) {
      await click(name);
      await see('Entries 1 to 1');
      expect(await buttons()).toEqual(labels);
      await click('Lists');
    }
  }
}, 60_000);
