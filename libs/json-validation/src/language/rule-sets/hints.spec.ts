import { expect, it } from 'vitest';
import { celRule } from '../../../../../test/support/cel.js';
import { faultsOf, matcher, rule, validatorOf } from '../../../../../test/support/rules.js';
import { nearestName } from '../../base/issues/unknown-name.js';

const faultOf = (one, more = {}) =>
  faultsOf(() => validatorOf({ rules: [one], ...more }))[0].message;

it.each([
  ['cuont', 'count'],
  ['CREATED_AT', 'createdAt'],
  ['craetedAt', 'createdAt'],
  ['creatdat', 'createdAt'],
  ['createdBy', undefined],
  ['oldSelf', undefined],
  ['ip', undefined],
  ['', undefined],
])('the name nearest to %j is %s', (name, nearest) => {
  expect(nearestName(name, ['id', 'self', 'count', 'createdAt'])).toBe(nearest);
});

it.each([
  ["body.a.toLowerCase() == ''", /`toLowerCase`; write `lower\(\)`$/],
  ["body.a.includes('')", /`value in list`$/],
  ['self == oldSelf', /`oldSelf`; a request has no earlier value/],
  ['request.user', /`context.request`$/],
  ['Math.max(1, 2) > 0', /position 0: unknown name `Math`; write `math`/],
  ['abs(1) > 0', /did you mean `math.abs`\?$/],
  ["quantity('1').isInteger()", /position 0: .* quantities are not supported/],
  ["isIp('')", /did you mean `isIP`\?$/],
  ['body.a.frobnicate()', /unknown function `frobnicate`$/],
  ['body.a.constructor()', /unknown function `constructor`$/],
  ['has(variables.a)', /unknown variable `a`$/],
])('%s gets advice that holds, or none', (cel, message) => {
  expect(faultOf(celRule(cel))).toMatch(message);
});

it.each([
  ['field-gt-rule', /`field-gt-rule`$/],
  ['field-min-rule', /did you mean `field-range-rule` or `field-length-rule`\?$/],
  ['field-equal', /did you mean `field-equals-rule`\?$/],
  ['equals', /did you mean `field-equals-rule`\?$/],
])('so does the id %s', (id, message) => expect(faultOf({ id })).toMatch(message));

it("a rule's fields include those that every rule has, and a matcher's do not", () => {
  const exists = (more) => rule('exists', '$.a', more);
  expect(faultOf(exists({ reason: '' }))).toMatch(
    /`jsonPath`.*`id`, `message`, `messages`, `code`$/,
  );
  expect(faultOf(exists({ mesage: '' }))).toContain('did you mean `message`?');
  expect(faultOf(exists(), { matchers: [matcher('exists', '$.a', { message: 'a' })] })).toMatch(
    /`jsonPath`.*`id`$/,
  );
});
