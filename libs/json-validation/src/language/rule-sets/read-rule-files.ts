// Finds rule files and reads them into values that remember their lines. It checks none of them.

import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { describeIssue, type Issue } from '../../base/issues/issue.js';
import { messageOf } from '../../base/issues/message-of.js';
import { isList, isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { decode } from '../../base/text/decode.js';
import { formatOfFile, readDocuments } from '../../base/text/read-text.js';
import { TextFault, type Position } from '../../base/text/text-document.js';

/** A rule set or a list as it stands in a file, not yet checked. */
export interface FiledDocument {
  readonly value: unknown;
  /** Gives `file:line:column`. */
  readonly where: (pointer: string) => FilePosition;
}

export interface FiledList extends FiledDocument {
  readonly value: JsonObject;
  /** Where its `file` leads. */
  readonly entriesFile: string | undefined;
}

export interface FilePosition extends Partial<Position> {
  readonly file: string;
}

export interface FileFault extends FilePosition {
  readonly pointer?: string;
  readonly message: string;
}

export function describePosition({ file, line, column }: FilePosition): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

export function describeFault({ pointer = '', message, ...position }: FileFault): string {
  return `${describePosition(position)}: ${describeIssue({ pointer, message })}`;
}

export function toFileFaults({ where }: FiledDocument, issues: readonly Issue[]): FileFault[] {
  return issues.map((issue) => ({ ...where(issue.pointer), ...issue }));
}

/** Why a file cannot be read, or an error of any other kind, thrown again. */
export function toFileFault(file: string, error: unknown): FileFault {
  if (error instanceof TextFault) return { file, ...error.position, message: error.reason };
  const code = member(error, 'code');
  if (typeof code !== 'string') throw error;
  return {
    file,
    message:
      code === 'ENOENT'
        ? 'no such file or folder'
        : code === 'EISDIR'
          ? 'is a folder'
          : messageOf(error),
  };
}

interface Contents {
  ruleSets: FiledDocument[];
  lists: FiledList[];
  faults: FileFault[];
}

/** Reads files, and folders at any depth in the order of their names. */
export function readRuleFiles(paths: readonly string[]): Contents {
  const { ruleSets, lists, faults }: Contents = { ruleSets: [], lists: [], faults: [] };
  /** Documents and faults under each real path, so that nothing is read twice. */
  const seen = new Map<string, number>();

  const add = (document: FiledDocument, path: string): void => {
    if (!isListDocument(document.value)) return void ruleSets.push(document);
    const { file } = document.value;
    const entriesFile =
      typeof file !== 'string' ? undefined : isAbsolute(file) ? file : join(dirname(path), file);
    lists.push({ ...document, value: document.value, entriesFile });
  };
  const read = (path: string, named: boolean): number => {
    try {
      const real = realpathSync(path);
      if (seen.has(real)) return seen.get(real)!;
      const isFolder = statSync(real).isDirectory();
      if (!isFolder && !named && !formatOfFile(path)) return 0;
      seen.set(real, 0);
      const count = isFolder
        ? readFolder(path)
        : readFile(path).map((document) => add(document, path)).length;
      seen.set(real, count);
      return count;
    } catch (error) {
      return faults.push(toFileFault(path, error));
    }
  };
  const readFolder = (folder: string): number =>
    readdirSync(folder)
      .filter((name) => !name.startsWith('.') && name !== 'node_modules')
      .sort()
      .reduce((count, name) => count + read(join(folder, name), false), 0);

  // A shell's `rules/*` brings the schema along, and the files or folders that hold lists' entries.
  const entriesFiles = paths.length > 1 ? entriesFilesAmong(paths) : new Set();
  const empty = paths.filter((path) => !entriesFiles.has(path) && read(path, true) === 0);
  for (const path of empty) {
    const isExcused =
      (paths.length > 1 && /\.schema\.json$/i.test(path)) ||
      lists.some(
        ({ entriesFile }) => entriesFile && resolve(entriesFile).startsWith(resolve(path) + sep),
      );
    if (!isExcused) faults.push({ file: path, message: 'holds no rule sets' });
  }
  return { ruleSets, lists, faults };
}

/** Those of the paths that a list in one of the others names as its `file`. */
export function entriesFilesAmong(paths: readonly string[]): Set<string> {
  const mayHoldEntries = (path: string) =>
    !formatOfFile(path) && existsSync(path) && statSync(path).isFile();
  const candidates = paths.filter(mayHoldEntries);
  if (candidates.length === 0) return new Set();
  const { lists } = readRuleFiles(paths.filter((path) => !candidates.includes(path)));
  const named = new Set(lists.map(({ entriesFile }) => entriesFile && resolve(entriesFile)));
  return new Set(candidates.filter((path) => named.has(resolve(path))));
}

/** One that lacks its `type` is told so, and not that it lacks `rules`. */
function isListDocument(value: unknown): value is JsonObject {
  return (
    isObject(value) &&
    !('rules' in value) &&
    ['type', 'entries', 'file'].some((key) => key in value)
  );
}

function readFile(file: string): FiledDocument[] {
  const text = decode(readFileSync(file));
  const documents = text.trim() === '' ? [] : readDocuments(text, formatOfFile(file), true);
  // An empty file is more likely cut short than meant.
  if (documents.length === 0) throw new TextFault('holds no rule sets', { line: 1, column: 1 });
  return documents.flatMap((document) => {
    const filed = (value: unknown, prefix: string) => ({
      value,
      where: (pointer: string) => ({ file, ...document.locate(prefix + pointer) }),
    });
    if (isList(document.value)) return document.value.map((value, i) => filed(value, `/${i}`));
    return isSchema(document.value) ? [] : filed(document.value, '');
  });
}

/** The output of `json-validation schema`, or a payload's schema, may lie beside the rule sets. */
function isSchema(value: unknown): boolean {
  return (
    (member(value, 'definitions') ?? member(value, 'properties')) !== undefined &&
    member(value, 'rules') === undefined &&
    /json-schema\.org/.test(String(member(value, '$schema')))
  );
}
