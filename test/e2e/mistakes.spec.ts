import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { MISTAKES } from '../support/mistakes.js';
import { run } from '../support/processes.js';

const folder = () =>
  folderWith(Object.fromEntries(MISTAKES.map(({ name, yaml }) => [`${name}.yaml`, yaml])));

function expectOneLineForEach(lines) {
  for (const { name, code, advice } of MISTAKES) {
    const own = lines.filter((line) => line.includes(`${name}.yaml`));
    expect(own).toHaveLength(1);
    for (const part of [`${name}.yaml:4:`, code, advice]) expect(own[0]).toContain(part);
  }
}

it("each mistake is in the boot's log, with its line and the right spelling", async () => {
  const { logs } = await startHost({ ruleFiles: [folder()] });
  await expect.poll(() => logs.length).toBeGreaterThanOrEqual(MISTAKES.length);
  expectOneLineForEach(logs);
});

it('each mistake is found on the command line', async () => {
  const bin = join(ROOT, 'dist/libs/json-validation/cli/main.js');
  const { code, stdout } = await run(process.execPath, [bin, 'lint', folder()]);
  expect(code).toBe(1);
  expectOneLineForEach(stdout.split('\n'));
});
