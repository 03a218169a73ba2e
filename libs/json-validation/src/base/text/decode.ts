// Turns the bytes of a file or a request into text.

import { finish, STRIDE, type Steps } from './steps.js';
import { faultAt, TextFault } from './text-document.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** By the byte-order mark, or else by the zero byte beside a first character in ASCII. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  const [first, second, third, fourth] = bytes;
  const marked = first === 0xff && second === 0xfe;
  if ((first === 0 && second === 0) || ((marked || second === 0) && third === 0 && fourth === 0)) {
    throw new TextFault('the text is UTF-32; save it as UTF-8', { line: 1, column: 1 });
  }
  if (marked || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Decodes UTF-8 or UTF-16 and drops a byte-order mark. A code page is never guessed. */
export function decode(bytes: Uint8Array, encoding = detectEncoding(bytes)): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw finish(encodingFault(bytes, encoding));
  }
}

export function* decodeInSteps(bytes: Uint8Array): Steps<string> {
  const encoding = detectEncoding(bytes);
  try {
    return yield* decodeParts(bytes, encoding, true);
  } catch {
    throw yield* encodingFault(bytes, encoding);
  }
}

function* decodeParts(bytes: Uint8Array, encoding: Encoding, fatal: boolean): Steps<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; start += STRIDE) {
    const end = start + STRIDE;
    parts.push(decoder.decode(bytes.subarray(start, end), { stream: end < bytes.length }));
    yield;
  }
  return parts.join('');
}

function* encodingFault(bytes: Uint8Array, encoding: Encoding): Steps<TextFault> {
  const text = yield* decodeParts(bytes, encoding, false);
  const reason = `bytes that are not ${encoding === 'utf-8' ? 'UTF-8' : 'UTF-16'}; save the text as UTF-8`;
  return yield* faultAt(text, text.indexOf('\ufffd'), reason);
}
