// Kubernetes' functions on URLs. The parser is the one behind `fetch` and browsers, so a rule sees the
// host that a request to the URL would reach.

import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { CelError, CelMap, LIMIT, Parsed, valueInMap } from '../values.js';
import { define, type CelFunction } from './define.js';
import { succeeds, TooLong } from './parsing.js';

type Parts = Readonly<Record<'scheme' | 'host' | 'hostname' | 'port' | 'path' | 'query', string>>;

const LONGEST = 8192;
const INVALID = new CelError("needs a URL such as 'https://example.com/a', or a path such as '/a'");
/** What a path is resolved against. No part of it is ever given out. */
const BASE = 'https://base.invalid';
/** The user, host and port as they are written, and the character after them. */
const AUTHORITY = /^(?:[^:/]*:)?[/\\]*([^/\\?#]*)(.?)/;

const HAS_USUAL_PORT = /^(?:https?|wss?|ftp):$/;

/** Drops what the parser ignores, so that the patterns here see what it sees. */
function cleaned(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start]! <= ' ') start++;
  while (end > start && text[end - 1]! <= ' ') end--;
  return text.slice(start, end).replace(/[\t\n\r]/g, '');
}

function parse(text: string): URL | undefined {
  try {
    return new URL(text, text.startsWith('/') ? BASE : undefined);
  } catch {
    return undefined;
  }
}

function readUrl(evaluation: EvaluationContext, given: string): Parsed<Parts> | CelError {
  if (given.length > LONGEST) return new TooLong(LONGEST);
  if (!evaluation.spend(CEL_COST.url + given.length * CEL_COST.parsedCharacter)) return LIMIT;
  const text = cleaned(given);
  // To a browser, `//a.example` and `/\a.example` name a host.
  const isPath = /^\/(?![/\\])/.test(text);
  const [, authority = '', next] = isPath ? [] : AUTHORITY.exec(text)!;
  if (!evaluation.spend(authority.length ** 2 * CEL_COST.hostSquared)) return LIMIT;
  const url = parse(text);
  if (!url) return INVALID;

  const { protocol, pathname, href, search: query } = url;
  if (isPath) {
    const parts = { scheme: '', host: '', hostname: '', port: '', path: pathname, query };
    // Without the dot, a path that has come to start with two slashes would be read as a host.
    return new Parsed(
      'URL',
      parts,
      (pathname.startsWith('//') ? '/.' : '') + href.slice(BASE.length),
    );
  }
  const { host } = url;
  const hasScheme = !text.startsWith('/');
  // The parser drops a scheme's usual port and adds a missing path, whereas Kubernetes does neither.
  const written = HAS_USUAL_PORT.test(protocol) && /:0*(\d{1,5})$/.exec(authority)?.[1];
  const hasPath =
    pathname === '/' && host ? next === '/' || next === '\\' : pathname.startsWith('/');
  const parts = {
    scheme: hasScheme ? protocol.slice(0, -1) : '',
    host,
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port || written || '',
    path: hasPath ? pathname : '',
    query,
  };
  return new Parsed('URL', parts, hasScheme ? href : href.slice(protocol.length));
}

function queryOf(evaluation: EvaluationContext, { value: { query } }: Parsed<Parts>): unknown {
  if (!evaluation.spend(CEL_COST.list + query.length * CEL_COST.parsedCharacter)) return LIMIT;
  const map = new CelMap();
  for (const [key, value] of new URLSearchParams(query)) {
    if (!evaluation.spend(CEL_COST.mapEntry)) return LIMIT;
    const earlier = valueInMap(map, key) as string[] | undefined;
    if (earlier) earlier.push(value);
    else map.add(key, [value]);
  }
  return map;
}

function part(name: string, description: string, key: keyof Parts): CelFunction {
  return define(
    `URL.${name}() -> string`,
    description,
    (_, { value }: Parsed<Parts>) => value[key],
  );
}

export const URLS = [
  define('url(string) -> URL', 'An absolute URL, or a path that starts with `/`.', readUrl),
  define('isURL(string) -> bool', 'Whether `url` takes the text.', succeeds(readUrl)),
  part('getScheme', "Such as `'https'`. A part that the URL lacks is `''`.", 'scheme'),
  part('getHost', "The host, with its port unless that is the scheme's usual one.", 'host'),
  part(
    'getHostname',
    'The host without its port, and without the brackets around IPv6.',
    'hostname',
  ),
  part('getPort', 'The port, if one is written.', 'port'),
  part('getEscapedPath', 'The path, percent-encoded, with `.` and `..` resolved.', 'path'),
  define(
    'URL.getQuery() -> map',
    'A map from each name in the query to the list of its values.',
    queryOf,
  ),
];
