// Reads payloads from files and from standard input.

import { createReadStream, statSync } from 'node:fs';
import { isContainer } from '../base/json/json-value.js';
import { EvaluationContext } from '../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../base/runtime/limits.js';
import { parseJson } from '../base/text/read-json.js';
import { formatOfFile, readDocuments, type TextFormat } from '../base/text/read-text.js';
import { TextFault } from '../base/text/text-document.js';
import { DocumentFault, documentsAt, parseDocumentPath } from '../engine/evaluation/documents.js';
import type { Path } from '../language/paths/path.js';
import { formatPath, type Place } from '../language/paths/place.js';
import { toFileFault } from '../language/rule-sets/read-rule-files.js';
import { readLines, type Line } from './lines.js';
import type { Terminal } from './terminal.js';

export interface Payload {
  readonly file: string;
  /** Counts the file's payloads from 0, broken ones included. */
  readonly index: number;
  readonly line: number;
  readonly value: unknown;
  /** With `--at`: where the value stands in what the file holds. */
  readonly document?: Place;
}

/** How a line for people starts. */
export function describePayload({ file, line, document }: Payload): string {
  return `${file}:${line}${document ? ` ${formatPath(document)}` : ''}`;
}

/** Gives a promise only if it has to wait. */
type PayloadHandler = (payload: Payload) => Promise<void> | undefined;

/**
 * Hands over every payload in the files, `-` being standard input. JSON Lines are streamed. What
 * cannot be read is reported, and the rest is still handed over. Gives the number of such faults.
 */
export async function forEachPayload(
  files: readonly string[],
  at: string | undefined,
  terminal: Terminal,
  handle: PayloadHandler,
): Promise<number> {
  const path = at === undefined ? undefined : parseDocumentPath(at);
  const sizes = files.map((file) => (file === '-' ? NaN : sizeOf(file)));
  const totalBytes = sizes.reduce((sum, size) => sum + size, 0);
  let bytes = 0;
  let count = 0;
  let faults = 0;

  for (const file of files) {
    const stream =
      file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 17 });
    const report = (error: unknown) => {
      terminal.fault(toFileFault(file, error));
      faults++;
    };
    let index = 0;
    try {
      for await (const batch of readBatches(stream, formatOfFile(file))) {
        for (const { line, value, document } of path
          ? batch.flatMap((item) => documentsIn(item, path))
          : batch) {
          if (value instanceof TextFault) report(value);
          else {
            const waiting = handle({ file, index, line, value, document });
            if (waiting) await waiting;
          }
          index++;
        }
        await terminal.flush();
        terminal.progress(
          totalBytes > 0 ? (bytes + stream.bytesRead) / totalBytes : undefined,
          count + index,
        );
      }
      if (index === 0) throw new TextFault('holds no payloads', { line: 1, column: 1 });
    } catch (error) {
      report(error);
    }
    bytes += stream.bytesRead;
    count += index;
  }
  terminal.clearBar();
  return faults;
}

function sizeOf(file: string): number {
  try {
    return statSync(file).size || NaN;
  } catch {
    // Reading it will say what is wrong.
    return 0;
  }
}

type Item = Pick<Payload, 'line' | 'value' | 'document'>;

function documentsIn(item: Item, at: Path): Item[] {
  if (item.value instanceof TextFault) return [item];
  const { line } = item;
  const documents = documentsAt(at, new EvaluationContext(item.value, DEFAULT_LIMITS));
  if (documents instanceof DocumentFault)
    return [{ line, value: new TextFault(documents.message, { line, column: 1 }) }];
  return documents.map((document) => ({ line, value: document.value, document }));
}

async function* readBatches(
  stream: AsyncIterable<Buffer>,
  declared: TextFormat | undefined,
): AsyncGenerator<Item[]> {
  let streaming = declared === 'lines';
  let held: Line[] = [];
  let firstLine = 1;
  for await (const lines of readLines(stream)) {
    const undecided = !declared && held.length < 1000;
    if (streaming) held = lines;
    else for (const line of lines) held.push(line);
    streaming ||= undecided && looksLikeLines(held);
    if (!streaming) continue;
    yield parseLines(held, firstLine);
    firstLine += held.length;
  }
  if (streaming) return;

  try {
    yield parseWhole(held, declared);
  } catch (error) {
    // JSON Lines whose first lines are broken.
    const hasRecord = (line: Line) =>
      typeof line === 'string' && line.startsWith('{') && isRecord(parseLines([line], 1)[0]!.value);
    if (declared || !held.some(hasRecord)) throw error;
    yield parseLines(held, 1);
  }
}

function parseWhole(lines: readonly Line[], declared: TextFormat | undefined): Item[] {
  const text = lines
    .map((line, i) => {
      if (typeof line === 'string') return line;
      throw onLine(line, i + 1);
    })
    .join('\n')
    .replace(/^\ufeff/, '');
  const documents = text.trim() === '' ? [] : readDocuments(text, declared);
  return documents.map((document) => {
    const { value } = document;
    // To YAML, nearly any text is a string, and no matcher would meet it.
    if (!declared && !isRecord(value))
      throw new TextFault(
        'is not JSON, JSON Lines, or a YAML mapping or list',
        document.locate(''),
      );
    return { value, line: documents.length === 1 ? 1 : document.locate('').line };
  });
}

function isRecord(value: unknown): boolean {
  return isContainer(value) && !(value instanceof TextFault);
}

/** The first line is whole JSON, or the two after it are objects, as in no one JSON or YAML document. */
function looksLikeLines(lines: readonly Line[]): boolean {
  const [first, ...next] = parseLines(lines.slice(0, 1000), 1)
    .slice(0, 3)
    .map(({ value }) => value);

  return (
    (first !== undefined && !(first instanceof TextFault)) ||
    (next.length === 2 && next.every(isRecord))
  );
}

function parseLines(lines: readonly Line[], firstLine: number): Item[] {
  const items: Item[] = [];
  for (let i = 0; i < lines.length; i++) {
    const line = firstLine + i;
    const text = lines[i]!;
    try {
      if (typeof text !== 'string') throw text;
      // Files that were joined can have a byte-order mark on any line.
      if (text.startsWith('{')) items.push({ line, value: parseJson(text) });
      else if (text.trim() !== '')
        items.push({ line, value: parseJson(text.replace(/^\ufeff/, '')) });
    } catch (error) {
      if (!(error instanceof TextFault)) throw error;
      items.push({ line, value: onLine(error, line) });
    }
  }
  return items;
}

function onLine({ reason, position }: TextFault, line: number): TextFault {
  return new TextFault(reason, { ...position, line });
}
