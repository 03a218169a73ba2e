// CEL's network extension: IP addresses and ranges.

import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import {
  formatAddress,
  inRange,
  masked,
  parseAddress,
  parseRange,
  unmapped,
  type Address,
  type AddressRange,
} from '../../../../base/text/ip-address.js';
import { CelError, LIMIT, Parsed } from '../values.js';
import { define, withSamples, type CelFunction } from './define.js';
import { andThen, succeeds, type Reader } from './parsing.js';

function reader<Value>(parse: (text: string) => Value | undefined, needed: string): Reader<Value> {
  const invalid = new CelError(`needs ${needed}`);
  return (evaluation, text) => {
    const start = text.slice(0, 64);
    const isSix = start.includes(':');
    if (!evaluation.spend(isSix ? CEL_COST.ipv6 : CEL_COST.ipv4)) return LIMIT;
    // The extension refuses a mapped address with dots, though it takes the same one in hexadecimal.
    const isDottedMapped =
      isSix && start.includes('.') && parseAddress(start.split('/')[0]!)?.family === 4;
    return (isDottedMapped ? undefined : parse(text)) ?? invalid;
  };
}

const readAddress = reader(parseAddress, "an IP address such as '192.0.2.1' or '2001:db8::1'");
const readRange = reader(parseRange, "an address range such as '192.0.2.0/24'");

function affordsWriting({ family }: Address, evaluation: EvaluationContext): boolean {
  return evaluation.spend(family === 6 ? CEL_COST.ipv6 : CEL_COST.ipv4);
}

function toIp(address: Address, evaluation: EvaluationContext): unknown {
  return affordsWriting(address, evaluation)
    ? new Parsed('IP', address, formatAddress(address))
    : LIMIT;
}

function toCidr(range: AddressRange, evaluation: EvaluationContext): unknown {
  return affordsWriting(range, evaluation)
    ? new Parsed('CIDR', range, `${formatAddress(range)}/${range.prefix}`)
    : LIMIT;
}

const isUnspecified = ({ bits }: Address) => bits === 0n;
const isLoopback = ({ family, bits }: Address) =>
  family === 4 ? bits >> 24n === 127n : bits === 1n;
const isMulticast = ({ family, bits }: Address) =>
  family === 4 ? bits >> 28n === 0xen : bits >> 120n === 0xffn;
const isBroadcast = ({ family, bits }: Address) => family === 4 && bits === 0xffff_ffffn;
const isLinkLocalUnicast = ({ family, bits }: Address) =>
  family === 4 ? bits >> 16n === 0xa9fen : ((bits >> 112n) & 0xffc0n) === 0xfe80n;
const isLinkLocalMulticast = ({ family, bits }: Address) =>
  family === 4 ? bits >> 8n === 0xe0_0000n : ((bits >> 112n) & 0xff0fn) === 0xff02n;
const NOT_GLOBAL = [isUnspecified, isLoopback, isMulticast, isBroadcast, isLinkLocalUnicast];

function kind(name: string, description: string, test: (address: Address) => boolean): CelFunction {
  return define(`IP.${name}() -> bool`, description, (evaluation, { value }: Parsed<Address>) =>
    evaluation.spend(CEL_COST.inRange) ? test(value) : LIMIT,
  );
}

const ANY_RANGE = new Parsed('CIDR', { family: 4, bits: 0n, prefix: 0 }, '0.0.0.0/0');

function containing<Part>(
  declaration: string,
  description: string,
  read: Reader<Part>,
  test: (part: Part, range: AddressRange) => boolean,
): CelFunction {
  const run = (
    evaluation: EvaluationContext,
    range: Parsed<AddressRange>,
    given: string | Parsed<Part>,
  ) =>
    andThen(typeof given === 'string' ? read(evaluation, given) : given.value, (part) =>
      evaluation.spend(CEL_COST.inRange) ? test(part, range.value) : LIMIT,
    );
  return withSamples(define(declaration, description, run), ANY_RANGE);
}

export const NETWORK = [
  define('ip(string) -> IP', 'An IPv4 or IPv6 address.', (evaluation, text: string) =>
    andThen(readAddress(evaluation, text), (address) => toIp(address, evaluation)),
  ),
  define('isIP(string) -> bool', 'Whether `ip` takes the text.', succeeds(readAddress)),
  define(
    'ip.isCanonical(string) -> bool',
    'Whether the address is spelt as `string` would write it.',
    (evaluation, text: string) =>
      andThen(readAddress(evaluation, text), (address) =>
        affordsWriting(address, evaluation) ? formatAddress(address) === text : LIMIT,
      ),
  ),
  define('IP.family() -> int', '4 or 6.', (_, { value }: Parsed<Address>) => BigInt(value.family)),
  kind('isUnspecified', 'Whether it is `0.0.0.0` or `::`.', isUnspecified),
  kind('isLoopback', 'Whether it is in `127.0.0.0/8`, or is `::1`.', isLoopback),
  kind(
    'isLinkLocalUnicast',
    'Whether it is in `169.254.0.0/16` or `fe80::/10`.',
    isLinkLocalUnicast,
  ),
  kind(
    'isLinkLocalMulticast',
    'Whether it is in `224.0.0.0/24`, or is IPv6 multicast for one link.',
    isLinkLocalMulticast,
  ),
  kind(
    'isGlobalUnicast',
    'Whether it is none of those, nor multicast or broadcast. Private addresses count as global.',
    (address) => !NOT_GLOBAL.some((test) => test(address)),
  ),
  define(
    'cidr(string) -> CIDR',
    "A range of addresses, such as `'192.0.2.0/24'`.",
    (evaluation, text: string) =>
      andThen(readRange(evaluation, text), (range) => toCidr(range, evaluation)),
  ),
  define('isCIDR(string) -> bool', 'Whether `cidr` takes the text.', succeeds(readRange)),
  containing(
    'CIDR.containsIP(IP|string) -> bool',
    'Whether the address lies in it.',
    readAddress,
    inRange,
  ),
  containing(
    'CIDR.containsCIDR(CIDR|string) -> bool',
    'Whether all of that range lies in it.',
    readRange,
    (part, range) => part.prefix >= range.prefix && inRange(part, range),
  ),
  define(
    'CIDR.ip() -> IP',
    'The address before the slash.',
    (evaluation, { value }: Parsed<AddressRange>) => toIp(unmapped(value), evaluation),
  ),
  define(
    'CIDR.prefixLength() -> int',
    'The number after the slash.',
    (_, { value }: Parsed<AddressRange>) => BigInt(value.prefix),
  ),
  define(
    'CIDR.masked() -> CIDR',
    'The same range, written with its first address.',
    (evaluation, { value }: Parsed<AddressRange>) => toCidr(masked(value), evaluation),
  ),
];
