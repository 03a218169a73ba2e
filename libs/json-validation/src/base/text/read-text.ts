// Reads text in any of the formats that rules and payloads come in.

import { readJson } from './read-json.js';
import { readYaml } from './read-yaml.js';
import { TextFault, type TextDocument } from './text-document.js';

export type TextFormat = 'json' | 'lines' | 'yaml';

export function formatOfFile(file: string): TextFormat | undefined {
  if (/\.jsonc?$/i.test(file)) return 'json';
  return /\.ya?ml$/i.test(file) ? 'yaml' : /\.(?:jsonl|ndjson)$/i.test(file) ? 'lines' : undefined;
}

/**
 * Without a format: JSON if it is JSON, else YAML. In text that is `handWritten`, JSON may have
 * comments and trailing commas, and YAML keeps the spellings of its numbers.
 */
export function readDocuments(
  text: string,
  format?: TextFormat,
  handWritten = false,
): TextDocument[] {
  if (format === 'yaml') return readYaml(text, { keepsSpellings: handWritten });
  if (format === 'lines')
    return text
      .split(/\r\n?|\n/)
      .flatMap((line, i) => (line.trim() === '' ? [] : readLine(line, i + 1)));
  try {
    return [readJson(text, handWritten)];
  } catch (fault) {
    // YAML would find some meaning in much broken JSON, so what opens as JSON must be JSON.
    if (format === 'json' || /^\s*(?:\[|\{\s*(?:"|$))/.test(text)) throw fault;
    return readYaml(text, { keepsSpellings: handWritten });
  }
}

function readLine(text: string, line: number): TextDocument {
  try {
    const document = readJson(text);
    return { value: document.value, locate: (pointer) => ({ ...document.locate(pointer), line }) };
  } catch (error) {
    throw error instanceof TextFault
      ? new TextFault(error.reason, { ...error.position, line })
      : error;
  }
}
