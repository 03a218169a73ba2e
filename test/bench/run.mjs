// npm run bench -- [importing] [checks] [everyday] [lists] [loading] [limits] [admin] [linting] [activity] [http] [storage] [cli] [--workloads MODULE] [--chart FILE]
// In `checks`, `everyday` and `http`, the environment variable ONLY=name,name picks rows.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const PARTS = {
  importing: 'importing',
  checks: 'checks',
  everyday: 'everyday',
  lists: 'lists',
  loading: 'loading',
  limits: 'limits',
  admin: 'admin',
  linting: 'linting',
  activity: 'activity',
  http: 'http',
  storage: 'storage',
  cli: 'command-line',
};
const WORKLOADS = { everyday: 'everyday-workloads.mjs' };
const FLAGS = { limits: ['--max-old-space-size=256'] };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { workloads: { type: 'string' }, chart: { type: 'string' } },
});
const parts = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!parts.every((part) => part in PARTS))
  throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}`);

if (globalThis.gc) {
  const [part] = parts;
  const source = values.workloads
    ? pathToFileURL(values.workloads)
    : new URL(WORKLOADS[part] ?? 'workloads.mjs', import.meta.url);
  const workloads = await import(source);
  await (await import(`./${PARTS[part]}.mjs`))[part]({ workloads, source, chart: values.chart });
} else {
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
  // A process for each part, so that one's heap does not weigh on the next.
  for (const part of parts) {
    console.log(`\n== ${part}`);
    const options = Object.entries(values).flatMap(([name, value]) => [`--${name}`, value]);
    if (
      spawnSync(
        process.execPath,
        ['--expose-gc', ...(FLAGS[part] ?? []), process.argv[1], part, ...options],
        {
          stdio: 'inherit',
        },
      ).status !== 0
    )
      process.exitCode = 1;
  }
}
