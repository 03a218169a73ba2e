import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decode } from '../../base/text/decode.js';
import { entriesFromText } from './entries-from-text.js';

const read = (content, type = 'text', column?, maxListEntries = 1000) =>
  entriesFromText(decode(Buffer.from(content)), { type, column, maxListEntries });
const values = (...source) => [...read(...source).keys()];
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a text file', () => {
  it.each([
    ['clean', 'a.example\nmünchen.example\n'],
    ['with a mark and mixed line ends', '\ufeffa.example\r\n\rmünchen.example'],
    ['in UTF-16', utf16('\ufeffa.example\r\nmünchen.example\r\n')],
    ['in UTF-16 without a mark', utf16('a.example\nmünchen.example').swap16()],
    ['with comments', '# Domains\na.example\t# old\n  # more\nmünchen.example#new'],
    ['from a web page', '\u00a0a.example\u200b \n\u202amünchen.example\u202c\t\t\na.example'],
    ['with quotes', '"a.example" # old\n""\n="münchen.example"'],
  ])('%s gives the same list', (_, content) => {
    expect(values(content, 'domain')).toEqual(['a.example', 'münchen.example']);
  });

  it('keeps zeros, commas and a # that belongs to an entry', () => {
    expect(values('"Name"\n01067\nC#\nRoom #5\n"#1 # 2"\nDoe, J.\n"5"" disk"\n6" disk')).toEqual([
      'Name',
      '01067',
      'C#',
      'Room #5',
      '#1 # 2',
      'Doe, J.',
      '5" disk',
      '6" disk',
    ]);
    expect(values('# none yet\n')).toEqual([]);
  });

  it('reads numbers that mean one thing', () => {
    expect(
      values(
        '1000\n-0.125\n+7\n1.2340\n1234.567\n12.0\n1e3\n1.5E+01\n2E-03\n0\n9007199254740991',
        'number',
      ),
    ).toEqual([1000, -0.125, 7, 1.234, 1234.567, 12, 15, 0.002, 0, 9007199254740991]);
  });

  it.each([
    ['number', '1,000', 'country to country'],
    ['number', '"12,5"', 'country to country'],
    ['number', '1 000', 'country to country'],
    ['number', '1\u202f000', 'country to country'],
    ['number', '1.000.000', 'country to country'],
    ['number', '1.000', 'thousands or a fraction'],
    ['number', '1E+15', 'rounded'],
    ['number', '1.23457E+11', 'rounded'],
    ['number', '01067', 'leading zero'],
    ['number', '9007199254740993', 'more digits'],
    ['number', '0.1234567890123456789', 'more digits'],
    ['number', '1e999', 'more digits'],
    ['number', '0x10', 'not a number'],
    ['exact-text', '4,00638E+12', 'rounded'],
    ['exact-text', "'01067", 'delete the mark'],
    ['exact-text', 'New\u00a0York', 'no-break space'],
    ['exact-text', 'Ko\u0308ln', 'separate character'],
    ['text', 'admin # reserved', 'could start a comment'],
    ['text', 'admin\treserved', 'name a `column`'],
    ['text', '"admin', 'does not close'],
    ['text', '\u001b[31madmin', '`\\u001b[31madmin` has a control character'],
    ['text', 'K\ufffdln', 'wrong encoding'],
  ])('of type %s refuses %j', (type, line, cause) => {
    expect(() => read(`1\r\n\r\n${line}\r\n2`, type)).toThrow(/^line 3,/);
    expect(() => read(`1\r\n\r\n${line}\r\n2`, type)).toThrow(cause);
  });

  it.each([
    ['', /^line 1,.*empty/],
    ['\ufeff \r\n', /^line 1,.*empty/],
    ['\nDomain\na.example', /^line 2,.*heading/],
    ['<!DOCTYPE html>\n<p>Not found', /^line 1,.*web page/],
    [Buffer.from('Bonn\nKöln', 'latin1'), /^line 2,.*not UTF-8/],
    [utf16('Москва\n'), /UTF-16 without a byte-order mark/],
    [utf16('一\n').swap16(), /UTF-16 without a byte-order mark/],
  ])('is refused if it is %j', (content, fault) => {
    expect(() => read(content)).toThrow(fault);
  });

  it('counts repeats once towards the limit, and stops at the first entry past it', () => {
    expect(values('a\nb\na\nb', 'text', undefined, 2)).toEqual(['a', 'b']);
    expect(() => read('a\nb\nc\n"', 'text', undefined, 2)).toThrow(
      /^line 3,.*limits.maxListEntries/,
    );
  });
});

describe('a column', () => {
  it.each([
    ['alone', 'Zip\n01067\n\n10115\n01067'],
    ['among commas', 'City,Zip\n"Dresden, Alt",01067\nNone,\nBerlin,10115\n,\n'],
    ['among semicolons, below a title', 'Towns, 2027\n\nCity; ZIP ;\nA,B;01067;\nC;10115;\n;;'],
    ['below a padded title of its own name', 'Zip,,\n,,\nCity,Zip,Note\nA,01067,\nB,10115,'],
    ['below a title in quotes', '"Towns; all"\n"Zip";"City"\n"01067";"A"\n"10115";"B" '],
    ['as Unicode text', utf16('\ufeffCity\tzip\r\nA\t01067\r\nB\t10115\r\n')],
    ['after a separator line', 'sep=|\nCity;a|Zip\nA|="01067"\nB|"=""10115"""'],
    ['with spaces before quotes', 'City, "Zip"\n"A, ""B""", "01067"\n "C, D",\u00a010115'],
    ['in joined exports', 'Zip,City\n01067,A\n\ufeffZip,City\n10115'],
  ])('%s gives the same list', (_, content) => {
    expect(values(content, 'exact-text', 'Zip')).toEqual(['01067', '10115']);
  });

  it.each([
    ['Export\nCity;Code\nA;1', /^line 2,.*no column is named `Zip`; this row has `City`, `Code`/],
    ['Zip,ZIP\n1,2', /^line 1,.*two columns/],
    ['Sorted by,Zip\nZip,City,Note\n1,A,b', /^line 2,.*either could be the header/],
    ['Zip\n\nZip\n1', /^line 3,.*either could be the header/],
    ['Zip\n1\n1,000', /^line 3,.*has 2 cells, but the header in line 1 has 1/],
    ['Zip,\n1,000,', /^line 2,.*has 3 cells/],
    ['City,Zip\n"A\nB",1\n2', /^line 4,.*has 1 cell,/],
    ['City,Zip\nA,1\n"B,2\nC,3', /^line 3,.*does not close/],
    ['City,Zip\n"A\nB","1\nC,"3"', /^line 3,.*does not close/],
    ['"City,Zip\nA,1', /^line 1,.*does not close/],
    ['City,Zip\nA,"1\nB,2"', /^line 2,.*line break/],
    ['City,Zip\nA,1\u20282', /^line 2,.*line break/],
    ['City,Zip\nA,#N/A', /^line 2,.*spreadsheet's error/],
    ['City,Zip\nA,1\nB,2\nTotal,3', /^line 4,.*total/],
  ])('is refused in %j', (content, fault) => {
    expect(() => read(content, 'text', 'Zip')).toThrow(fault);
  });

  it('gives back what a spreadsheet saved, with the line of each entry', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab ,;|"ä#'.split('')), maxLength: 6 });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(cell, cell), { maxLength: 8 }),
        fc.constantFrom(',', ';', '\t'),
        fc.constantFrom('\n', '\r\n', '\r'),
        (rows, separator, end) => {
          const saved = (text) =>
            /["\n]/.test(text) || text.includes(separator)
              ? `"${text.replaceAll('"', '""')}"`
              : text;
          const table = rows.map(([note, code], i) => [`${note}\n`, `${i}${code}.`]);
          const text = [['Note', 'Code'], ...table].map((row) => row.map(saved).join(separator));
          expect([...read(text.join(end), 'text', 'code')]).toEqual(
            table.map(([, code], i) => [code, 2 + 2 * i]),
          );
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});
