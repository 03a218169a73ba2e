// A browser for the console's specs, and the few verbs that they are written in.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import bundled from '@sparticuz/chromium';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

let browser;

/** Call it once in each spec file. */
export function useBrowser() {
  beforeAll(async () => {
    // The bundled browser is for Linux; elsewhere, CHROMIUM names one.
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? (await bundled.executablePath()),
    });
  });
  afterAll(() => browser?.close());
}

export const eventually = (read) => expect.poll(read, { timeout: 10_000 });

/** Opens the console. Any script error or breach of the security policy fails the test. */
export async function open(
  host,
  { path = '/jsonvalidation/ui', width = 1360, timezoneId = 'UTC' } = {},
) {
  const page = await browser.newPage({ viewport: { width, height: 840 }, timezoneId });
  const errors = [];
  page.setDefaultTimeout(10_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (line) =>
      line.type() === 'error' &&
      !line.text().startsWith('Failed to load resource') &&
      errors.push(line.text()),
  );
  page.on(
    'request',
    (request) =>
      /^(?:data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || errors.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(host.url + path);
  const editor = page.getByRole('textbox', { name: 'Rule set', exact: true });
  const named = (role, name) => page.getByRole(role, { name, exact: true });
  const click = (name) =>
    named('button', name).or(named('link', name)).or(named('tab', name)).last().click();
  return {
    page,
    editor,
    click,
    /** Presses a button in the open dialog. */
    answer: (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click(),
    see: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    row: (name) => page.getByRole('listbox', { name: 'Rule sets' }).getByRole('option', { name }),
    write: async (draft) => {
      await click('JSON');
      await editor.press('ControlOrMeta+a');
      await page.keyboard.insertText(
        typeof draft === 'string' ? draft : JSON.stringify(draft, null, 1),
      );
    },
    /** SCREENSHOTS=folder keeps pictures of each state: light, dark and on a phone. */
    shot: async (name) => {
      if (!process.env.SCREENSHOTS) return;
      mkdirSync(process.env.SCREENSHOTS, { recursive: true });
      const take = async (look, width, height, colorScheme) => {
        await page.setViewportSize({ width, height });
        await page.emulateMedia({ colorScheme });
        await page.waitForTimeout(150);
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}${look}.png`) });
      };
      await take('-phone', 390, 1100, 'light');
      await take('-dark', width, 840, 'dark');
      await take('', width, 840, 'light');
    },
  };
}
