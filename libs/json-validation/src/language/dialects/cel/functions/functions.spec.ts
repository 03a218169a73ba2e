import { describe, expect, it } from 'vitest';
import { celResult, celRule } from '../../../../../../../test/support/cel.js';
import { validatorOf } from '../../../../../../../test/support/rules.js';

const body = { n: 2, list: [3, 1.5, 2], long: 'a'.repeat(9000), id: Number('1234567890123456789') };
const rows = (text) => text.trim().split(/\n\s*/);

it.each(
  rows(`
  ip('::ffff:7f00:1').isLoopback() && ip('::ffff:7f00:1').family() == 4
  string(ip('2001:DB8:0:0:1:0:0:1')) == '2001:db8::1:0:0:1'
  !isIP('127.1') && !isIP('::ffff:1.2.3.4') && isIP('::1.2.3.4') && !isIP(body.long)
  isCIDR('10.0.0.1/8') && !isCIDR('10.0.0.1') && !isCIDR('::ffff:1.2.3.4/120')
  ip.isCanonical('2001:db8::1') && !ip.isCanonical('2001:db8:0::1')
  ip('febf::1').isLinkLocalUnicast() && !ip('fec0::1').isLinkLocalUnicast()
  ip('ff12::1').isLinkLocalMulticast() && !ip('ff05::1').isLinkLocalMulticast()
  ['0.0.0.0', '::1', '239.1.1.1', '169.254.0.1'].all(a, !ip(a).isGlobalUnicast())
  cidr('0.0.0.0/0').containsIP('255.255.255.255') && !cidr('::/0').containsIP('1.2.3.4')
  cidr('10.0.0.0/8').containsIP('::ffff:a00:1') && !cidr('10.0.0.0/8').containsCIDR('10.0.0.0/7')
  cidr('10.0.0.1/8') != cidr('10.0.0.0/8') && cidr('10.0.0.1/8').masked() == cidr('10.0.0.0/8')
  url('HTTPS://Bücher.example:8443/a b?x#y').getHost() == 'xn--bcher-kva.example:8443'
  url(r'https://bad.example\\@good.example/').getHostname() == 'bad.example'
  url(' ht\\ttps:bad.example').getHostname() == 'bad.example'
  url('http://0x7f.1/').getHostname() == '127.0.0.1'
  ['//bad.example', r'/\\bad.example', '/\\n/bad.example'].all(u, url(u).getHost() == 'bad.example')
  url('/a').getHost() == '' && url('/a').getScheme() == '' && url('//a.example').getScheme() == ''
  url('https://[::1]:80/').getHost() == '[::1]:80' && url('https://[::1]:80/').getHostname() == '::1'
  url('https://a.example:443').getPort() == '443' && url('https://a.example:443').getHost() == 'a.example'
  ['https://u:1@a.example', 'https://[::1]', r'x://a:1\\@b/'].all(u, url(u).getPort() == '')
  url('https://a.example?x').getEscapedPath() == '' && url('https://a.example/').getEscapedPath() == '/'
  url('/a/%2e%2e/b c').getEscapedPath() == '/b%20c' && url('mailto:a@b.example').getEscapedPath() == ''
  url('/?a=1&a=x+y&__proto__&c%20=%26').getQuery() == {'a': ['1', 'x y'], '__proto__': [''], 'c ': ['&']}
  url('/').getQuery() == {} && url('/.//a.example/') != url('//a.example/')
  ['', 'a.example', '../a', 'https://a:b:c/', 'https://'].all(u, !isURL(u))
  semver('1.2.3').major() == 1 && semver('1.2.3').minor() == 2 && semver('1.2.3').patch() == 3
  semver('1.0.0-rc.2').isLessThan(semver('1.0.0-rc.10')) && semver('1.0.0').isGreaterThan(semver('1.0.0-rc'))
  semver('2.0.0').compareTo(semver('10.0.0')) == -1 && semver('1.0.0+a').compareTo(semver('1.0.0+b')) == 0
  ['v1.2.3', ' 1.2.3', '1.2.3\\n', '1.2', '01.2.3', '1.2.3-01', '=1.2.3'].all(v, !isSemver(v))
  isSemver('9007199254740991.0.0-20270101120000123') && !isSemver('9007199254740992')
  semver('v01.00', true) == semver('1.0.0') && isSemver('1.2.03-a', true) && !isSemver('1.2-a', true)
  sets.contains([1, 2u, 3.0], [body.n, 3, 3]) && sets.contains([], []) && !sets.contains([1], ['1'])
  sets.intersects([[1], {'a': 2}], [0, {'a': 2.0}]) && !sets.intersects([1], []) && !sets.intersects([[1]], [[2]])
  sets.equivalent([1, 1, 2], [2, 1]) && !sets.equivalent([1, 2], [1]) && !sets.equivalent([1], [1, 2])
  sets.intersects([1234567890123456789], [body.id]) == (body.id in [1234567890123456789])
  [1, [2, [3]], []].flatten() == [1, 2, [3]] && [[[[1]]]].flatten(body.n) == [[1]] && [[1]].flatten(0) == [[1]]
  (body.list + [10]).sort() == [1.5, 2, 3, 10] && body.list[0] == 3 && ['b', 'B'].sort() == ['B', 'b'] && [].sort() == []
  body.list.slice(1, 3) == [1.5, 2] && body.list.slice(3, 3) == []
  body.list.indexOf(2) == 2 && [[1], [1]].indexOf([1]) == 0 && body.list.indexOf('2') == -1 && 'ab'.indexOf('b') == 1
  'ÀΣ I'.lower() == 'àς i' && 'straße'.upper() == 'STRASSE'
  date('2028-03-01').addDays(-body.n) == date('2028-02-28')
  date(timestamp('1969-12-31T23:59:59.9Z')) == date('1969-12-31')
  date(timestamp('2027-07-01T22:30:00Z'), 'Europe/Berlin') == date('2027-07-02')
  date(timestamp('2027-07-01T00:30:00Z'), '-01:00') == date('2027-06-30')
  ['::1'].all(ip, ip.startsWith(':') && ip(ip).isLoopback() && ip.isCanonical(ip))
  ['ab'].all(sets, sets.contains('a') && sets.contains([sets], ['ab']))
  ['/a'].all(url, url.size() == 2 && isURL(url)) && [{'IP': 1}].all(net, net.IP == 1)
  [{'a': 1}].all(variables, has(variables.a) && !has(variables.b))
`),
)('%s holds', (cel) => expect(celResult(cel, body)).toBe(true));

it.each(
  rows(`
  cidr('10.0.0.0/8').containsIP('10.1')
  isIP(body.n)
  url('a.example')
  isURL('https://a.example/' + body.long)
  isSemver('1.0.0-' + body.long)
  isSemver('9007199254740992.0.0')
  isSemver('v1.09007199254740992', true)
  semver('1.0.0').isLessThan('2.0.0')
  ip('::1').family
  sets.contains('ab', ['a'])
  [[1]].flatten(-1)
  [1, 'a'].sort()
  [[1]].sort()
  [1.0, 0.0 / 0.0].sort()
  [1].slice(0, 2)
  [1].slice(-1, 1)
  [1].slice(1, 0)
  now.addDays(0.5)
  now.addDays(1e300)
  date(now, 'BST')
  date('2027-01-01', 'UTC')
`),
)('%s is an error', (cel) => expect(celResult(`[${cel}] != []`, body)).toBe('error'));

describe.each([
  ['ip', 'net.IP', '2001:db8::1', '2001:DB8:0::1', '::1'],
  ['cidr', 'net.CIDR', '2001:db8::/32', '2001:DB8::/32', '2001:db8::/33'],
  ['url', 'kubernetes.URL', 'https://a.example/', 'HTTPS://A.example', 'https://a.example/b'],
  ['semver', 'kubernetes.Semver', '1.0.0+a', '1.0.0+b', '1.0.0-a'],
])('a value of %s', (name, type, text, same, other) => {
  const payload = { text, same, other };
  const [a, b, c] = ['text', 'same', 'other'].map((key) => `${name}(body.${key})`);

  it.each([
    `${a} == ${b} && ${a} != ${c} && ${a} != body.text && ${a} != {}`,
    `${a} in [${c}, ${b}] && !(${a} in [${c}, body.text])`,
    `[${a}, ${b}, ${c}, body.text].distinct().size() == 3`,
    `sets.contains([${a}], [${b}]) && !sets.intersects([${a}], [${c}])`,
    `type(${a}) == ${type} && type(${a}) != map && string(${a}) == body.text`,
  ])('has %s', (cel) => expect(celResult(cel, payload)).toBe(true));

  it.each([
    ['size([variables.plain, variables.key]) == 0', text],
    ['variables.plain != variables.key', '(hidden)'],
  ])('in %s is explained as %s', async (cel, shown) => {
    const variables = [
      { name: 'plain', expression: a },
      { name: 'key', expression: `${name}(body.token)` },
    ];
    const validator = validatorOf({ rules: [celRule(cel, { variables })] });
    const { ruleSets } = await validator.explain({ ...payload, token: same });
    expect(ruleSets[0].rules[0].children[0].value).toEqual({
      'variables.plain': shown,
      'variables.key': '(hidden)',
    });
  });
});

it.each([
  ["cidr('10.47.11.0/24').containsIP(body.secret)", '10.0.0.1'],
  ["cidr('10.47.11.0/24').containsCIDR(body.secret)", '10.0.0.0/8'],
  ["ip(body.secret) == ip('10.47.11.1')", '10.0.0.1'],
  ["url(body.secret).getHost() == '47.11.example'", 'https://a.example'],
  ["semver(body.secret).compareTo(semver('1.47.11')) == 0", '1.0.0'],
  ["sets.contains(['47.11'], body.secret)", ['a']],
  ["sets.intersects(body.secret, ['47.11'])", ['a']],
  ["sets.equivalent(['47.11'], body.secret.flatten().sort())", ['a']],
  ["['47.11'].indexOf(body.secret.lower()) >= 0", 'a'],
])('%s hides what the secret is compared with', async (cel, secret) => {
  const { violations, ruleSets } = await validatorOf({ rules: [celRule(cel)] }).explain({ secret });
  for (const text of [violations[0].message, ruleSets[0].rules[0].children[0].id]) {
    expect(text).toContain('(hidden)');
    expect(text).not.toContain('47.11');
  }
});

it('has a declared variable, without working it out', () => {
  const variables = [{ name: 'a', expression: 'body.missing' }];
  expect(
    validatorOf({ rules: [celRule('has(variables.a)', { variables })] }).checkSync({}).valid,
  ).toBe(true);
});

it.each(
  rows(`
  body.few.all(x, isIP('::' + x))
  body.few.all(x, !isCIDR(x))
  body.few.all(x, !isURL(x))
  body.few.all(x, !isSemver(x))
  isURL('https://' + body.host)
  sets.contains(body.many, body.many)
  !sets.intersects([[1]], body.many.slice(0, 400).map(x, [x]))
  [body.many].flatten() != []
  body.many.slice(0, 400).sort() != []
  body.many.slice(0, 6000) != []
  body.many.indexOf('') < 0
  body.text.lower() != ''
  body.text.upper() != ''
`),
)('%s pays for its work', (cel) => {
  const many = Array.from({ length: 6000 }, (_, i) => String(i));
  const payload = { many, few: many.slice(0, 200), host: 'é'.repeat(500), text: 'É'.repeat(6000) };
  const check = (limits) => validatorOf({ rules: [celRule(cel)] }, { limits }).checkSync(payload);
  expect(check({}).valid).toBe(true);
  expect(check({ maxVisits: 5000 }).violations[0].message).toContain('limits.maxVisits');
});

it('compares large sets of maps within the limits', () => {
  const list = Array.from({ length: 20_000 }, (_, id) => ({ id }));
  expect(celResult('sets.equivalent(body.a, body.b)', { a: list, b: list.toReversed() })).toBe(
    true,
  );
});
