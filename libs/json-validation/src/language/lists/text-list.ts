// Text that looks the same to a reader is the same entry.

import { SyntaxFault } from '../../base/issues/issue.js';
import { CHARACTER, LIST_COST } from '../../base/runtime/costs.js';
import { foldCase } from '../../base/text/fold-case.js';
import type { ListKind } from './list-kind.js';

const PRINTABLE_ASCII = /^[ -~]*$/;
/** What takes no room or has no ink, but for white space. U+2800 is the blank of Braille. */
const INVISIBLE = /(?![\t-\r])[\p{Default_Ignorable_Code_Point}\p{Cf}\p{Cc}\u2800]/gu;
/** Normalising never joins more UTF-16 units than this into one. */
const MOST_JOINED = 8;

const visible = (text: string) => text.replace(INVISIBLE, '').trim();

/** Accents are taken apart first, since a letter may have another case only without them. */
const folded = (text: string) =>
  foldCase(text.normalize('NFKD')).toLowerCase().normalize('NFKC').trim();

export const TEXT: ListKind = {
  holds: 'string',
  noun: 'a string',
  keyOf(text: string) {
    const key = PRINTABLE_ASCII.test(text) ? text.trim().toLowerCase() : folded(visible(text));
    if (key === '') throw new SyntaxFault('is blank');
    return key;
  },
  search(counts) {
    let longest = 0;
    return {
      note: (key) => void (longest = Math.max(longest, (key as string).length)),
      has(value, evaluation) {
        if (typeof value !== 'string' || !evaluation.scan(value, CHARACTER.test)) return undefined;
        if (PRINTABLE_ASCII.test(value)) return counts(value.trim().toLowerCase(), evaluation);
        if (!evaluation.scan(value, LIST_COST.unusualCharacter)) return undefined;
        const text = visible(value);
        if (text.length > longest * MOST_JOINED) return false;
        const cost = LIST_COST.normalise + text.length ** 2 * LIST_COST.textSquared;
        return evaluation.charge(cost) ? counts(folded(text), evaluation) : undefined;
      },
    };
  },
};
