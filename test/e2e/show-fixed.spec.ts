import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { requiring, rule } from '../support/rules.js';
import { teamHost } from '../support/team.js';

const IN_CODE = {
  name: 'code',
  rules: [rule('equals', '$.a', { value: 'teapot' }), rule('equals', '$.a', { value: 'kettle' })],
};
const IN_FILE = requiring('file');
const LIST = { name: 'l', type: 'text', entries: ['saucer'] };

async function start(showFixed) {
  const folder = folderWith({ 'shop.json': IN_FILE });
  const options = { showFixed, ruleSets: [IN_CODE], ruleFiles: folder, lists: [LIST] };
  return { ...(await teamHost(undefined, options)), folder };
}

it('shows fixed rule sets and lists, which nobody can change', async () => {
  const { viewer, admin, folder, revision } = await start(true);
  expect((await viewer('GET', '/fixed')).body).toEqual([
    { ruleSet: IN_CODE, file: null },
    { ruleSet: IN_FILE, file: relative('.', join(folder, 'shop.json')) },
  ]);
  for (const [path, expected] of [
    ['/rule-sets/file', IN_FILE],
    ['/lists/l', LIST],
  ]) {
    const { body, headers } = await viewer('GET', path);
    expect([body, headers.etag?.startsWith('"') ?? false]).toEqual([expected, false]);
    expect((await admin('PUT', path, expected)).status).toBe(409);
    expect((await admin('DELETE', path)).status).toBe(409);
  }
  expect((await admin('PATCH', '/lists/l', { add: ['a'] })).status).toBe(409);
  expect((await viewer('POST', '/lint', {})).text).toContain('no value of $.a');
  expect((await admin('PUT', '?prune=true', [])).body).toEqual([]);
  expect([(await viewer('GET', '/changes')).body, await revision()]).toEqual([[], 0]);
});

it('by default hides them, from an admin too', async () => {
  const { admin } = await start(undefined);
  expect((await admin('GET', '/fixed')).body).toEqual([]);
  for (const path of ['/rule-sets/code', '/rule-sets/code/revisions', '/lists/l'])
    expect((await admin('GET', path)).status).toBe(404);
  const draft = { name: 'draft', rules: [rule('equals', '$.a', { value: 'cup' })] };
  for (const request of [
    ...['', '/lists', '/handlers', '/status', '/changes'].map((path) => ['GET', path]),
    ['POST', '/lint', {}],
    ['POST', '/lint', { ruleSets: [draft] }],
    ['POST', '/impact', { ruleSets: [draft] }],
  ]) {
    const { status, text } = await admin(...request);
    expect([request, status, text.match(/teapot|kettle|saucer|no value of/)]).toEqual([
      request,
      200,
      null,
    ]);
  }
});
