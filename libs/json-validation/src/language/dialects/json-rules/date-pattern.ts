// Parses as Java's lenient SimpleDateFormat does. The JavaScript date libraries refuse what it
// accepts (31 February, trailing text, any number of digits), so none of them can stand in.

import { SyntaxFault } from '../../../base/issues/issue.js';
import { utcDay } from '../../../base/json/instant.js';
import { quote } from '../../../base/json/quote.js';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const NUMERIC = 'yMdHhmsS';

type Letter = 'y' | 'M' | 'd' | 'H' | 'h' | 'a' | 'm' | 's' | 'S' | 'E' | 'Z';
type Parts = Partial<Record<Letter, number>>;
/** Reads one piece from the start of `text` into `parts`, and gives its length or -1. */
type Reader = (text: string, parts: Parts) => number;

/** Gives milliseconds since 1970, or undefined for text that does not fit. */
export function compileDatePattern(pattern: string): (text: string) => number | undefined {
  const tokens = [...pattern.matchAll(/''|'(?:''|[^'])*'|([a-zA-Z])\1*|[^]/g)];
  const isNumeric = (token = '') =>
    token !== '' && NUMERIC.includes(token[0]!) && !token.startsWith('MMM');
  const readers = tokens.map(({ 0: token, 1: letter, index }, i): Reader => {
    const fault = (reason: string) =>
      new SyntaxFault(`invalid date pattern at position ${index}: ${reason}`);
    if (token === "'") throw fault('a quote is not closed');
    if (!letter) {
      const literal =
        token === "''"
          ? "'"
          : token.startsWith("'")
            ? token.slice(1, -1).replaceAll("''", "'")
            : token;
      return (text) => (text.startsWith(literal) ? literal.length : -1);
    }
    // Two-digit years are read by a window around today, so a verdict would change with the date.
    if (token === 'y' || token === 'yy') throw fault('a year needs `yyyy`');
    if (isNumeric(token))
      return digits(letter as Letter, isNumeric(tokens[i + 1]?.[0]) ? token.length : undefined);
    if (letter === 'M') return names('M', MONTHS, 1);
    if (letter === 'E') return names('E', WEEKDAYS, 0);
    if (letter === 'a') return names('a', ['am', 'pm'], 0);
    if (letter === 'Z')
      return zone(/^[ \t]*(?:(?:GMT)([+-])(\d\d?):(\d\d)|([+-])(\d\d)(\d\d)|GMT|UTC)/i);
    if (token === 'XXX') return zone(/^[ \t]*(?:Z|([+-])(\d\d):(\d\d))/);
    if (token === 'XX') return zone(/^[ \t]*(?:Z|([+-])(\d\d)(\d\d))/);
    if (token === 'X') return zone(/^[ \t]*(?:Z|([+-])(\d\d))/);
    throw fault(`${quote(token)} is not supported`);
  });

  return (text) => {
    const parts: Parts = {};
    let offset = 0;
    for (const read of readers) {
      const length = read(text.slice(offset, offset + pattern.length + 100), parts);
      if (length < 0) return undefined;
      offset += length;
    }
    return offset === 0 ? undefined : assemble(parts);
  };
}

function digits(letter: Letter, width: number | undefined): Reader {
  return (text, parts) => {
    const match = /^[ \t]*-?\d+/.exec(text.slice(0, width));
    if (match) parts[letter] = Number(match[0]);
    return match?.[0].length ?? -1;
  };
}

function names(letter: Letter, known: readonly string[], first: number): Reader {
  return (text, parts) => {
    const lower = text.toLowerCase();
    const index = known.findIndex((name) => lower.startsWith(name.slice(0, 3)));
    if (index < 0) return -1;
    parts[letter] = first + index;
    return lower.startsWith(known[index]!) ? known[index]!.length : 3;
  };
}

function zone(form: RegExp): Reader {
  return (text, parts) => {
    const match = form.exec(text);
    const [sign, hours = '0', minutes = '0'] = match?.slice(1).filter(Boolean) ?? [];
    if (!match || Number(hours) > 23 || Number(minutes) > 59) return -1;
    parts.Z = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
    return match[0].length;
  };
}

function assemble({
  y = 1970,
  M = 1,
  d,
  E,
  H,
  h = 0,
  a = 0,
  m = 0,
  s = 0,
  S = 0,
  Z = 0,
}: Parts): number {
  // A weekday counts only where there is no day: it then means the month's first such day.
  const day = d ?? (E === undefined ? 1 : 1 + ((E - utcDay(y, M, 1).getUTCDay() + 7) % 7));
  const hour = H ?? (h === 12 ? 0 : h) + a * 12;
  return utcDay(y, M, day).getTime() + ((hour * 60 + m - Z) * 60 + s) * 1000 + S;
}
