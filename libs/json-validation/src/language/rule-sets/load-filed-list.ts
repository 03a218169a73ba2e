// Loads a list that stands in a rule file, where `file` and `column` may stand for its `entries`.

import { readFileSync, statSync } from 'node:fs';
import { IssueCollector } from '../../base/issues/issue-collector.js';
import { isList, type JsonObject } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import type { Limits } from '../../base/runtime/limits.js';
import { cellAsNumber } from '../../base/text/cell-values.js';
import { decode } from '../../base/text/decode.js';
import { formatOfFile } from '../../base/text/read-text.js';
import { spellingsIn } from '../../base/text/spellings.js';
import { finish } from '../../base/text/steps.js';
import { TextFault } from '../../base/text/text-document.js';
import { entriesFromText, type TextSource } from '../lists/entries-from-text.js';
import { isListType } from '../lists/list-types.js';
import { loadList, type SoundList } from '../lists/load-list.js';
import { toFileFault, toFileFaults, type FiledList, type FileFault } from './read-rule-files.js';

export const FILED_LIST_FIELDS = [
  '$schema',
  'name',
  'type',
  'description',
  'entries',
  'file',
  'column',
];

/** Well below the longest string that Node can make. */
const MAX_FILE_MB = 256;

/** Gives undefined after adding to `faults`. */
export function loadFiledList(
  filed: FiledList,
  limits: Limits,
  faults: FileFault[],
): SoundList | undefined {
  const { file: _, column, ...document } = filed.value;
  const { entriesFile: file } = filed;
  const { type } = document;
  const issues = new IssueCollector();
  checkFields(filed.value, issues);

  let lines: number[] | undefined;
  if (issues.all.length === 0 && file !== undefined && isListType(type)) {
    try {
      const { maxListEntries } = limits;
      const source = { type, column: column as string | undefined, maxListEntries };
      const entries = readEntriesFile(file, source);
      // Copied, since a string that is cut from the file's text keeps all of that text in memory.
      document.entries = JSON.parse(JSON.stringify([...entries.keys()]));
      lines = [...entries.values()];
    } catch (error) {
      const fault = toFileFault(file, error);
      if (error instanceof TextFault) return void faults.push({ ...fault, column: undefined });
      issues.at('file').add(`${file}: ${fault.message}`);
    }
  }
  if (issues.all.length > 0) return void faults.push(...toFileFaults(filed, issues.all));

  const { list, issues: found } = finish(loadList(document, limits));
  for (const issue of found) {
    const [isEntry, index] = /^\/entries(?:\/(\d+))?/.exec(issue.pointer) ?? [];
    if (lines && isEntry)
      faults.push({ file: file!, line: lines[Number(index)], message: issue.message });
    else faults.push(...toFileFaults(filed, [issue]));
  }
  return list;
}

function checkFields(list: JsonObject, issues: IssueCollector): void {
  const { type, entries, file, column } = list;
  issues.refuseUnknownFields(list, FILED_LIST_FIELDS);
  if (type === 'number' && isList(entries)) refuseRespelled(entries, issues.at('entries'));
  if (column !== undefined && (typeof column !== 'string' || column.trim() === ''))
    issues.at('column').add("must be the column's name, as text");
  if (file === undefined) {
    if (column !== undefined) issues.at('column').add('needs a `file`');
    return;
  }
  const at = issues.at('file');
  if (typeof file !== 'string' || file === '') at.add('must be the path of a .txt or .csv file');
  else if (entries !== undefined) at.add('give `file` or `entries`, not both');
  else if (formatOfFile(file) || /\.(?:xls[xmb]?|ods|numbers|pdf|docx?|zip|gz)$/i.test(file))
    at.add(`${quote(file)} cannot be read; save it as .csv, or as .txt with one entry a line`);
  else if (column === undefined && /\.[ct]sv$/i.test(file))
    at.add(
      'a table needs `column`, the name in its header; a file with no header must end in .txt',
    );
}

/** YAML reads `01067` as 1067, `1.000` as 1, and `[1,000]` as two numbers. */
function refuseRespelled(entries: readonly unknown[], issues: IssueCollector): void {
  for (const [index, spelling] of spellingsIn(entries) ?? []) {
    try {
      cellAsNumber(spelling, 1);
    } catch (fault) {
      return issues.at(index).add((fault as TextFault).reason);
    }
  }
}

function readEntriesFile(file: string, source: TextSource): Map<string | number, number> {
  if (statSync(file).size > MAX_FILE_MB * 2 ** 20)
    throw new TextFault(`a list's file may have at most ${MAX_FILE_MB} MB`, { line: 1, column: 1 });
  return entriesFromText(decode(readFileSync(file)), source);
}
