// Names that people bring from JavaScript and Kubernetes, and what to write here. The nearest spelling
// would be wrong advice: `self` for `oldSelf` makes a rule compare a value with itself.

import { unknownName } from '../../../base/issues/unknown-name.js';
import { quote } from '../../../base/json/quote.js';

/** Each key lists the names that share its advice. */
function table(advice: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(advice).flatMap(([names, text]) =>
      names.split(' ').map((name) => [name, text] as const),
    ),
  );
}

const USUAL = {
  name: table({
    'object payload input data': 'the checked document is called `body` here',
    this: 'the checked value is called `self` here',
    'oldSelf oldObject':
      'a request has no earlier value; supply the stored one as a fact, and read it from `context`',
    'request req': 'write `context.request`',
    'headers query': 'read it from `context.request`',
    params: "a route's parameters are in `context.request.params`; supply a policy's in `context`",
    'user namespaceObject authorizer':
      'supply what the rule needs as a fact, and read it from `context`',
    undefined: 'to ask whether a field is there, write `has(body.name)`',
    Math: 'write `math`, as in `math.abs(x)` and `math.greatest(x, y)`',
    Date: 'the current time is `now`, and `timestamp(text)` and `date(text)` read one',
    Array: 'to ask for a list, write `type(x) == list`',
    Object:
      'macros go through the keys of a map, as in `body.all(k, v, test)`, and `size(body)` counts them',
    Number: 'convert with `double(x)` or `int(x)`; a whole number has `x % 1 == 0`',
  }),
  function: table({
    'toLowerCase toLocaleLowerCase toLower lowercase': 'write `lower()`',
    'toUpperCase toLocaleUpperCase toUpper uppercase': 'write `upper()`',
    includes: 'write `text.contains(part)`, or `value in list`',
    'length len count': 'write `size(x)`',
    isEmpty: 'write `size(x) == 0`',
    'some any': 'write `list.exists(x, test)`',
    'every forEach': 'write `list.all(x, test)`',
    find: 'write `list.filter(x, test).first()`, or `text.matches(pattern)` to test for a pattern',
    'test match search findAll RegExp': 'to test for a pattern, write `text.matches(pattern)`',
    reduce: 'for a total, write `list.map(x, value).sum()`',
    flat: 'write `flatten()`',
    flatMap: 'write `list.map(x, value).flatten()`',
    concat: 'join strings or lists with `+`',
    at: 'write `list[position]`, `list.last()` or `text.charAt(position)`',
    substr: 'write `substring(start, end)`',
    replaceAll: 'write `replace`, which replaces everywhere',
    toSorted: 'write `sort()`',
    isSorted: 'write `list == list.sort()`',
    keys: 'write `map.map(k, k)`',
    values: 'write `map.transformList(k, v, v)`',
    'hasOwnProperty containsKey': "write `has(map.field)`, or `'field' in map`",
    'toString String': 'write `string(x)`',
    parseInt: 'write `int(x)`',
    'parseFloat Number': 'write `double(x)`',
    typeof: 'write `type(x)`',
    Date: 'write `timestamp(text)` or `date(text)`',
    now: 'write `now`, without brackets',
    getDay: 'write `getDayOfWeek()`',
    getYear: 'write `getFullYear()`',
    getTime: 'compare timestamps as they are, or write `int(timestamp)` for the seconds since 1970',
    'quantity isQuantity': "Kubernetes' quantities are not supported; compare plain numbers",
    format: 'join strings with `+` and `string(x)`',
  }),
};

export function unknownInCel(
  kind: keyof typeof USUAL,
  name: string,
  known: readonly string[],
): string {
  // Such as `abs` for `math.abs`.
  const qualified = known.find((other) => other.endsWith(`.${name}`));
  const advice = USUAL[kind].get(name) ?? (qualified && `did you mean \`${qualified}\`?`);
  return advice ? `unknown ${kind} ${quote(name)}; ${advice}` : unknownName(kind, name, known);
}
