// Finds rule files and reads them into values that remember their lines. It checks no rule set.

import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describeIssue, type Issue } from '../../base/issues/issue.js';
import { messageOf } from '../../base/issues/message-of.js';
import { isList, member } from '../../base/json/json-value.js';
import { decode } from '../../base/text/decode.js';
import { formatOfFile, readDocuments } from '../../base/text/read-text.js';
import { TextFault, type Position } from '../../base/text/text-document.js';

/** A rule set as it stands in a file, not yet checked. */
export interface FiledRuleSet {
  readonly value: unknown;
  /** Gives `file:line:column`. */
  readonly where: (pointer: string) => FilePosition;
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

export function toFileFaults({ where }: FiledRuleSet, issues: readonly Issue[]): FileFault[] {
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

/** Reads files, and folders at any depth in the order of their names. */
export function readRuleFiles(paths: readonly string[]): {
  ruleSets: FiledRuleSet[];
  faults: FileFault[];
} {
  const ruleSets: FiledRuleSet[] = [];
  const faults: FileFault[] = [];
  /** Rule sets and faults under each real path, so that nothing is read twice. */
  const seen = new Map<string, number>();

  const read = (path: string, named: boolean): number => {
    try {
      const real = realpathSync(path);
      if (seen.has(real)) return seen.get(real)!;
      const isFolder = statSync(real).isDirectory();
      if (!isFolder && !named && !formatOfFile(path)) return 0;
      seen.set(real, 0);
      const count = isFolder
        ? readFolder(path)
        : readFile(path).map((ruleSet) => ruleSets.push(ruleSet)).length;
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

  for (const path of paths) {
    // A shell's `rules/*` brings the schema along.
    const excused = paths.length > 1 && /\.schema\.json$/i.test(path);
    if (read(path, true) === 0 && !excused)
      faults.push({ file: path, message: 'holds no rule sets' });
  }
  return { ruleSets, faults };
}

function readFile(file: string): FiledRuleSet[] {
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
