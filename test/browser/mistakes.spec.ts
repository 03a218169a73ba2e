import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { MISTAKES } from '../support/mistakes.js';
import { open, useBrowser } from './browser.js';

useBrowser();

it('shows each mistake on the list, and the right spelling at its condition', async () => {
  const host = await startHost();
  for (const { yaml } of MISTAKES) {
    const { status } = await host.admin('POST', '', yaml, { 'content-type': 'application/yaml' });
    expect(status).toBe(200);
  }
  const { page, row, shot } = await open(host);
  for (const { name, advice, isMatcher } of MISTAKES) {
    await row(name).getByText('1 warning').waitFor();
    await row(name).click();
    await page.getByRole('heading', { name }).waitFor();
    await page
      .getByRole('group', { name: isMatcher ? 'Condition 2' : 'Rule 2' })
      .getByRole('listitem')
      .filter({ hasText: /^Warning/ })
      .filter({ hasText: advice })
      .waitFor();
    await shot(`mistake ${name}`);
    await page.goBack();
  }
});
