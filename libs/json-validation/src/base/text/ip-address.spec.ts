import fc from 'fast-check';
import ipaddr from 'ipaddr.js';
import { BlockList, isIP } from 'node:net';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { formatAddress, inRange, masked, parseAddress, parseRange } from './ip-address.js';

it.each([
  '127.1',
  '0x7f.1',
  '198.051.100.1',
  '3405803783',
  'fe80::1%en0',
  ' 1.2.3.4',
  '1.2.3.4\n',
  '[::1]',
  '::ffff:01.2.3.4',
  '1.2.3.4/32',
  '',
])('%j is no address', (text) => expect(parseAddress(text)).toBeUndefined());

it.each([
  '1.2.3.4',
  '1.2.3.4/33',
  '::/129',
  '1.2.3.4/08',
  '1.2.3.4/+8',
  '1.2.3.4/8/8',
  '1.2.3.4/8\n',
  '10/8',
])('%j is no range', (text) => expect(parseRange(text)).toBeUndefined());

it.each([
  ['::FFFF:192.0.2.1', '192.0.2.1'],
  ['0:0:0:0:0:ffff:c000:201', '192.0.2.1'],
  ['::192.0.2.1', '::c000:201'],
  ['64:ff9b::255.0.2.1', '64:ff9b::ff00:201'],
  ['1:2:3:4:5:6:7::', '1:2:3:4:5:6:7:0'],
  ['::2:3:4:5:6:7:8', '0:2:3:4:5:6:7:8'],
])('%s is %s', (text, canonical) => expect(formatAddress(parseAddress(text))).toBe(canonical));

it('a range of mapped addresses is one of IPv4', () => {
  expect(parseRange('::ffff:192.0.2.0/120')).toEqual(parseRange('192.0.2.0/24'));
  expect(masked(parseRange('::ffff:0:0/80'))).toEqual(parseRange('::/80'));
});

it('takes the addresses that Node takes', () => {
  const part = fc.constantFrom(
    '',
    '0',
    '1',
    '01',
    'fF',
    '255',
    '256',
    '12345',
    '1.2.3.4',
    '1.2.3.04',
  );
  const joined = fc.tuple(
    fc.array(part, { maxLength: 9, size: 'max' }),
    fc.constantFrom(':', ':', '.'),
  );
  fc.assert(
    fc.property(
      fc.oneof(
        fc.ipV4(),
        fc.ipV6(),
        joined.map(([parts, by]) => parts.join(by)),
      ),
      (text) => {
        expect(parseAddress(text) !== undefined).toBe(isIP(text) !== 0);
      },
    ),
    runs(10_000),
  );
});

it('IPv6 is read and written as ipaddr.js does it', () => {
  fc.assert(
    fc.property(fc.ipV6(), (text) => {
      const address = parseAddress(text);
      // It takes `::1.2.3.4` for a mapped address.
      fc.pre(address.family === 6 && !/^::\d+\./.test(text));
      const theirs = ipaddr.IPv6.parse(text);
      expect(address.bits).toBe(BigInt(`0x${Buffer.from(theirs.toByteArray()).toString('hex')}`));
      expect(formatAddress(address)).toBe(theirs.toRFC5952String());
    }),
    runs(2000),
  );
});

it("ranges hold what Node's own do", () => {
  fc.assert(
    fc.property(fc.oneof(fc.ipV4(), fc.ipV6()), fc.nat(128), fc.nat(127), (text, length, bit) => {
      const start = parseAddress(text);
      const [family, width] = [`ipv${start.family}`, start.family === 4 ? 32 : 128];
      const near = { ...start, bits: start.bits ^ (1n << BigInt(bit % width)) };
      const theirs = new BlockList();
      theirs.addSubnet(formatAddress(start), length % (width + 1), family);
      const ours = parseRange(`${formatAddress(start)}/${length % (width + 1)}`);
      expect(inRange(near, ours)).toBe(theirs.check(formatAddress(near), family));
    }),
    runs(1000),
  );
});
