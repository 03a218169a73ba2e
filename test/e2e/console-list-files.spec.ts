// How the console reads a file into a list, and writes a list for a spreadsheet.
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { guessLayout, topOf } from '../../apps/console/src/lists/layout.js';
import { readFile, readTyped, textOfFile } from '../../apps/console/src/lists/read-entries.js';
import { toCsv } from '../../apps/console/src/lists/spreadsheet.js';

async function read(content, type) {
  const text = await textOfFile(new File([content], 'list.csv'));
  const top = topOf(text);
  return readFile(text, top, guessLayout(top, type), type);
}

const HARD = [
  ['=1+1', '+49 30', '-2+3', '@SUM(A1)', '\t=1', '\r=1', '=HYPERLINK("x")', 'a;=1+1;b', '="x"'],
  ['01067', '4006381333931000123', '1.23E+11', 'SEPT2', 'true', '1-2', "'007", '#N/A', '# a'],
  ['', ' a ', 'a\r\nb', 'a, "b"', 'e\u0301', 'a\u00a0b', 'Value', 'T&T', '😀'.repeat(300)],
  ["'=1", "''-1", ' =1', '=1 ', "a;'=1", 'a\n"@b', '-'],
].flat();

it('imports its own export as the same list', async () => {
  const until = '2030-01-01T00:00:00+01:00';
  const entries = HARD.map((value) => (value ? { value, until, note: value } : value));
  expect(await read(toCsv(entries), 'exact-text')).toEqual({ entries, faults: [] });
  const numbers = [0, -5, 1.125, 1e-7, 9007199254740991, { value: 3, note: 'three' }];
  expect(await read(toCsv(numbers), 'number')).toEqual({ entries: numbers, faults: [] });
});

const firstCells = (entries) =>
  Papa.parse(toCsv(entries).trim())
    .data.slice(1)
    .map(([cell]) => cell);

it('exports text that a spreadsheet would run behind an apostrophe', () => {
  const texts = ['=1+1', '+49 30', '-2+3', '@SUM(A1)', '=HYPERLINK("x")'];
  expect(firstCells(texts)).toEqual(texts.map((text) => `'${text}`));
  expect(firstCells(['a;=1+1;b', '\t=1'])).toEqual(["a;'=1+1;b", `=""&CHAR(9)&"'=1"`]);
  expect(toCsv(HARD)).not.toMatch(/[;\t\r][=+\-@]/);
});

it('exports text that a spreadsheet would rewrite as a formula that is only that text', () => {
  const texts = ['01067', '4006381333931000123', '1.23E+11', 'SEPT2', 'true', '1-2', "'007"];
  expect(toCsv(texts).startsWith('\ufeffValue,Ends,Note\r\n')).toBe(true);
  expect(firstCells(texts)).toEqual(texts.map((text) => `="${text}"`));
  expect(firstCells(['Köln', 'spam1.example', -5])).toEqual(['Köln', 'spam1.example', '-5']);
});

it.each([
  ['domain', '# a, b\na.example # old\nb.example\nA.example', ['a.example', 'b.example']],
  ['domain', 'Blocked domains\nDomain\na.example\nb.example', ['a.example', 'b.example']],
  ['domain', '1,a.example\n2,b.example', ['a.example', 'b.example']],
  ['domain', 'sep=;\nId;Host\n1;a.example', ['a.example']],
  ['domain', 'Id\t\n1\ta.example\n2\tb.example', ['a.example', 'b.example']],
  ['ip', 'Seen;Range\n1.2.2026;10.0.0.0/8\n2.2.2026;::1', ['10.0.0.0/8', '::1']],
  ['exact-text', 'Islands, March;\nCode;Town\n01067;A, b\n26757;B, c', ['01067', '26757']],
  ['text', 'admin\nroot', ['admin', 'root']],
  ['number', 'Amount\n5\n7', [5, 7]],
  ['text', 'Value;Ends;Note\nadmin;;ours', [{ value: 'admin', note: 'ours' }]],
])('finds the entries of a %s list in %j', async (type, content, entries) => {
  expect(await read(content, type)).toEqual({ entries, faults: [] });
});

it.each([
  ['domain', '1,a.example\n2,b.example\n3,no domain', 'Line 3: `no domain` is not a domain'],
  ['domain', '1,a.example\n2,"b.example\n3,c.example', 'Line 2: a quote opens'],

  ['number', '1,000\n2,500', 'Line 1: `1,000`'],
  ['number', 'Amount\n1,5\n2,5', 'Line 2: `1,5`'],
  ['exact-text', 'Code;Town\n4.00638E+12;A', 'Line 2: `4.00638E+12` may have been rounded'],
  ['text', 'Value,Ends,Note\nadmin,1.2.2030,', 'Line 2: write the end'],
  ['text', '', 'Line 1: it is empty'],
])('reads nothing of a %s list from %j', async (type, content, fault) => {
  expect(await read(content, type)).toEqual({
    entries: [],
    faults: [expect.stringContaining(fault)],
  });
});

it('takes a typed line that starts with # for an entry', () => {
  expect(readTyped('#1042\n 01067 \n', 'exact-text').entries).toEqual(['#1042', '01067']);
});
