import { execFileSync } from 'node:child_process';
import { median, round, target } from './measure.mjs';

const ROUNDS = 15;

const PRELUDE = `
  const steps = {};
  async function step(name, work) {
    gc();
    const [memory, start] = [process.memoryUsage.rss(), performance.now()];
    const result = await work();
    const ms = performance.now() - start;
    gc();
    steps[name] = { ms, mb: (process.memoryUsage.rss() - memory) / 2 ** 20 };
    return result;
  }
  const [{ Controller, Module, Post }, { NestFactory }] = await step('nest', async () => [
    await import('@nestjs/common'),
    await import('@nestjs/core'),
    await import('@nestjs/platform-express'),
  ]);
  async function boot(imports, decorators) {
    class Orders { create() {} }
    const method = Object.getOwnPropertyDescriptor(Orders.prototype, 'create');
    for (const decorate of [Post(), ...decorators]) decorate(Orders.prototype, 'create', method);
    Controller('orders')(Orders);
    class App {}
    Module({ imports, controllers: [Orders] })(App);
    await (await NestFactory.create(App, { logger: false })).init();
  }`;

const WITHOUT = `await step('boot', () => boot([], []));`;

const WITH = `
  const { JsonValidationModule, ValidateJsonContent } = await step('ours', () => import('nestjs-json-validation'));
  const ruleSets = [{
    name: 'Large orders',
    matchers: [{ id: 'field-compare-matcher', jsonPath: '$.total', operator: '>', value: 1000 }],
    rules: [{ id: 'field-not-empty-rule', jsonPath: '$.approvedBy' }],
    tests: [{ payload: { total: 5000 }, expect: 'fail' }],
  }];
  await step('boot', () => boot([JsonValidationModule.forRoot({ auth: 'none', ruleSets })], [ValidateJsonContent()]));`;

function inFreshProcess(code) {
  const script = `${PRELUDE}\n${code}\nconsole.log(JSON.stringify(steps));`;
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]),
  );
}

/** What the package adds to a host's start: by being imported, and up to a booted module. */
export function importing() {
  const runs = Array.from({ length: ROUNDS }, () => ({
    bare: inFreshProcess(WITHOUT),
    ...inFreshProcess(WITH),
  }));
  const figure = (read) => median(runs.map(read));
  const cost = (read) =>
    `${round(figure((run) => read(run, 'ms')))} ms and ${round(figure((run) => read(run, 'mb')))} MB`;
  const added = ({ ours, boot, bare }, unit) => ours[unit] + boot[unit] - bare.boot[unit];

  console.log(`Importing Nest with Express takes ${cost(({ nest }, unit) => nest[unit])}`);
  console.log(`Importing this package adds ${cost(({ ours }, unit) => ours[unit])}`);
  console.log(
    `Importing it and booting with one rule set adds ${cost(added)}, ` +
      `or ${round(figure((run) => added(run, 'ms') / run.nest.ms))} of Nest's import time`,
  );
  target(
    'import time, ours / Nest',
    figure(({ ours, nest }) => ours.ms / nest.ms),
    'at most',
    0.4,
  );
  target(
    'memory for the import, MB',
    figure(({ ours }) => ours.mb),
    'at most',
    15,
  );
}
