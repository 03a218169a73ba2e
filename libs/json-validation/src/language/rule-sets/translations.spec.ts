import { Ajv } from 'ajv';
import { fieldRange, RuleSetBuilder, RuleSetValidator } from 'nestjs-json-validation/core';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { componentOf, faultsOf, rule, validatorOf } from '../../../../../test/support/rules.js';
import { ruleSetSchema } from './json-schema.js';

const messages = { de: 'de', 'de-CH': 'de-CH', 'pt-BR': 'pt-BR', fr: 'fr', 'zh-Hant': 'zh-Hant' };
const required = (more) => rule('exists', '$.a', more);
const said = (rules, language, payload = {}, options = {}) =>
  validatorOf({ rules }, options)
    .checkSync(payload, { language })
    .violations.map(({ message }) => message);
const fitsSchema = (ruleSet, options?) =>
  new Ajv().validate(ruleSetSchema(new RuleSetValidator(options).engine.registry), {
    name: 'test',
    ...ruleSet,
  });

describe('messages', () => {
  it.each([
    ['de', 'de'],
    ['de-AT', 'de'],
    ['DE-ch', 'de-CH'],
    ['pt-br', 'pt-BR'],
    ['zh-Hant-TW', 'zh-Hant'],
    ['it, fr;q=0.5', 'fr'],
    ['de;q=0.3, fr ; Q=0.9', 'fr'],
    ['fr,,de', 'fr'],
    ['de-AT, fr;q=0.9', 'de'],
    ['de-AT, de;q=0, fr;q=0.1', 'fr'],
    ['fr;q=0.5, *;q=0.1', 'fr'],
    ...[undefined, '', 'pt', 'it', 'de;q=0', '*', '*, de;q=0.5', 'constructor', '__proto__']
      .concat('de;q=2', 'de;q=x', 'de_DE', 'de-', 'de, {path}', 'de,'.repeat(5000))
      .map((language) => [language, 'default']),
  ])('%# chooses by the language', (language, message) => {
    expect(said([required({ message: 'default', messages })], language)).toEqual([message]);
  });

  it('falls back to the built-in text, and forgets the language of the check before', () => {
    const validator = validatorOf({ rules: [required({ messages })] });
    expect(validator.checkSync({ a: 1 }, { language: 'de' }).valid).toBe(true);
    expect(validator.checkSync({}).violations[0].message).toBe(said([required({})], 'de')[0]);
    expect(() => validator.checkSync({}, { language: ['de'] })).toThrow('language');
  });

  it('fills the braces, and keeps secrets and the context out', () => {
    const more = { max: 3, messages: { de: '{path}: {value} > {max} {messages}' } };
    const rules = ['$.n', '$.pin', '$context.n'].map((path) => rule('range', path, more));
    const options = { language: 'de', context: { n: 7 } };
    const { violations } = validatorOf({ rules }).checkSync({ n: 5, pin: 1234 }, options);
    expect(violations.map(({ message }) => message)).toEqual([
      '$.n: 5 > 3 {messages}',
      '$.pin: (hidden) > 3 {messages}',
      '$context.n: (hidden) > 3 {messages}',
    ]);
  });

  it("gives a group's to the children that have no words of their own", () => {
    const group = {
      id: 'all-of-rule',
      message: 'group',
      messages: { de: 'Gruppe {path}', fr: 'groupe' },
      rules: [required({}), required({ message: 'own' }), required({ messages: { de: 'eigen' } })],
    };
    expect(said([group], 'de')).toEqual(['Gruppe $.a', 'own', 'eigen']);
    expect(said([group], 'fr')).toEqual(['groupe', 'own', 'groupe']);
    expect(said([group], 'it')).toEqual(['group', 'own', 'group']);
    const either = { id: 'any-of-rule', rules: [required({ messages: { de: 'eigen' } })] };
    expect(said([either], 'de')[0]).toContain('eigen');
  });

  it("goes before the rule's own messageExpression, but a group's does not", () => {
    const cel = { id: 'cel-rule', cel: 'false', messageExpression: "'worked out'" };
    const rules = [
      { ...cel, messages },
      { id: 'all-of-rule', messages, rules: [cel] },
    ];
    expect(said(rules, 'de')).toEqual(['de', 'worked out']);
    expect(said(rules, 'it')).toEqual(['worked out', 'worked out']);
  });

  it('words an explanation, an exception and what is audited', async () => {
    const rules = [required({ messages })];
    const validator = validatorOf([{ rules }, { name: 'audited', mode: 'audit', rules }]);
    expect(await validator.explain({}, { language: 'fr' })).toMatchObject({
      violations: [{ message: 'fr' }],
      audited: [{ message: 'fr' }],
      ruleSets: [{ rules: [{ message: 'fr' }] }, {}],
    });
    await expect(validator.validate({}, { language: 'de' })).rejects.toThrow(/^de$/);
  });

  it.each([
    ['Hallo', '', 'must be an object with a text for each language'],
    [['de'], '', 'must be an object'],
    [{ de_DE: 'x' }, '/de_DE', 'is not a language tag'],
    [{ german: 'x' }, '/german', 'is not a language tag'],
    [{ de: '' }, '/de', 'must be a string that is not empty'],
    [{ de: 1 }, '/de', 'must be a string'],
  ])('refuses %j on load and in the JSON Schema', (messages, pointer, message) => {
    const ruleSet = { rules: [required({ messages })] };
    expect(faultsOf(() => validatorOf(ruleSet))).toEqual([
      { pointer: `/rules/0/messages${pointer}`, message: expect.stringContaining(message) },
    ]);
    expect(fitsSchema(ruleSet)).toBe(false);
  });

  it('refuses one language twice, and messages on a matcher', () => {
    const matchers = [{ id: 'field-exists-matcher', jsonPath: '$.a', messages }];
    const rules = [required({ messages: { de: 'a', DE: 'b' } })];
    expect(faultsOf(() => validatorOf({ matchers, rules })).map(({ pointer }) => pointer)).toEqual([
      '/matchers/0/messages',
      '/rules/0/messages/DE',
    ]);
  });

  it.each([
    ['declares them', z.object({ messages: z.array(z.string()) }), ['a'], true, false],
    [
      'declares a map',
      z.object({ messages: z.record(z.string(), z.string()) }),
      messages,
      true,
      false,
    ],
    ['has no definition', undefined, 5, true, false],
    ['takes any field', z.looseObject({}), { tooShort: 'a', de: 'de' }, true, false],
    ['takes any field', z.looseObject({}), messages, true, true],
    ['takes other fields', z.strictObject({}), messages, false, true],
  ])("on a host's component that %s", (_, definition, given, isGiven, isUsed) => {
    const seen = [];
    const component = componentOf('own-rule', (fields) => !seen.push(fields.messages), definition);
    const options = { components: [component] };
    const rules = [{ id: 'own-rule', message: 'default', messages: given }];
    expect(said(rules, 'de', {}, options)).toEqual([isUsed ? 'de' : 'default']);
    expect(seen).toEqual([isGiven ? given : undefined]);
    expect(fitsSchema({ rules }, options)).toBe(true);
  });
});

describe('status', () => {
  it.each([399, 500, 422.5, '422', null])('refuses %j', (status) => {
    expect(faultsOf(() => validatorOf({ status, rules: [] }))).toEqual([
      { pointer: '/status', message: 'must be a whole number from 400 to 499' },
    ]);
    expect(fitsSchema({ status, rules: [] })).toBe(false);
  });

  it('comes from the builder, and is on the exception', async () => {
    const ruleSet = new RuleSetBuilder('Few')
      .status(409)
      .validates(fieldRange('$.n', { max: 3, messages }))
      .build();
    expect(fitsSchema(ruleSet)).toBe(true);
    await expect(validatorOf(ruleSet).validate({ n: 4 }, { language: 'de' })).rejects.toMatchObject(
      { status: 409, message: 'de' },
    );
  });
});
