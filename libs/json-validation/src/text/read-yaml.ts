// Reads YAML text into JSON values. The parser's tree is converted here, so that duplicate keys and
// aliases that expand without bound are refused with their place.

import type { Document } from 'yaml';
import { scalarText, setMember, type JsonObject } from '../json/json-value.js';
import { pointerTokens } from '../json/pointer.js';
import { cut, quote } from '../json/quote.js';
import { yaml } from '../libraries/libraries.js';
import { positionAt, TextFault, type TextDocument } from './text-document.js';

/** Values that aliases may add to one text. */
const MAX_EXPANSION = 1_000_000;

interface Converted {
  readonly value: unknown;
  readonly size: number;
}

/** Reads the documents of a YAML 1.2 text. Empty ones are left out. */
export function readYaml(source: string): TextDocument[] {
  // YAML counts a lone carriage return as a line break; the parser does not.
  const text = source.replace(/\r(?!\n)/g, '\n');
  const converter = new Converter(text);
  try {
    // The parser's own check for duplicate keys takes quadratic time and tells `1` from `"1"`.
    const options = {
      schema: 'core',
      resolveKnownTags: false,
      uniqueKeys: false,
      prettyErrors: false,
    };
    return yaml()
      .parseAllDocuments(text, options)
      .flatMap((document) => {
        const problem = document.errors[0] ?? document.warnings[0];
        if (problem)
          throw new TextFault(
            `invalid YAML: ${cut(problem.message, 200)}`,
            positionAt(text, problem.pos[0]),
          );
        const { contents } = document;
        if (
          !contents ||
          (yaml().isScalar(contents) && contents.value === null && contents.source === '')
        )
          return [];
        const { value } = converter.convert(contents);
        return {
          value,
          locate: (pointer: string) => positionAt(text, offsetOf(document, pointer)),
        };
      });
  } catch (error) {
    if (error instanceof RangeError) throw new TextFault('nested too deeply', positionAt(text, 0));
    throw error;
  }
}

class Converter {
  private readonly anchors = new Map<string, Converted | undefined>();
  private expansion = 0;

  constructor(private readonly text: string) {}

  convert(node: unknown): Converted {
    if (yaml().isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (!target)
        throw this.fault(
          `alias ${quote(node.source)} has no anchor, or stands inside its own`,
          node,
        );
      if ((this.expansion += target.size) > MAX_EXPANSION) {
        throw this.fault(`aliases expand to more than ${MAX_EXPANSION} values`, node);
      }
      return target;
    }
    const anchor = yaml().isNode(node) ? node.anchor : undefined;
    if (anchor) this.anchors.set(anchor, undefined);
    const converted = this.content(node);
    if (anchor) this.anchors.set(anchor, converted);
    return converted;
  }

  private content(node: unknown): Converted {
    let size = 1;
    const child = (part: unknown): unknown => {
      const converted = this.convert(part);
      size += converted.size;
      return converted.value;
    };
    if (yaml().isSeq(node)) return { value: node.items.map(child), size };
    if (!yaml().isMap(node)) return { value: yaml().isScalar(node) ? node.value : null, size };
    const object: JsonObject = {};
    for (const pair of node.items) {
      const converted = this.convert(pair.key).value;
      const key = keyText(pair.key) ?? scalarText(converted);
      if (key === undefined) throw this.fault('a key must be text', pair.key);
      if (Object.hasOwn(object, key)) throw this.fault(`duplicate key ${quote(key)}`, pair.key);
      setMember(object, key, child(pair.value));
    }
    return { value: object, size };
  }

  private fault(reason: string, node: unknown): TextFault {
    return new TextFault(reason, positionAt(this.text, startOf(node) ?? 0));
  }
}

/** A key is its text as written, so that `007` and `1.0` keep their digits. */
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
