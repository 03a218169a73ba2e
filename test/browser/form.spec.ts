import { Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsIn, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { JsonMatcher, JsonRule, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { open, useBrowser } from './browser.js';

useBrowser();

const Order = z.object({
  total: z.number(),
  country: z.enum(['DE', 'FR', 'US']),
  zip: z.string().describe('The postcode'),
  express: z.boolean(),
  approvedBy: z.string().nullish(),
  buyer: z.object({ email: z.email(), limit: z.number() }),
  tags: z.array(z.string()),
  items: z.array(z.object({ sku: z.string(), quantity: z.int() })),
});

@Controller()
class Orders {
  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'], schema: Order })
  create() {}
}

/** Opens a stored rule set in the form. */
async function openForm(ruleSet, { providers = [], width = 1360 } = {}) {
  const host = await startHost({}, { controllers: [Orders], providers });
  expect(
    (await host.admin('POST', '', [{ name: 'Orders', mode: 'audit', ...ruleSet }])).status,
  ).toBeLessThan(300);
  const { page, editor, click, write, shot } = await open(host, {
    path: '/jsonvalidation/ui#/rule-sets/Orders',
    width,
  });
  const form = page.getByRole('tabpanel', { name: 'Form' });
  await form.waitFor();
  // The JSON editor draws only what is in view, so its text is copied out.
  const text = async () => {
    await click('JSON');
    await editor.press('ControlOrMeta+a');
    const copied = await editor.evaluate((element) => {
      const clipboardData = new DataTransfer();
      element.dispatchEvent(new ClipboardEvent('copy', { clipboardData, bubbles: true }));
      return clipboardData.getData('text/plain');
    });
    await click('Form');
    return copied;
  };
  return {
    host,
    page,
    form,
    shot,
    text,
    row: (name) => form.getByRole('group', { name, exact: true }),
    write: async (json) => {
      await write(json);
      await click('Form');
    },
    /** What the form has made, which the server must be able to load. */
    draft: async () => {
      const draft = JSON.parse(await text());
      expect((await host.admin('POST', '/lint', { ruleSets: [draft] })).body).toHaveProperty(
        'warnings',
      );
      return draft;
    },
  };
}

const check = (row, label) => row.getByLabel('Check').first().selectOption({ label });
const box = (row, label) => row.getByLabel(label, { exact: true }).first();
const press = (row, name) => row.getByRole('button', { name, exact: true }).first().click();
const offered = (row) =>
  row.getByRole('listbox').getByRole('option').locator('span').allInnerTexts();

/** A string is typed, `{ choose }` is chosen, and true is ticked. */
async function enter(row, controls) {
  for (const [label, input] of Object.entries(controls)) {
    const control = box(row, label);
    if (input === true) await control.check();
    else if (input.choose) await control.selectOption({ label: input.choose });
    else {
      await control.fill(input);
      await control.blur();
    }
  }
}

describe('the built-in components', () => {
  const compare = (operator, more) => ['field-compare', { operator, ...more }];
  const day = { as: 'date', value: '2030-01-31' };
  // The words, what is entered, and the condition that must come of it.
  const SENTENCES = [
    ['must be', { Field: 'zip', Value: '10115' }, 'field-equals', { value: '10115' }],
    ['must be', { Field: 'other', Value: '01067' }, 'field-equals', { value: '01067' }],
    ['must be', { Field: 'other', Value: '-5' }, 'field-equals', { value: -5 }],
    ['must be', { Field: 'express', Value: { choose: 'false' } }, 'field-equals', { value: false }],
    [
      'must not be',
      { Field: 'zip', 'Compare with': { choose: 'null' } },
      'field-not-equals',
      { value: null },
    ],
    [
      'must be one of',
      { Field: 'zip', Values: '01067, 10115, "a, b"' },
      'field-in',
      { values: ['01067', '10115', 'a, b'] },
    ],
    [
      'must not be one of',
      { Field: 'total', Values: '1, 2.5' },
      'field-not-in',
      { values: [1, 2.5] },
    ],
    ['must not be empty', { Field: 'buyer.email' }, 'field-not-empty', {}],
    ['must be present', { Field: 'zip' }, 'field-exists', {}],
    ['must be missing', { Field: 'zip' }, 'field-absent', {}],
    [
      'must be of type',
      { Field: 'total', Type: { choose: 'whole number' } },
      'field-type',
      { type: 'integer' },
    ],
    ['must be over', { Field: 'total', Value: '1000' }, ...compare('>', { value: 1000 })],
    ['must be at least', { Field: 'total', Value: '.5' }, ...compare('>=', { value: 0.5 })],
    [
      'must be at most',
      { Field: 'total', 'Compare with': { choose: 'another field' }, 'Other field': 'buyer.limit' },
      ...compare('<=', { valuePath: '$.buyer.limit' }),
    ],
    ['must be before the moment', { Field: 'at', Value: day.value }, ...compare('<', day)],
    [
      'must be in the range',
      { Field: 'total', Minimum: '1', Maximum: '9' },
      'field-range',
      { min: 1, max: 9 },
    ],
    ['must contain', { Field: 'tags', Value: '7' }, 'field-contains', { value: '7' }],
    ['must have a length', { Field: 'zip', Maximum: '5' }, 'field-length', { max: 5 }],
    [
      'must be a valid',
      { Field: 'buyer.email', Format: { choose: 'email address' } },
      'field-format',
      { format: 'email' },
    ],
    [
      'must match the pattern',
      { Field: 'zip', Pattern: '^\\d+$' },
      'field-matches',
      { pattern: '^\\d+$' },
    ],
    ['must have no repeats', { Field: 'items[*].sku' }, 'field-unique', {}],
    [
      'this json-rules rule must hold',
      { Expression: '{"type":"exists","path":"$.zip"}' },
      'expression',
      { expression: { type: 'exists', path: '$.zip' } },
    ],
    [
      'this JSON-Filter must match',
      { Filter: '{"ne":{"field":"$.zip","value":"1"}}' },
      'filter',
      { filter: { ne: { field: '$.zip', value: '1' } } },
    ],
  ];

  it('are each written by choosing words and typing values', async () => {
    const { form, row, draft } = await openForm({ rules: [] });
    for (const [i, [words, controls]] of SENTENCES.entries()) {
      await press(form, 'Add rule');
      await check(row(`Rule ${i + 1}`), words);
      await enter(row(`Rule ${i + 1}`), controls);
    }
    expect((await draft()).rules).toEqual(
      SENTENCES.map(([, { Field }, name, settings]) => ({
        id: `${name}-rule`,
        ...(Field && { jsonPath: `$.${Field}` }),
        ...settings,
      })),
    );
  });

  it('take options, and keep what was typed while the words change', async () => {
    const { row, draft } = await openForm({
      rules: [{ id: 'field-equals-rule', jsonPath: '$.country', value: 'DE' }],
    });
    const rule = row('Rule 1');
    await press(rule, 'Options');
    await enter(rule, {
      Message: 'No {path}',
      Code: '7',
      'May be missing': true,
      'May be null': true,
    });
    for (const words of ['must be after', 'all of these must be true', 'must be', 'must be one of'])
      await check(rule, words);
    await box(rule, 'Values').click();
    expect(await offered(rule)).toEqual(['FR', 'US']);
    await rule.getByRole('option', { name: 'US', exact: true }).click();
    expect((await draft()).rules).toEqual([
      {
        id: 'field-in-rule',
        jsonPath: '$.country',
        values: ['DE', 'US'],
        message: 'No {path}',
        code: '7',
        optional: true,
        nullable: true,
      },
    ]);
  });
});

it('never leaves a half-made or mistyped condition unremarked', async () => {
  const { form, row, draft, shot } = await openForm({ rules: [] });
  await press(form, 'Add condition');
  await press(form, 'Add rule');
  await press(form, 'Add group of conditions');
  await row('Rule 1').getByText('Choose a field.').waitFor();
  await row('Condition 1').getByText('Enter a value.').waitFor();
  await shot('form-new');
  await enter(row('Condition 1'), { Value: '10115', Field: 'zip' });
  await press(form, 'Change to text');
  await enter(row('Rule 1'), { Field: 'approvedBy' });
  expect((await draft()).matchers[0].value).toBe('10115');
  // An empty group is never true, so the rule set would never apply.
  await row('Condition 2')
    .getByText(/^Warning/)
    .waitFor();
});

it('nests groups and lists, and offers the fields of an item inside a list', async () => {
  const { page, form, row, draft } = await openForm({ rules: [] });
  await press(form, 'Add rule');
  await check(row('Rule 1'), 'must have only items where');
  await box(row('Rule 1'), 'Field').click();
  expect(await offered(form)).toEqual(['tags', 'items']);
  await form.getByRole('option', { name: /^items/ }).click();
  await press(form, 'Add group of rules to Rule 1');
  await press(form, 'Add rule to Rule 1, rule 1');

  // The new row has the focus, and the keyboard does the rest.
  await page.keyboard.press('ArrowDown');
  expect((await offered(form)).slice(0, 4)).toEqual(['@', 'sku', 'quantity', '$.total']);
  await page.keyboard.type('quan');
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await check(row('Rule 1, rule 1, rule 1'), 'is under');
  await box(row('Rule 1, rule 1, rule 1'), 'Value').pressSequentially('1.50');

  await press(row('Rule 1'), 'Options');
  await press(form, 'Add condition to Rule 1');
  await enter(row('Rule 1, condition 1'), { Field: 'sku', Value: '42' });
  const small = { id: 'field-compare-rule', jsonPath: '@.quantity', operator: '<', value: 1.5 };
  expect((await draft()).rules).toEqual([
    {
      id: 'each-rule',
      jsonPath: '$.items',
      matchers: [{ id: 'field-equals-matcher', jsonPath: '@.sku', value: '42' }],
      rules: [{ id: 'any-of-rule', rules: [small] }],
    },
  ]);
});

it('keeps the conditions of a group that changes its kind', async () => {
  const matchers = [{ id: 'field-exists-matcher', jsonPath: '@.sku' }];
  const { row, draft } = await openForm({
    matchers: [{ id: 'any-of-matcher', matchers }],
    rules: [],
  });
  for (const [words, name] of [
    ['none of these is true', 'none-of'],
    ['all of these are true', 'all-of'],
  ]) {
    await check(row('Condition 1'), words);
    expect((await draft()).matchers).toEqual([{ id: `${name}-matcher`, matchers }]);
  }
  await check(row('Condition 1'), 'has an item where');
  await enter(row('Condition 1'), { Field: 'items' });
  expect((await draft()).matchers).toEqual([{ id: 'some-matcher', jsonPath: '$.items', matchers }]);
});

it('takes a pasted column, and saves a value that is still being typed', async () => {
  const { host, page, form } = await openForm({
    rules: [{ id: 'field-not-in-rule', jsonPath: '$.zip', values: ['1'] }],
  });
  await box(form, 'Values').evaluate((element) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', '01067\r\n2, 3\r\n');
    element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  });
  await box(form, 'Values').pressSequentially('4');
  await page.keyboard.press('ControlOrMeta+s');
  await page.getByText('Saved as revision 2').waitFor();
  expect((await host.admin('GET', '')).body[0].rules[0].values).toEqual([
    '1',
    '01067',
    '2, 3',
    '4',
  ]);
});

it('reorders and removes by keyboard', async () => {
  const rules = ['a', 'b', 'c'].map((name) => ({ id: 'field-exists-rule', jsonPath: `$.${name}` }));
  const { page, row, draft } = await openForm({ rules });
  await box(row('Rule 1'), 'Move down').focus();
  await page.keyboard.press('Enter');
  await page.keyboard.press('Enter');
  await box(row('Rule 1'), 'Remove').press('Enter');
  expect((await draft()).rules).toEqual([rules[2], rules[0]]);
});

it('makes a form for custom components, from zod and from a class', async () => {
  @JsonRule({
    id: 'risk-score-rule',
    description: 'The <b>risk</b> is low',
    definition: z.object({
      jsonPath: z.string(),
      level: z.enum(['low', 'high']).describe('How strict to be'),
      strict: z.boolean().default(true),
      codes: z.array(z.string()),
      limits: z.array(z.object({ currency: z.string(), amount: z.number() })),
      source: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('list'), listName: z.string() }),
        z.object({ kind: z.literal('model'), threshold: z.number() }),
      ]),
    }),
  })
  class RiskScore {
    apply() {}
  }
  class Hours {
    @IsInt() from: number;
  }
  class OpenDefinition {
    @IsIn(['weekday', 'weekend']) days: string;
    @IsString() zone: string;
    @IsOptional() @ValidateNested() @Type(() => Hours) hours?: Hours;
  }
  @JsonMatcher({ id: 'shop-open-matcher', description: 'Open', definition: OpenDefinition })
  class ShopOpen {
    matches() {
      return true;
    }
  }

  const { form, row, draft, shot } = await openForm(
    { rules: [] },
    { providers: [RiskScore, ShopOpen] },
  );
  await press(form, 'Add condition');
  await check(row('Condition 1'), 'passes “shop open”');
  await press(form, 'Add Hours');
  await enter(row('Condition 1'), { Days: { choose: 'weekend' }, Zone: '01', From: '9' });
  await press(form, 'Add rule');
  await check(row('Rule 1'), 'must pass “risk score”');
  await form.getByText('The <b>risk</b> is low').waitFor();
  await press(form, 'Add to Limits');
  await enter(row('Rule 1'), {
    Field: 'total',
    Level: { choose: 'high' },
    Strict: { choose: 'false' },
    Codes: '1, 02',
    Currency: 'EUR',
    Amount: '5',
    Kind: { choose: 'model' },
    Threshold: '0.9',
  });
  await shot('form-custom');
  expect(await draft()).toMatchObject({
    matchers: [{ id: 'shop-open-matcher', days: 'weekend', zone: '01', hours: { from: 9 } }],
    rules: [
      {
        id: 'risk-score-rule',
        jsonPath: '$.total',
        level: 'high',
        strict: false,
        codes: ['1', '02'],
        limits: [{ currency: 'EUR', amount: 5 }],
        source: { kind: 'model', threshold: 0.9 },
      },
    ],
  });
});

it('completes fields, variables and functions in CEL', async () => {
  const variables = [{ name: 'ceiling', expression: '5' }];
  const { page, form, draft, shot } = await openForm({
    rules: [{ id: 'cel-rule', cel: 'true', variables }],
  });
  await box(form, 'Formula').press('ControlOrMeta+a');
  for (const [typed, name] of [
    ['bo', 'body'],
    ['.it', 'items'],
    ['.al', 'all(x, test)'],
    ['i, i.s', 'sku'],
    ['.sta', 'startsWith'],
    ["'A') && i.q", 'quantity'],
    [' < math.gr', 'greatest'],
    ['1, variables.', 'ceiling'],
  ]) {
    await page.keyboard.type(typed);
    const option = page.locator('.cm-tooltip-autocomplete li').filter({ hasText: name }).first();
    await option.waitFor();
    if (name === 'startsWith') await shot('form-cel');
    await option.click();
  }
  await page.keyboard.type('))');
  expect((await draft()).rules[0].cel).toBe(
    "body.items.all(i, i.sku.startsWith('A') && i.quantity < math.greatest(1, variables.ceiling))",
  );
});

it('completes the functions on sets and addresses in CEL', async () => {
  const { page, form, draft } = await openForm({ rules: [{ id: 'cel-rule', cel: 'true' }] });
  await box(form, 'Formula').press('ControlOrMeta+a');
  for (const [typed, name] of [
    ['sets.int', 'intersects'],
    ['[], []) || ip.', 'isCanonical'],
    ["'::') || cid", 'cidr'],
    ["'::/0').mas", 'masked'],
  ]) {
    await page.keyboard.type(typed);
    await page.locator('.cm-tooltip-autocomplete li').filter({ hasText: name }).first().click();
  }
  expect((await draft()).rules[0].cel).toBe(
    "sets.intersects([], []) || ip.isCanonical('::') || cidr('::/0').masked()",
  );
});

describe('between the form and JSON', () => {
  const TEXT = `{"rules" : [
      { "value": 1.10, "jsonPath": "total",   "id": "field-equals-rule", "colour": [1e3] },
      {"id":"field-in-rule","jsonPath":"/id","values":[9007199254740993,"\\u0041",{"a":1}]},
      { "id": "gone-rule", "2": 1, "1": 2, "__proto__": "<img src=x>" },
      { "id": "filter-rule", "filter": {"==": ["/a", 1.0]} }, 7
    ], "$schema": "./s.json", "name": "Odd", "extra": 0.10,
  "tests": [{ "payload": { "id": 9007199254740993 }, "expect": "fail" }] }`;

  it('an edit changes only its own place', async () => {
    const { page, form, row, text, write, shot } = await openForm({ rules: [] });
    await write(TEXT);
    await row('Rule 2').getByText('9007199254740993').first().waitFor();
    expect(await box(row('Rule 1'), 'Value').inputValue()).toBe('1.10');
    await shot('form-odd');
    expect(await text()).toBe(TEXT);

    await box(row('Rule 1'), 'Value').fill('');
    await page.keyboard.type('2.50');
    await enter(row('Rule 2'), { Values: '9007199254740995' });
    await enter(row('Rule 4'), { Filter: '{"==": [' });
    await form.getByText('This is not valid JSON').waitFor();
    expect(await text()).toBe(
      TEXT.replace('1.10', '2.50').replace('{"a":1}', '{"a":1}, 9007199254740995'),
    );
  });

  it('text that does not parse is left alone', async () => {
    const { page, text, write } = await openForm({ rules: [] });
    await write('{ "rules": [ }');
    await page.getByText('The form cannot show this rule set').waitFor();
    expect(await text()).toBe('{ "rules": [ }');
  });
});

it('opens a table, a date and a window, and loses nothing of them', async () => {
  const ruleSet = parse(`
    activeFrom: 2027-12-24T00:00:00+01:00
    rules:
      - { id: field-date-rule, jsonPath: $.born, operator: <=, value: today, plus: { years: -18 } }
      - id: table-rule
        when: [{ jsonPath: $.country }, { jsonPath: $.zip }]
        then: [{ jsonPath: $.total, operator: <= }]
        rows: [[DE, '01067', 500], [[FR, US], null, 300]]
  `);
  const { form, row, draft, shot } = await openForm(ruleSet);
  await row('Rule 2').getByRole('button', { name: 'Options' }).first().click();
  await shot('form-table');
  await enter(form, { Description: 'Changed' });
  expect(await draft()).toEqual({
    name: 'Orders',
    mode: 'audit',
    description: 'Changed',
    ...ruleSet,
  });
});

it('edits where a rule set applies, and its other settings', async () => {
  const { form, draft } = await openForm({ rules: [] });
  await enter(form, { Description: 'Too large' });
  await box(form, 'Scopes').click();
  await form.getByRole('option', { name: 'orders' }).click();
  await form.getByText('More settings').click();
  await enter(form, {
    'If a custom check breaks': { choose: 'let the request through' },
    'Warnings to ignore': 'case-gap',
  });
  expect(await draft()).toMatchObject({
    description: 'Too large',
    scopes: ['orders'],
    onError: 'allow',
    ignoreWarnings: ['case-gap'],
  });
});

it('shows faults and warnings at their conditions', async () => {
  const { row } = await openForm({
    scopes: ['orders'],
    rules: [
      { id: 'field-matches-rule', jsonPath: '$.zip', pattern: 'a' },
      { id: 'field-exists-rule', jsonPath: '$.total' },
    ],
  });
  await enter(row('Rule 2'), { Field: 'totl' });
  await row('Rule 2')
    .getByText(/^Warning.*did you mean/i)
    .waitFor();
  await enter(row('Rule 1'), { Pattern: '(' });
  await row('Rule 1')
    .getByText(/^Fault Pattern:/)
    .waitFor();
  expect(await box(row('Rule 1'), 'Pattern').getAttribute('aria-invalid')).toBe('true');
});

it('draws only a page of 1,000 rules and of 5,000 values', async () => {
  const values = Array.from({ length: 5000 }, (_, i) => `v${i}`);
  const rules = Array.from({ length: 1000 }, (_, i) => ({
    id: 'field-exists-rule',
    jsonPath: `$.f${i}`,
  }));
  const { form, row, draft } = await openForm({
    matchers: [{ id: 'field-in-matcher', jsonPath: '$.zip', values }],
    rules,
  });
  expect(await form.getByLabel('Check', { exact: true }).count()).toBe(21);
  expect(await form.getByLabel(/^Remove v/).count()).toBe(30);
  await enter(form, {
    'Find in the list': 'v1234',
    'Page of rules': { choose: '981 to 1000 of 1000' },
  });
  await press(form, 'Remove v1234');
  await box(row('Rule 1000'), 'Field').press('End');
  await box(row('Rule 1000'), 'Field').pressSequentially('x');
  const after = await draft();
  expect(after.matchers[0].values).toEqual(values.toSpliced(1234, 1));
  expect(after.rules).toEqual(rules.with(999, { ...rules[999], jsonPath: '$.f999x' }));
});

it.each([1360, 390])('labels every control and fits a screen of %i pixels', async (width) => {
  const { page, form, row, shot } = await openForm(
    {
      description: 'A large order from abroad needs an approver',
      scopes: ['orders'],
      matchers: [
        { id: 'field-compare-matcher', jsonPath: '$.total', operator: '>', value: 1000 },
        { id: 'field-in-matcher', jsonPath: '$.country', values: ['FR', 'US'], ignoreCase: true },
      ],
      rules: [
        { id: 'field-not-empty-rule', jsonPath: '$.aprovedBy', message: 'Ask finance first' },
        {
          id: 'each-rule',
          jsonPath: '$.items',
          rules: [
            { id: 'field-range-rule', jsonPath: '@.quantity', min: 1, max: 20 },
            { id: 'field-matches-rule', jsonPath: '@.sku', pattern: '^[A-Z]+-\\d+$' },
          ],
        },
        { id: 'cel-rule', cel: "size(body.items) <= 50 || body.country == 'US'" },
      ],
    },
    { width },
  );
  await form
    .getByText(/^Warning/)
    .first()
    .waitFor();
  if (width > 390) await shot('form');
  await press(row('Rule 1'), 'Options');
  await box(row('Condition 2'), 'Field').click();

  expect(await form.ariaSnapshot()).not.toMatch(
    /- (?:combobox|textbox|searchbox|checkbox|button)(?! ")/,
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  expect(await form.evaluate((element) => element.scrollWidth - element.clientWidth)).toBe(0);
});
