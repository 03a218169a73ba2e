/**
 * JavaScript's own engine is many times faster than RE2, but it backtracks. It gets only patterns
 * for which backtracking is provably harmless: a row of character sets with counts, in which the
 * next character always tells whether a set repeats or the row moves on. Each character given back
 * then fails at once, so a match takes linear time.
 */

/** A bit for each ASCII character, and one for all the others together. */
type CharacterSet = bigint;
const NON_ASCII = 1n << 128n;
const EVERYTHING = (NON_ASCII << 1n) - 1n;

interface Piece {
  readonly set: CharacterSet;
  readonly min: number;
  readonly max: number;
}

const range = (from: string, to = from): CharacterSet =>
  (2n << BigInt(to.charCodeAt(0))) - (1n << BigInt(from.charCodeAt(0)));
const DIGIT = range('0', '9');
const CLASSES: Record<string, CharacterSet> = {
  d: DIGIT,
  w: DIGIT | range('a', 'z') | range('A', 'Z') | range('_'),
  s: range('\t', '\n') | range('\f', '\r') | range(' '),
};

const PUNCTUATION = String.raw`\\[!-/:-@[-^\x60{-~]`;
const ATOM = String.raw`\\[dws]|${PUNCTUATION}|\[\^?(?:\\[dws]|${PUNCTUATION}|[ -Z^-~])+\]|[\w !"#%&',\-./:;<=>@\x60~]`;
const PIECE = new RegExp(String.raw`(${ATOM})(?:([*+?])|\{(0|[1-9]\d?)(,(0|[1-9]\d?)?)?\})?`, 'y');

export interface LinearRegExp {
  readonly expression: RegExp;
  /** How many tries at a match can look at the same character. */
  readonly tries: number;
}

/** An equivalent native expression for RE2 source, if one can be proved linear. */
export function linearRegExp(source: string, whole: boolean): LinearRegExp | undefined {
  if (source.length > 200) return undefined;
  const pieces: Piece[] = [];
  let offset = source.startsWith('^') ? 1 : 0;
  const anchored = whole || offset === 1;
  while (offset < source.length && source.slice(offset) !== '$') {
    PIECE.lastIndex = offset;
    const match = PIECE.exec(source);
    const piece = match && readPiece(match);
    if (!piece) return undefined;
    pieces.push(piece);
    offset += match[0].length;
  }
  // Without an anchor every position is tried, so each try must be short.
  const length = pieces.reduce((sum, { min }) => sum + min, 0);
  const short = pieces.every(({ min, max }) => min === max) && length <= 64;
  if (!(anchored ? isDeterministic(pieces) : short)) return undefined;
  const end = whole || offset < source.length ? '$' : '';
  return {
    expression: new RegExp(`${anchored ? '^' : ''}${pieces.map(writePiece).join('')}${end}`),
    tries: anchored ? 1 : length,
  };
}

function readPiece([, atom, symbol, least, comma, most]: RegExpExecArray): Piece | undefined {
  const set = atom!.startsWith('[') ? readClass(atom!.slice(1, -1)) : readAtom(atom!);
  const min = symbol ? Number(symbol === '+') : Number(least ?? 1);
  const max = symbol ? (symbol === '?' ? 1 : Infinity) : comma ? Number(most ?? Infinity) : min;
  if (set === undefined || min > max) return undefined;
  // RE2 counts code points and JavaScript counts UTF-16 units; `*` and `+` cannot tell them apart.
  return set & NON_ASCII && (min > 1 || max !== Infinity) ? undefined : { set, min, max };
}

function readAtom(atom: string): CharacterSet {
  if (atom === '.') return EVERYTHING ^ range('\n');
  return atom.length === 2 ? (CLASSES[atom[1]!] ?? range(atom[1]!)) : range(atom);
}

function readClass(body: string): CharacterSet | undefined {
  const negated = body.startsWith('^');
  const members = body.slice(Number(negated));
  let set = 0n;
  for (const { 0: text, 1: from, 2: to, index } of members.matchAll(/([^\\-])-([^\\-])|\\?./g)) {
    if (from && to) {
      if (from > to) return undefined;
      set |= range(from, to);
    } else if (text === '-' && index !== members.length - 1) return undefined;
    else set |= text.length === 2 ? readAtom(text) : range(text);
  }
  if (set === 0n) return undefined;
  return negated ? EVERYTHING ^ set : set;
}

function isDeterministic(pieces: readonly Piece[]): boolean {
  let following = 0n;
  for (const { set, min, max } of pieces.toReversed()) {
    if (min !== max && set & following) return false;
    following = min === 0 ? following | set : set;
  }
  return true;
}

function writePiece({ set, min, max }: Piece): string {
  let members = set & NON_ASCII ? '\\x80-\\uffff' : '';
  for (let code = 0; code < 128; code++) {
    if ((set >> BigInt(code)) & 1n) members += `\\x${code.toString(16).padStart(2, '0')}`;
  }
  // The engine runs a spelled-out row faster than a counted loop.
  const required = `[${members}]`.repeat(min);
  return min === max ? required : `${required}[${members}]{0,${max === Infinity ? '' : max - min}}`;
}
