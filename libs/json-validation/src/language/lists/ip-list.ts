// An entry's key is the bits of its prefix with a 1 before them, which tells the prefix's length. An
// address is looked up once for each length that is in use. So ranges may overlap and expire one by
// one, and a change needs no sorting.

import { SyntaxFault } from '../../base/issues/issue.js';
import { quote } from '../../base/json/quote.js';
import { CEL_COST, LIST_COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import {
  formatAddress,
  masked,
  parseAddress,
  parseIpv4,
  parseRange,
  WIDTH,
} from '../../base/text/ip-address.js';
import type { Counts, ListKey, ListKind, Search } from './list-kind.js';

const POWERS = Array.from({ length: WIDTH[4] + 1 }, (_, exponent) => 2 ** exponent);
/** IPv4 ranges of at least this prefix length are noted by the block of that length they lie in. */
const BLOCK = 16;

const keyOfFour = (bits: number, prefix: number) =>
  prefix === 0 ? 1 : POWERS[prefix]! + (bits >>> (WIDTH[4] - prefix));

/** Text, because the engine hashes a bigint by its last 64 bits only. */
const keyOfSix = (bits: bigint, prefix: number) =>
  (-((bits | (1n << 128n)) >> BigInt(WIDTH[6] - prefix))).toString(16);

class RangeSearch implements Search {
  /** A bit for each IPv4 prefix length in use: of those below BLOCK, and of the others in each block. */
  private wide = 0;
  private readonly narrow = new Map<number, number>();
  private readonly lengthsOfSix = new Set<number>();

  constructor(private readonly counts: Counts) {}

  note(key: ListKey): void {
    if (typeof key === 'string') {
      const firstDigit = parseInt(key[1]!, 16);
      this.lengthsOfSix.add((key.length - 2) * 4 + 31 - Math.clz32(firstDigit));
      return;
    }
    const prefix = key >= POWERS[32]! ? 32 : 31 - Math.clz32(key);
    if (prefix < BLOCK) this.wide |= 1 << prefix;
    else {
      const block = (key - POWERS[prefix]!) >>> (prefix - BLOCK);
      this.narrow.set(block, (this.narrow.get(block) ?? 0) | (1 << (prefix - BLOCK)));
    }
  }

  has(value: unknown, evaluation: EvaluationContext): boolean | undefined {
    if (typeof value !== 'string') return undefined;
    const four = parseIpv4(value);
    if (four !== undefined) return this.hasFour(four, evaluation);
    const address = evaluation.charge(CEL_COST.ipv6) ? parseAddress(value) : undefined;
    if (!address) return undefined;
    if (address.family === 4) return this.hasFour(Number(address.bits), evaluation);
    if (!evaluation.charge(this.lengthsOfSix.size * LIST_COST.ipv6Prefix)) return undefined;
    for (const prefix of this.lengthsOfSix)
      if (this.counts(keyOfSix(address.bits, prefix), evaluation)) return true;
    return false;
  }

  private hasFour(bits: number, evaluation: EvaluationContext): boolean {
    const narrow = this.narrow.get(bits >>> (WIDTH[4] - BLOCK)) ?? 0;
    return (
      this.hasAt(narrow, BLOCK, bits, evaluation) || this.hasAt(this.wide, 0, bits, evaluation)
    );
  }

  /** The lowest bit of `lengths` stands for the prefix length `first`. */
  private hasAt(
    lengths: number,
    first: number,
    bits: number,
    evaluation: EvaluationContext,
  ): boolean {
    for (let rest = lengths; rest !== 0; rest &= rest - 1) {
      const prefix = first + 31 - Math.clz32(rest & -rest);
      if (this.counts(keyOfFour(bits, prefix), evaluation)) return true;
    }
    return false;
  }
}

export const IP: ListKind = {
  holds: 'string',
  noun: 'an IP address',
  keyOf(text: string) {
    const address = parseAddress(text);
    const range = address ? { ...address, prefix: WIDTH[address.family] } : parseRange(text);
    if (!range)
      throw new SyntaxFault(
        `${quote(text)} is not an IP address, or a range such as \`192.0.2.0/24\``,
      );
    const { family, bits, prefix } = masked(range);
    // `203.0.113.7/2` is more likely a slip than a wish for a quarter of all addresses.
    if (bits !== range.bits) {
      const whole = `${formatAddress({ family, bits })}/${prefix}`;
      throw new SyntaxFault(
        `${quote(text)} does not start its range; write ${quote(whole)}, or the address alone`,
      );
    }
    return family === 4 ? keyOfFour(Number(bits), prefix) : keyOfSix(bits, prefix);
  },
  search: (counts) => new RangeSearch(counts),
};
