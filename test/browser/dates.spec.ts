// Date checks, the days on which a rule set is active, and trying it on another day.
import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { requiring, rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';

useBrowser();

@Controller()
class Orders {
  @Post('orders')
  @ValidateJsonContent({
    schema: z.object({ birthDate: z.iso.date(), delivery: z.string(), placed: z.string() }),
  })
  create(@Body() _order: unknown) {}
}

async function openRuleSet(ruleSet, timezoneId = 'UTC') {
  const host = await startHost({ activity: { payloads: true } }, { controllers: [Orders] });
  await host.admin('POST', '', { name: 'Orders', rules: [], ...ruleSet });
  const ui = await open(host, { path: '/jsonvalidation/ui#/rule-sets/Orders', timezoneId });
  const group = (name) => ui.page.getByRole('group', { name, exact: true });
  const send = (order) => host.send('POST', '/orders', order);
  return {
    ...ui,
    host,
    send,
    group,
    box: (label, within = ui.page) =>
      within.getByLabel(label, { exact: true }).filter({ visible: true }),
    addRule: async (number, field, check) => {
      await ui.click('Add rule');
      const row = group(`Rule ${number}`);
      await row.getByLabel('Field', { exact: true }).fill(field);
      await row.getByLabel('Check').selectOption({ label: check });
      return row;
    },
    save: async () => {
      await ui.click('Save');
      await ui.see('Saved as revision');
      return (await host.admin('GET', '/rule-sets/Orders')).body;
    },
    statuses: (orders) => Promise.all(orders.map(async (order) => (await send(order)).status)),
  };
}

const chosen = (select) => select.locator('option:checked').innerText();

function fromToday(years, days) {
  const now = new Date();
  const [year, month] = [now.getUTCFullYear() + years, now.getUTCMonth()];
  const last = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return new Date(Date.UTC(year, month, Math.min(now.getUTCDate(), last) + days))
    .toISOString()
    .slice(0, 10);
}

it('takes all of 2 January for “on or before 2 January”, in the chosen zone', async () => {
  const { addRule, box, save, statuses } = await openRuleSet({});
  const row = await addRule(1, 'delivery', 'must be on or before');
  await box('Date', row).fill('2030-01-02');
  await box('Time zone', row).selectOption('Europe/Berlin');
  await save();
  const times = ['09:00:00Z', '22:59:59Z', '23:00:00Z'];
  expect(await statuses(times.map((time) => ({ delivery: `2030-01-02T${time}` })))).toEqual([
    201, 201, 403,
  ]);
});

it('requires a buyer of 18 and a delivery within 30 days, with no formula', async () => {
  const { page, addRule, group, box, click, see, save, shot, statuses } = await openRuleSet({});
  const age = await addRule(1, 'birthDate', 'must be at least … years ago');
  await box('Number of years', age).fill('1,8');
  await click('Save');
  await see(/Not saved.*whole number/);
  await box('Number of years', age).fill('18');
  const delivery = await addRule(2, 'placed', 'must be within the next … days');
  await box('Field', delivery).fill('delivery');
  await box('Number of days', delivery).fill('30');
  await save();
  await page.reload();
  expect(await chosen(group('Rule 2').getByLabel('Check'))).toBe('must be within the next … days');
  await shot('date-spans');

  const good = { birthDate: fromToday(-18, 0), delivery: fromToday(0, 30) };
  const changes = [
    {},
    { delivery: fromToday(0, 0) },
    { birthDate: fromToday(-18, 1) },
    { delivery: fromToday(0, 31) },
    { delivery: fromToday(0, -1) },
  ];
  expect(await statuses(changes.map((change) => ({ ...good, ...change })))).toEqual([
    201, 201, 403, 403, 403,
  ]);
});

it('undoes an invalid count or half a date, and not the edit before it', async () => {
  const { page, click, see, box, addRule, save } = await openRuleSet({});
  await box('Active from').fill('2026-12-24');
  await addRule(1, 'birthDate', 'must be at least … years ago');
  await box('Number of years').fill('1,5');
  await click('Undo');
  await eventually(() => box('Number of years').inputValue()).toBe('18');
  for (const [label, key] of [
    ['Active until', '1'],
    ['Active from', 'Backspace'],
  ]) {
    await box(label).press(key);
    await see('Finish this date');
    await click('Undo');
    await page.getByText('Finish this date').waitFor({ state: 'detached' });
  }
  const { activeFrom, activeUntil, rules } = await save();
  expect(Date.parse(activeFrom)).toBe(Date.UTC(2026, 11, 24));
  expect([activeUntil, rules[0].plus]).toEqual([undefined, { years: -18 }]);
});

it('counts from today or from another field, and spells a ready-made check out', async () => {
  const { addRule, box, save, shot, statuses } = await openRuleSet({});
  const age = await addRule(1, 'birthDate', 'must be on or before');
  await box('Compare with', age).selectOption({ label: 'today' });
  await age.getByRole('button', { name: 'plus or minus…' }).click();
  await box('Plus or minus', age).selectOption({ label: 'minus' });
  await box('Unit', age).selectOption('years');
  await box('Number of years', age).fill('18');
  const delivery = await addRule(2, 'delivery', 'must be within the next … days');
  await delivery.getByLabel('Check').selectOption({ label: 'must be after' });
  await box('Compare with', delivery).selectOption({ label: 'another field' });
  await box('Other field', delivery).fill('placed');
  await box('Number of days', delivery).fill('2');
  await shot('date-sentences');
  expect((await save()).rules).toEqual([
    rule('date', '$.birthDate', { operator: '<=', value: 'today', plus: { years: -18 } }),
    rule('date', '$.delivery', { operator: '>', valuePath: '$.placed', plus: { days: 2 } }),
  ]);
  const order = { birthDate: '1990-01-01', placed: '2030-01-01T23:00:00Z' };
  expect(
    await statuses(['2030-01-04', '2030-01-03'].map((day) => ({ ...order, delivery: day }))),
  ).toEqual([201, 403]);
});

it('opens a comparison of instants, and a group that is nearly a span, as what they are', async () => {
  const today = (jsonPath, operator, more?) =>
    rule('date', jsonPath, { operator, value: 'today', ...more });
  const rules = [
    rule('compare', '$.delivery', { operator: '<=', as: 'date', value: '2030-01-02' }),
    {
      id: 'all-of-rule',
      rules: [today('$.placed', '>='), today('$.delivery', '<=', { plus: { days: 30 } })],
    },
  ];
  const { group, box, see, save } = await openRuleSet({ rules });
  expect(await chosen(group('Rule 1').getByLabel('Check'))).toBe('must be at or before the moment');
  await see('A date without a time means 00:00 UTC');
  expect(await chosen(group('Rule 2').getByLabel('Check').first())).toBe(
    'all of these must be true',
  );
  await box('Description').fill('Changed');
  expect((await save()).rules).toEqual(rules);
});

it('holds from 24 December to 2 January, and is tried on a chosen day', async () => {
  const { page, host, box, click, see, row, save, shot, statuses } = await openRuleSet(
    requiring('Orders', 'delivery'),
    'Europe/Berlin',
  );
  expect(await statuses([{}])).toEqual([403]);
  await box('Active from').fill('2090-12-24');
  await box('Active until').pressSequentially('01');
  await click('Save');
  await see(/Not saved.*Finish this date/);
  await box('Active until').fill('2091-01-02');
  expect(await chosen(box('Time zone of the active days'))).toBe('Europe/Berlin');

  const tryOn = async (day, time, words) => {
    await box('Payload').fill('{}');
    await box('Try on').fill(day);
    await box('Time').fill(time);
    await click('Try');
    await see(words);
  };
  await tryOn('2090-12-23', '23:59', /not active yet, so it is skipped/);
  await tryOn('2091-01-03', '00:00', /no longer active, so it is skipped/);
  await tryOn('2091-01-02', '23:59', 'this payload is refused');
  await click('Keep as a test');
  expect(await save()).toMatchObject({
    activeFrom: '2090-12-24T00:00:00+01:00',
    activeUntil: '2091-01-03T00:00:00+01:00',
    tests: [{ payload: {}, now: '2091-01-02T23:59:00+01:00', expect: 'fail' }],
  });
  await see('The saved rule set is not active yet');
  await shot('window');
  expect(await statuses([{}])).toEqual([201]);

  await click('Tests (1)');
  expect(await box('Runs on').inputValue()).toBe('2091-01-02');
  await box('Runs on').fill('2091-01-03');
  await page.getByLabel('Expected outcome').selectOption({ label: 'Must be skipped' });
  await shot('test-clock');
  expect((await save()).tests).toEqual([
    { payload: {}, now: '2091-01-03T23:59:00+01:00', expect: 'skip' },
  ]);

  await click('Playground');
  await tryOn('2090-12-24', '00:00', /^Refused$/);
  await tryOn('2090-12-23', '12:00', 'not active yet');
  await shot('playground-clock');
  await host.admin('POST', '', requiring('Past', 'a', { activeUntil: '2020-01-01T00:00:00Z' }));
  await click('Rule sets');
  await row('Orders').getByText('not active yet').waitFor();
  await row('Past').getByText('no longer active').waitFor();
});

it('shows a window with odd times as it is, and changes only what is edited', async () => {
  const window = { activeFrom: '2090-07-01T09:30:15+05:30', activeUntil: '2090-12-01T00:00:00Z' };
  const { box, save, shot } = await openRuleSet(window, 'America/Santiago');
  expect(await box('Active from').inputValue()).toBe('2090-07-01T09:30:15');
  expect(await box('Active until').inputValue()).toBe('2090-12-01T00:00');
  const zone = box('Time zone of the active days');
  expect(await chosen(zone)).toBe('UTC+05:30, then UTC+00:00');
  await shot('window-times');
  await box('Active until').fill('2090-12-01T17:00');
  expect(await save()).toMatchObject({ ...window, activeUntil: '2090-12-01T17:00:00+00:00' });
  await zone.selectOption('Europe/Berlin');
  expect(await save()).toMatchObject({
    activeFrom: '2090-07-01T09:30:15+02:00',
    activeUntil: '2090-12-01T17:00:00+01:00',
  });
});

it("records the clock in a test, and tries an event at the event's time", async () => {
  const { page, host, send, box, click, see, save } = await openRuleSet(
    requiring('Orders', 'delivery'),
  );
  const before = Date.now();
  await box('Payload').fill('{}');
  await click('Try');
  await click('Keep as a test');
  const [{ now }] = (await save()).tests;
  expect(Date.parse(now)).toBeGreaterThanOrEqual(before);
  expect(Date.parse(now)).toBeLessThanOrEqual(Date.now());

  const id = (await send({})).headers['json-validation-id'];
  const [{ at }] = (await host.admin('GET', `/activity?id=${id}`)).body;
  const activeUntil = new Date(Date.parse(at) + 1).toISOString();
  await host.admin('PUT', '/rule-sets/Orders', requiring('Orders', 'delivery', { activeUntil }));
  await page.goto(`${host.url}/jsonvalidation/ui#/activity/${id}`);
  await see('This request was refused');
  await click('Try it');
  await see(/^Refused$/);
  await eventually(() => box('Try on').inputValue()).toBe(at.slice(0, 10));
  await click('Clear the day');
  await click('Try');
  await see('no longer active');
  await page.goBack();
  await click('Keep as a test');
  await see('now a test in the draft');
  expect((await save()).tests).toMatchObject([{ now: at, expect: 'fail' }]);
});
