// Turns the bytes of a file or a request into text.

import { positionAt, TextFault } from './text-document.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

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
    const text = new TextDecoder(encoding).decode(bytes);
    const reason = `bytes that are not ${encoding === 'utf-8' ? 'UTF-8' : 'UTF-16'}; save the text as UTF-8`;
    throw new TextFault(reason, positionAt(text, text.indexOf('\ufffd')));
  }
}
