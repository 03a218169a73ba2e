// Lists in rule files, through the module.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { startHost } from '../support/host.js';

const notIn = (list, jsonPath = '$.value') => ({
  name: `Not in ${list}`,
  rules: [{ id: 'field-not-in-rule', jsonPath, list }],
});

async function faultsOf(files, options = {}) {
  const folder = folderWith(files);
  const error = await startHost({ ruleFiles: folder, ...options }).catch((thrown) => thrown);
  return error.message.replaceAll(`${folder}/`, '').split('\n').slice(1);
}

it('a list may stand after the rule sets that use it, and its file beside it', async () => {
  const folder = folderWith({
    'a.json': [notIn('Mail'), notIn('Declared', '$.name')],
    'z/lists.yaml': `
name: Mail
type: domain
file: ../mail.txt
---
- { name: Zips, type: exact-text, file: export.csv, column: zip }
- { name: Declared, type: text }
- { name: Sizes, type: number, entries: [7, 1.50] }`,
    'mail.txt': '# Throwaway\r\nspam.example\r\n',
    'z/export.csv': Buffer.from('\ufeffTowns\nCity;Zip\nDresden;01067\n', 'utf16le'),
  });
  const host = await startHost({
    ruleFiles: folder,
    ruleSets: [notIn('Zips', '$.zip'), notIn('Sizes', '$.size')],
  });
  const good = { value: 'a@good.example', zip: '1067', size: 8, name: 'a' };
  const changes = [{}, { value: 'a@mx.spam.example' }, { zip: '01067' }, { size: 1.5 }];
  expect(await Promise.all(changes.map((one) => host.statusOf({ ...good, ...one })))).toEqual([
    200, 403, 403, 403,
  ]);
});

it("a bad entry is reported at its own file's line, and not again for each use", async () => {
  const faults = await faultsOf({
    'a.json': [notIn('Mail'), notIn('Ids')],
    'b.yaml': `- { name: Mail, type: domain, file: mail.txt }
- { name: Ids, type: number, file: ids.csv, column: Id }
- name: Nets
  type: ip
  entries:
    - 192.0.2.0/24
    - nowhere`,
    'mail.txt': 'a.example\na.example\n\n*.b.example\nc d',
    'ids.csv': 'Id;Note\n1;"a\nb"\n1,000;c',
  });
  expect(faults).toEqual([
    expect.stringMatching(/^mail.txt:4: `\*.b.example` is not a domain/),
    expect.stringMatching(/^mail.txt:5: `c d` is not a domain/),
    expect.stringMatching(/^ids.csv:4: `1,000` is read differently/),
    expect.stringMatching(/^b.yaml:7:7: \/entries\/1: `nowhere` is not an IP address/),
  ]);
});

it.each([
  ['type: text\nfile: gone.txt', 'l.yaml:3:1: /file: gone.txt: no such file'],
  ['type: text\nfile: a.csv', 'l.yaml:3:1: /file: a table needs `column`'],
  ['type: text\nfile: a.xlsx', 'l.yaml:3:1: /file: `a.xlsx` cannot be read'],
  ['type: text\nfile: a.txt\nentries: []', 'l.yaml:3:1: /file: give `file` or `entries`'],
  ['type: text\nfile:', 'l.yaml:3:1: /file: must be the path'],
  ['type: text\nentries:', 'l.yaml:3:1: /entries: must be an array'],
  ['type: text\ncolumn: A', 'l.yaml:3:1: /column: needs a `file`'],
  ['type: text\nfiles: a.txt', 'l.yaml:3:1: /files: unknown field `files`; did you mean `file`?'],
  ['file: a.txt', 'l.yaml:1:1: /type: is required'],
  ['type: number\nentries: [1,000]', 'l.yaml:3:13: /entries/1: `000` would lose its leading zero'],
  [
    'type: text\n---\nname: L\ntype: ip',
    'l.yaml:4:1: /name: `L` is also the name of the list at l.yaml:1',
  ],
  ['type: text\nfile: three.txt', 'three.txt:3: more than 2 entries (limits.maxListEntries)'],
])('%j stops the boot', async (fields, fault) => {
  const files = { 'l.yaml': `name: L\n${fields}`, 'a.txt': 'a', 'three.txt': 'a\nb\nc' };
  expect(await faultsOf(files, { limits: { maxListEntries: 2 } })).toEqual([
    expect.stringContaining(fault),
  ]);
});

it('a rule set that names an unknown list is told how to declare it', async () => {
  expect(await faultsOf({ 'a.json': notIn('Stored') })).toEqual([
    expect.stringMatching(/^a.json:7:7: .*unknown list `Stored`.*declare it/),
  ]);
});

it('the file of a list may be named beside its rule file, as by a shell', async () => {
  const folder = folderWith({
    'a.txt': 'a\nb',
    'data/b.txt': 'c',
    'l.yaml': '[{ name: A, type: text, file: a.txt }, { name: B, type: text, file: data/b.txt }]',
    'rules.txt': notIn('A'),
  });
  const ruleFiles = ['a.txt', 'data', 'l.yaml', 'rules.txt'].map((name) => join(folder, name));
  expect(await (await startHost({ ruleFiles })).statusOf({ value: 'b' })).toBe(403);
});
