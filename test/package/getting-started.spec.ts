import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it, onTestFinished } from 'vitest';
import { folderWith, ROOT, writeFiles } from '../support/files.js';
import { cleanEnv, mustRun } from '../support/processes.js';

const PAGE = readFileSync(join(ROOT, 'docs/getting-started.md'), 'utf8');
const ENV = {
  PORT: '0',
  NO_COLOR: '1',
  no_proxy: '127.0.0.1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

/** The code blocks under a heading: files by the name in their first line, the rest by language. */
function section(heading) {
  const text = PAGE.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));
  const blocks = { files: {}, sh: [], json: [], text: [] };
  for (const [, language, code] of text.matchAll(/```(\w+)\n([^]*?)```/g)) {
    if (language === 'ts' || language === 'yaml') blocks.files[/^\S+ (\S+)/.exec(code)[1]] = code;
    else blocks[language].push(code.trim());
  }
  return blocks;
}

const shell = (cwd, command) => mustRun('sh', ['-c', command], { cwd, env: ENV });

/** Runs a command that starts the application, in a process group of its own: npm starts children. */
async function start(cwd, command) {
  const child = spawn('sh', ['-c', command], { cwd, env: cleanEnv(ENV), detached: true });
  let running = true;
  const closed = once(child, 'close').then(() => (running = false));
  const stop = async () => {
    if (running) process.kill(-Number(child.pid), 'SIGKILL');
    await closed;
  };
  onTestFinished(stop);
  let output = '';
  const url = await new Promise((resolve, reject) => {
    const read = (text) => {
      const found = /Listening on (\S+)\n/.exec((output += text));
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('close', () => reject(new Error(output)));
  });
  const curl = async (request) => {
    const local = request.replace('http://127.0.0.1:3000', url);
    const [body, status] = (await shell(cwd, `${local} -w '\\n%{http_code}'`)).split('\n');
    return { status: Number(status), body: JSON.parse(body) };
  };
  return { curl, stop };
}

it('the getting-started page leads from a new application to a refusal, a stored rule and a test', async () => {
  const scratch = folderWith();
  const cwd = join(scratch, 'shop');
  const tarball = inject('tarball');

  // The checkout's own Nest CLI stands in for the newest, and the tarball for the git URL.
  const [create, install] = section('Install').sh;
  expect(create).toBe('npx @nestjs/cli new shop\ncd shop');
  await mustRun(
    join(ROOT, 'node_modules/.bin/nest'),
    'new shop --no-interactive --no-observe --skip-git --skip-install -p npm'.split(' '),
    { cwd: scratch },
  );
  await shell(cwd, install.replace('git+URL', `'${tarball}'`));

  const refusal = section('Refuse a request');
  const [startFirst, sendLargeOrder] = refusal.sh;
  writeFiles(cwd, refusal.files);
  const first = await start(cwd, startFirst);
  expect(await first.curl(sendLargeOrder)).toEqual({
    status: 403,
    body: JSON.parse(refusal.json[0]),
  });
  await first.stop();

  const storing = section('Store a rule');
  const [installDriver, startWithToken, storeRule, sendGift] = storing.sh;
  const giftRefused = { status: 403, body: JSON.parse(storing.json[0]) };
  await shell(cwd, installDriver);
  writeFiles(cwd, storing.files);
  const second = await start(cwd, startWithToken);
  expect((await second.curl(sendGift)).status).toBe(201);
  expect(await second.curl(storeRule)).toMatchObject({ status: 200, body: [{ name: 'No gifts' }] });
  expect(await second.curl(sendGift)).toEqual(giftRefused);
  await second.stop();
  const restarted = await start(cwd, startWithToken);
  expect(await restarted.curl(sendGift)).toEqual(giftRefused);
  await restarted.stop();

  const testing = section('Test your rules');
  const [testRules, testApplication] = testing.sh;
  writeFiles(cwd, testing.files);
  expect(await shell(cwd, testRules)).toBe(`${testing.text[0]}\n`);
  // The page's test, and the one that a new application comes with.
  expect(await shell(cwd, testApplication)).toMatch(/Tests +2 passed/);
});
