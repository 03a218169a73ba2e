import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from './files.js';

/** The environment of a user's shell: nothing from npm or vitest. */
export function cleanEnv(more = {}) {
  const kept = Object.entries(process.env).filter(
    ([name]) =>
      !/^(?:npm_(?!config_)|npm_config_local_prefix|VITEST|NODE_ENV|DATABASE_URL|RULES_TOKEN|FORCE_COLOR)/.test(
        name,
      ),
  );
  return { ...Object.fromEntries(kept), ...more };
}

export function run(command, args, { cwd = ROOT, input = '', env = {} } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      { cwd, env: cleanEnv(env), maxBuffer: 2 ** 26 },
      (error, stdout, stderr) =>
        resolve({ code: error?.code ?? error?.signal ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export async function mustRun(command, args, options?) {
  const { code, stdout, stderr } = await run(command, args, options);
  if (code !== 0)
    throw new Error(`${command} ${args.join(' ')} ended with ${code}\n${stdout}\n${stderr}`);
  return stdout;
}

/** Starts the built demo, which keeps its database under `cwd`. */
export async function startDemo(cwd, env = {}) {
  const child = spawn(process.execPath, [join(ROOT, 'dist/apps/demo/main.js')], {
    cwd,
    env: cleanEnv({ PORT: '0', ...env }),
  });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL') && exited;
  onTestFinished(async () => {
    await kill();
  });
  let output = '';
  const url = await new Promise((resolve, reject) => {
    const read = (text) => {
      const found = /(http:\S+)\/jsonvalidation\/ui/.exec((output += text));
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('exit', () => reject(new Error(output)));
  });
  return { url, kill };
}
