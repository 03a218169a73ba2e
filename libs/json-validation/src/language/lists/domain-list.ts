// Finds the host in a host name, an e-mail address or a URL. Where two programs could find different
// hosts in one text, it finds none, so that neither a deny list nor an allow list can be fooled.

import { SyntaxFault } from '../../base/issues/issue.js';
import { quote } from '../../base/json/quote.js';
import { CEL_COST, CHARACTER, LIST_COST, type Meter } from '../../base/runtime/costs.js';
import { parseAddress } from '../../base/text/ip-address.js';
import type { ListKind } from './list-kind.js';

const LONGEST_NAME = 253;
/** Before IDNA mapping, which drops some characters and joins others. */
const LONGEST_WRITTEN = 1000;

/** A browser takes a name whose last label is a number for an IPv4 address. */
const NAME = /^(?:[a-z\d_-]{1,63}\.)*(?!(?:\d+|0x[\da-f]*)$)[a-z\d_-]{1,63}$/;
/** No ASCII but that of a name, so that `URL` neither cuts the text nor decodes it. */
const MAPPABLE = /^[\w.\u0080-\uffff-]+$/;
/** Punycode of plain ASCII, which some programs decode to the plain name. */
const NEEDLESS_PUNYCODE = /(?:^|\.)xn--[^.]*-(?:\.|$)/;

/** Nearly every value is a name or an address like this, which needs no closer look. */
const PLAIN = /^(?:[\w.+-]{1,64}@)?(?:[a-z\d-]{1,63}\.){1,3}[a-z]{2,20}$/;
/** Without `/`, `?` and `#`, by which `//one.example/@other.example` would also be a URL. */
const EMAIL = /^(?:[^\s\p{Cc}"(),:;<>@[\\\]/?#]+|"(?:[^\p{Cc}"\\]|\\\P{Cc})*")@([^@]+)$/u;
/** No backslash before the path: a browser ends the host there, where other programs read on to an `@`. */
const WEB_URL =
  /^[hH][tT][tT][pP][sS]?:\/\/(?:[\w.~!$&'()*+,;=:%-]*@)?(\[[^\]]*\]|[^/?#:@]+)(?::\d*)?(?:[/?#]\P{Cc}*)?$/u;
/** Far more than any server takes, and little enough for the patterns' stack. */
const LONGEST_VALUE = 100_000;

const FREE: Meter = { charge: () => true };

/** In ASCII and lower case, and without a last dot. */
function hostName(written: string, meter: Meter): string | undefined {
  if (written.length > LONGEST_WRITTEN || !MAPPABLE.test(written)) return undefined;
  const mapped = /[\u0080-\uffff]|xn--/i.test(written)
    ? mappedByIdna(written, meter)
    : written.toLowerCase();
  const name = mapped?.endsWith('.') ? mapped.slice(0, -1) : mapped;
  return name && name.length <= LONGEST_NAME && NAME.test(name) ? name : undefined;
}

function mappedByIdna(written: string, meter: Meter): string | undefined {
  if (!meter.charge(CEL_COST.url + written.length ** 2 * CEL_COST.hostSquared)) return undefined;
  try {
    const { hostname } = new URL(`http://${written}`);
    return NEEDLESS_PUNYCODE.test(hostname) ? undefined : hostname;
  } catch {
    return undefined;
  }
}

/** Null for a URL whose host is an IP address, which lies under no domain. */
function hostOf(value: string, meter: Meter): string | null | undefined {
  if (PLAIN.test(value) && !value.includes('xn--')) return value.slice(value.indexOf('@') + 1);
  const cost = LIST_COST.host + value.length * CHARACTER.convert;
  if (value.length > LONGEST_VALUE || !meter.charge(cost)) return undefined;
  const text = value.trim();
  const inUrl = WEB_URL.exec(text)?.[1];
  if (inUrl === undefined) return hostName(EMAIL.exec(text)?.[1] ?? text, meter);
  const name = hostName(inUrl, meter);
  if (name !== undefined || !meter.charge(CEL_COST.ipv6)) return name;
  return parseAddress(/^\[(.*:.*)\]$/.exec(inUrl.slice(0, 64))?.[1] ?? inUrl) && null;
}

/** What to write in place of an entry that is no domain. */
function advice(text: string): string {
  const bare = hostName(text.replace(/^\*?[.@]/, ''), FREE);
  if (bare) return `; write ${quote(bare)}, which covers its subdomains too`;
  const host = hostOf(text, FREE);
  return host ? `; to list all of its domain, write ${quote(host)}` : ' such as `spam.example`';
}

export const DOMAIN: ListKind = {
  holds: 'string',
  noun: 'a host name, an email address or an http(s) URL',
  keyOf(text: string) {
    const name = hostName(text.trim(), FREE);
    if (!name) throw new SyntaxFault(`${quote(text)} is not a domain${advice(text.trim())}`);
    return name;
  },
  search: (counts) => ({
    has(value, evaluation) {
      if (typeof value !== 'string' || !evaluation.scan(value, CHARACTER.test)) return undefined;
      const host = hostOf(value, evaluation);
      if (!host) return host === null ? false : undefined;
      let start = 0;
      do {
        if (counts(host.slice(start), evaluation)) return true;
        start = host.indexOf('.', start) + 1;
      } while (start > 0);
      return false;
    },
  }),
};
