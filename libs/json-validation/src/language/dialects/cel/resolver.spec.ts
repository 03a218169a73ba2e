import { expect, it } from 'vitest';
import { Resolver } from './resolver.js';
import { visiting } from './visitor.js';

/** Writes an expression out with what each name means. */
function spelled(cel, variables = {}) {
  const resolver = new Resolver();
  const spell = visiting({
    global: ({ name }) => name,
    type: ({ type }) => `<${type.name}>`,
    variable: ({ holds }, source) => `${holds} of ${source}`,
    select: ({ parts, field }) => `(${spell(parts[0])}).${field}`,
    other: (node) => `${node.name ?? node.kind}(${node.parts.map(spell).join(', ')})`,
  });
  for (const [name, text] of Object.entries(variables)) spell(resolver.expression(text, name));
  return spell(resolver.expression(cel));
}

it.each([
  ['body.all(x, x)', 'all(body, element of body)'],
  ['body.all(k, v, [k, v])', 'all(body, list(key of body, member of body))'],
  ['body.optMap(x, x)', 'optMap(body, content of body)'],
  ['cel.bind(x, now, x)', 'cel.bind(now, value of now)'],
  ['self.all(x, x.all(x, x))', 'all(self, all(element of self, element of element of self))'],
  ['self.all(body, [body, .body])', 'all(self, list(element of self, body))'],
  ['[int, google.protobuf.Duration]', 'list(<int>, <google.protobuf.Duration>)'],
  ['math.abs(self)', 'math.abs(self)'],
  ['self.all(math, math.size())', 'all(self, size(element of self))'],
  ['variables.b', 'value of (value of context).x'],
  ['self.all(variables, variables.b)', 'all(self, (element of self).b)'],
  ['self.all(variables, .variables.a)', 'all(self, value of context)'],
])('resolves %s', (cel, meaning) => {
  expect(spelled(cel, { a: 'context', b: 'variables.a.x' })).toBe(meaning);
});
