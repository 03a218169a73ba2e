import { expect, it } from 'vitest';
import { corpusOf } from '../support/body-corpus.js';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';

it('a misspelt field is found among many handlers, and a declared one never is', async () => {
  const { controllers, bodies } = corpusOf(120);
  const host = await startHost({}, { controllers });
  /** The share of these names that get `unknown-field`. */
  async function share(isScoped, isDeclared, kind) {
    const ruleSets = bodies
      .filter((body) => body.isDeclared === isDeclared)
      .map((body, index) => ({
        name: `${index}`,
        mode: 'audit',
        ignoreWarnings: ['other-handler'],
        scopes: isScoped ? [body.scope] : [],
        rules: body[kind].map((name) => rule('not-empty', `$.${name}`)),
      }));
    const { warnings } = (await host.admin('POST', '/lint', { ruleSets })).body;
    const found = warnings.filter(({ code }) => code === 'unknown-field').length;
    return found / ruleSets.flatMap(({ rules }) => rules).length;
  }
  for (const isScoped of [true, false]) {
    expect
      .soft(await share(isScoped, true, 'misspellings'))
      .toBeGreaterThan(isScoped ? 0.98 : 0.96);
    expect.soft(await share(isScoped, true, 'names')).toBe(0);
    // No shape has the names of a body that is not declared, so one may be taken for a slip.
    expect.soft(await share(isScoped, false, 'names')).toBeLessThan(0.03);
  }
});
