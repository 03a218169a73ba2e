// Reads IP addresses and ranges strictly: no `127.1` or `198.051.100.1`, which programs read in different
// ways, and no zone such as `%en0`. IPv6 goes through `URL`, which browsers have too.

export interface Address {
  readonly family: 4 | 6;
  readonly bits: bigint;
}

/** Its `bits` are as written, so those beyond the prefix may be set. */
export interface AddressRange extends Address {
  readonly prefix: number;
}

export const WIDTH = { 4: 32, 6: 128 } as const;
/** Six groups, an IPv4 address and `/128`. */
const LONGEST = 49;
/** The length of the prefix under which IPv4 is mapped into IPv6. */
const MAPPED = WIDTH[6] - WIDTH[4];

/** An IPv4 address that is mapped into IPv6 counts as IPv4. */
export function parseAddress(text: string): Address | undefined {
  const address = asWritten(text);
  return address && unmapped(address);
}

/** `address/prefix`. A range of mapped addresses counts as IPv4. */
export function parseRange(text: string): AddressRange | undefined {
  const match = text.length <= LONGEST && /^([^/]+)\/(0|[1-9]\d*)$/.exec(text);
  const written = match && asWritten(match[1]!);
  if (!written) return undefined;
  const prefix = Number(match[2]);
  if (prefix > WIDTH[written.family]) return undefined;
  const { family, bits } = prefix >= MAPPED ? unmapped(written) : written;
  return { family, bits, prefix: family === written.family ? prefix : prefix - MAPPED };
}

function asWritten(text: string): Address | undefined {
  const four = parseIpv4(text);
  if (four !== undefined) return { family: 4, bits: BigInt(four) };
  const url = text.length <= LONGEST && /^[\da-f:.]+$/i.test(text) && `http://[${text}]`;
  if (!url || !URL.canParse(url)) return undefined;
  // It comes back as groups only, with at most one `::`.
  const [head = '', tail = ''] = new URL(url).hostname.slice(1, -1).split('::').map(hexDigitsOf);
  return { family: 6, bits: BigInt(`0x${head}${tail.padStart(32 - head.length, '0')}`) };
}

function hexDigitsOf(groups: string): string {
  return groups.split(':').reduce((digits, group) => digits + group.padStart(4, '0'), '');
}

/** Four decimal octets without leading zeros, as one number. A list reads one for every request. */
export function parseIpv4(text: string): number | undefined {
  let bits = 0;
  let at = 0;
  for (let octets = 1; ; octets++, at++) {
    const start = at;
    let octet = 0;
    for (; at < text.length && text[at] !== '.'; at++) {
      const digit = text.charCodeAt(at) - 48;
      if (digit < 0 || digit > 9 || (octet === 0 && at > start)) return undefined;
      if ((octet = octet * 10 + digit) > 255) return undefined;
    }
    if (at === start) return undefined;
    bits = bits * 256 + octet;
    if (octets === 4) return at === text.length ? bits : undefined;
  }
}

export function unmapped(address: Address): Address {
  return address.bits >> 32n === 0xffffn
    ? { family: 4, bits: BigInt.asUintN(32, address.bits) }
    : address;
}

/** The same range, written with its first address. */
export function masked({ family, bits, prefix }: AddressRange): AddressRange {
  const rest = BigInt(WIDTH[family] - prefix);
  return { family, bits: (bits >> rest) << rest, prefix };
}

export function inRange({ family, bits }: Address, range: AddressRange): boolean {
  const rest = BigInt(WIDTH[family] - range.prefix);
  return family === range.family && bits >> rest === range.bits >> rest;
}

/** The one spelling that RFC 5952 gives an address. */
export function formatAddress({ family, bits }: Address): string {
  if (family === 4) return [24, 16, 8, 0].map((shift) => (Number(bits) >>> shift) & 255).join('.');
  const groups = bits.toString(16).padStart(32, '0').match(/..../g)!;
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}
