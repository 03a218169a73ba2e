// Reads YAML text into JSON values, in small steps and in little more memory than the values take.

import type { Document } from 'yaml';
import { pointerTokens } from '../json/pointer.js';
import { lazy } from '../libraries/lazy.js';
import { yaml } from '../libraries/libraries.js';
import { finish, STRIDE, type Steps } from './steps.js';
import { faultAt, positionsIn, type TextDocument } from './text-document.js';
import { FaultAtOffset, YamlBudget } from './yaml-budget.js';
import { YAML_OPTIONS, YamlStream } from './yaml-stream.js';
import { TapeReader } from './yaml-tape.js';

interface YamlDocument {
  readonly value: unknown;
  /** Its place among all documents, empty ones included. */
  readonly index: number;
  readonly offset: number;
}

export interface YamlOptions {
  /** Note how numbers were written, for `spellingsIn`. */
  readonly keepsSpellings?: boolean;
}

/** Reads the documents of a YAML 1.2 text. Empty ones are left out. */
export function readYaml(text: string, options?: YamlOptions): TextDocument[] {
  // Positions are seldom asked for, so the tree that knows them is made only then.
  const trees = lazy(() => yaml().parseAllDocuments(finish(withLineFeeds(text)), YAML_OPTIONS));
  const positionAt = positionsIn(text);
  return finish(readYamlInSteps(text, options)).map(({ value, index, offset }) => ({
    value,
    locate: (pointer) => positionAt(pointer ? offsetOf(trees()[index]!, pointer) : offset),
  }));
}

export function* readYamlInSteps(
  source: string,
  { tokensPerStep = 500, budget = new YamlBudget(), keepsSpellings = false } = {},
): Steps<YamlDocument[]> {
  const text = yield* withLineFeeds(source);
  const reader = new TapeReader(text);
  const documents: YamlDocument[] = [];
  try {
    for (const taped of new YamlStream(text, budget, tokensPerStep, keepsSpellings).documents()) {
      if (taped) {
        const { tape, index, offset } = taped;
        documents.push({ value: yield* reader.read(tape), index, offset });
      }
      yield;
    }
  } catch (error) {
    if (error instanceof FaultAtOffset) throw yield* faultAt(text, error.offset, error.message);
    throw error instanceof RangeError ? yield* faultAt(text, 0, 'nested too deeply') : error;
  }
  return documents;
}

/** YAML counts a lone carriage return as a line break; the parser does not. */
function* withLineFeeds(text: string): Steps<string> {
  if (!text.includes('\r')) return text;
  const parts: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + STRIDE + Number(text[start + STRIDE] === '\n');
    parts.push(
      text
        .slice(start, end)
        .split(/\r(?!\n)/)
        .join('\n'),
    );
    yield;
  }
  return parts.join('');
}

function keyText(key: unknown): string | undefined {
  return yaml().isScalar(key) ? key.source : undefined;
}

function startOf(node: unknown): number | undefined {
  return yaml().isNode(node) ? node.range?.[0] : undefined;
}

function offsetOf(document: Document, pointer: string): number {
  let node: unknown = document.contents;
  let offset = startOf(node) ?? 0;
  for (const token of pointerTokens(pointer)) {
    const pair = yaml().isMap(node)
      ? node.items.find((item) => keyText(item.key) === token)
      : undefined;
    node = pair ? pair.value : yaml().isSeq(node) ? node.items[Number(token)] : undefined;
    offset = startOf(pair ? pair.key : node) ?? offset;
  }
  return offset;
}
