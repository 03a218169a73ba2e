// Reads text in any of the formats that rules and payloads come in.

import { readJson } from './read-json.js';
import { readYaml } from './read-yaml.js';
import { TextFault, type TextDocument } from './text-document.js';

export type TextFormat = 'json' | 'lines' | 'yaml';

export function formatOfFile(file: string): TextFormat | undefined {
  if (/\.jsonc?$/i.test(file)) return 'json';
  return /\.ya?ml$/i.test(file) ? 'yaml' : /\.(?:jsonl|ndjson)$/i.test(file) ? 'lines' : undefined;
}

/** Without a format: JSON if it is JSON, else YAML. `lenient` JSON has comments and trailing commas. */
export function readDocuments(text: string, format?: TextFormat, lenient = false): TextDocument[] {
  if (format === 'yaml') return readYaml(text);
  if (format === 'lines')
    return text
      .split(/\r\n?|\n/)
      .flatMap((line, i) => (line.trim() === '' ? [] : readLine(line, i + 1)));
  try {
    return [readJson(text, lenient)];
  } catch (fault) {
    // YAML would find some meaning in much broken JSON, so what opens as JSON must be JSON.
    if (format === 'json' || /^\s*(?:\[|\{\s*(?:"|$))/.test(text)) throw fault;
    return readYaml(text);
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
