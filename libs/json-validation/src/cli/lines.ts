import { isUtf8 } from 'node:buffer';
import { decode, detectEncoding } from '../base/text/decode.js';
import { TextFault } from '../base/text/text-document.js';

/** A line's text, or why its bytes are no text. */
export type Line = string | TextFault;

const LF = 10;
const CR = 13;

/** Splits a stream into lines, a batch at a time, whatever its encoding and its line ends. */
export async function* readLines(stream: AsyncIterable<Buffer>): AsyncGenerator<Line[]> {
  let pending: Buffer[] = [];
  for await (const chunk of asUtf8(stream)) {
    // A final CR may be the first half of a CRLF, so it waits for the next chunk.
    const lastLf = chunk.lastIndexOf(LF);
    const end = 1 + (lastLf >= 0 ? lastLf : chunk.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield split(Buffer.concat([...pending, chunk.subarray(0, end)])).slice(0, -1);
      pending = [];
    }
    pending.push(chunk.subarray(end));
  }
  yield split(Buffer.concat(pending));
}

function split(bytes: Buffer): Line[] {
  const breaks = bytes.includes(CR) ? /\r\n?|\n/ : '\n';
  if (isUtf8(bytes)) return bytes.toString().split(breaks);
  return bytes
    .toString('latin1')
    .split(breaks)
    .map((line) => {
      try {
        return decode(Buffer.from(line, 'latin1'), 'utf-8');
      } catch (error) {
        return error as TextFault;
      }
    });
}

async function* asUtf8(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let lines = 1;
  const convert = (bytes: Buffer, more: boolean): Buffer => {
    if (!decoder) return bytes;
    try {
      const text = decoder.decode(bytes, { stream: more });
      lines += text.split('\n').length - 1;
      return Buffer.from(text);
    } catch {
      throw new TextFault('from here on, bytes that are not UTF-16; save the text as UTF-8', {
        line: lines,
        column: 1,
      });
    }
  };
  for await (let chunk of stream) {
    if (head) {
      head = Buffer.concat([head, chunk]);
      if (head.length < 4) continue;
      const encoding = detectEncoding(head);
      if (encoding !== 'utf-8') decoder = new TextDecoder(encoding, { fatal: true });
      [chunk, head] = [head, undefined];
    }
    yield convert(chunk, true);
  }
  yield convert(head ?? Buffer.alloc(0), false);
}
