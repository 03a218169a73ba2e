import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { folderWith, ROOT, writeFiles } from '../support/files.js';
import { send } from '../support/host.js';
import { nest, npmInstall, sharedFolder } from '../support/installed-host.js';
import { mustRun, run, startDemo } from '../support/processes.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring } from '../support/rules.js';

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const tarball = inject('tarball');

/** The TypeScript blocks of a docs page. */
function codeIn(page) {
  return [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```ts\n([^]*?)```/g)].map(
    ([, code]) => code,
  );
}

const tsconfig = (more) => ({
  compilerOptions: {
    target: 'ES2023',
    strict: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    skipLibCheck: true,
    types: ['node'],
    ...more,
  },
});

it('passes publint and arethetypeswrong', async () => {
  expect(await run('npx', ['--no', '--', 'publint', 'run', '--strict', tarball])).toMatchObject({
    code: 0,
  });
  expect(await run('npx', ['--no', '--', 'attw', '--no-definitely-typed', tarball])).toMatchObject({
    code: 0,
  });
});

describe('the tarball, in a new Nest 12 application', () => {
  const cwd = sharedFolder();
  const node = (code) => run(process.execPath, ['--input-type=module', '-e', code], { cwd });
  beforeAll(async () => {
    writeFiles(cwd, { 'package.json': { type: 'module' } });
    await npmInstall(
      cwd,
      tarball,
      ...nest(12, 'platform-express'),
      `typescript@${devDependencies.typescript}`,
      '@types/node@20',
    );
  });

  it("compiles the docs' examples, and runs the README's with a custom component", async () => {
    writeFiles(cwd, {
      'tsconfig.json': tsconfig({ module: 'nodenext', declaration: true }),
      'app.ts': codeIn('README.md')[0],
      ...Object.fromEntries(
        ['nest', 'operations', 'from-java']
          .flatMap((page) => codeIn(`docs/${page}.md`))
          .map((code, i) => [`example-${i}.ts`, code]),
      ),
      'in-stock.rule.ts': codeIn('docs/components.md')[0],
      'stock.service.ts':
        'export class StockService { async has(sku: unknown) { return sku === "PEN-1"; } }',
      'main.ts': `
        import { Module } from '@nestjs/common';
        import { NestFactory } from '@nestjs/core';
        import { AppModule } from './app.js';
        import { InStockRule } from './in-stock.rule.js';
        import { StockService } from './stock.service.js';
        @Module({ imports: [AppModule], providers: [InStockRule, StockService] })
        class Root {}
        const app = await NestFactory.create(Root, { logger: false });
        await app.listen(0, '127.0.0.1');
        const url = await app.getUrl();
        const post = async (path: string, body: object) =>
          (await fetch(url + path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })).status;
        console.log(
          await post('/orders', { total: 5 }), await post('/orders', { total: 5000 }),
          await post('/jsonvalidation', { name: 'stock', rules: [{ id: 'in-stock-rule', jsonPath: '$.sku' }] }),
          await post('/orders', { total: 5 }), await post('/orders', { total: 5, sku: 'PEN-1' }),
          (await fetch(url + '/jsonvalidation/ui/console.js')).status,
        );
        await app.close();`,
    });
    await mustRun('npx', ['--no', 'tsc'], { cwd });
    expect(
      await mustRun(process.execPath, ['main.js'], { cwd, env: { NODE_ENV: 'development' } }),
    ).toBe('201 403 200 403 201 200\n');
  });

  it('is one copy for import and require', async () => {
    const same =
      "const { createRequire } = await import('node:module'); console.log(createRequire(process.cwd() + '/')('nestjs-json-validation/core').Validator === (await import('nestjs-json-validation')).Validator)";
    expect((await node(same)).stdout).toBe('true\n');
  });

  it.each([
    ['sqlite', "SqliteRuleSetRepository({ file: 'a.db' })", 'npm install libsql'],
    [
      'postgres',
      "PostgresRuleSetRepository({ connectionString: 'postgres://127.0.0.1:1/a' })",
      'npm install pg',
    ],
  ])('names the driver that /%s lacks', async (entry, construction, advice) => {
    expect(
      (
        await node(
          `await new (await import('nestjs-json-validation/${entry}')).${construction}.open()`,
        )
      ).stderr,
    ).toContain(advice);
  });

  it('has a bin whose commands all work, with Nest removed', async () => {
    const demo = await startDemo(folderWith(), { RULES_TOKEN: 'secret' });
    rmSync(join(cwd, 'node_modules/@nestjs'), { recursive: true });
    writeFiles(cwd, {
      'old.json': EXAMPLE,
      'new.json': requiring('pushed', 'ok', { tests: [{ payload: {}, expect: 'fail' }] }),
      'good.json': GOOD,
      'bad.json': BAD,
    });
    const cli = (command) =>
      run(join(cwd, 'node_modules/.bin/json-validation'), command.split(' '), {
        cwd,
        env: { JSON_VALIDATION_TOKEN: 'secret' },
      });

    expect(await cli('--help')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Examples:'),
    });
    expect(await cli('check --rules old.json bad.json')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(REFUSAL.message),
    });
    expect(await cli('test new.json')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 passed'),
    });
    expect(await cli('diff --from old.json --to new.json good.json')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('1 newly fail'),
    });
    expect(JSON.parse((await cli('schema')).stdout).definitions).toHaveProperty(
      'field-equals-rule',
    );
    expect([
      (await send(`${demo.url}/test`, 'POST', GOOD)).body,
      (await send(`${demo.url}/test`, 'POST', BAD)).body,
    ]).toEqual([GOOD, REFUSAL]);
    expect(
      (await send(`${demo.url}/orders`, 'POST', { items: [{ sku: 'INK-9', quantity: 1 }] })).body
        .message,
    ).toBe('Out of stock');
    expect(await cli(`push new.json --url ${demo.url}`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 added'),
    });
    expect((await send(`${demo.url}/test`, 'POST', GOOD)).body.ruleSet).toEqual({ name: 'pushed' });
  });
});

it('works in a CommonJS Nest 11 host, under Node and under Jest', async () => {
  const cwd = folderWith({
    'package.json': {
      jest: {
        moduleFileExtensions: ['js', 'json', 'ts'],
        testRegex: 'spec\\.ts$',
        transform: { '\\.ts$': 'ts-jest' },
      },
    },
    'tsconfig.json': tsconfig({
      module: 'commonjs',
      esModuleInterop: true,
      types: ['node', 'jest'],
    }),
    'host.ts': `
      import { Body, Controller, Post } from '@nestjs/common';
      import { FastifyAdapter } from '@nestjs/platform-fastify';
      import { Test } from '@nestjs/testing';
      import { IsString } from 'class-validator';
      import { JsonMatcher, JsonRule, JsonValidationModule, JsonWrapper, NativeRuleSetComponent, RuleValidationException, ValidateJsonContent } from 'nestjs-json-validation';
      import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
      class Has { @IsString() jsonPath!: string; }
      @JsonMatcher({ id: 'has-matcher', definition: Has }) @JsonRule({ id: 'has-rule', definition: Has })
      class HasComponent extends NativeRuleSetComponent<Has> {
        matches({ jsonPath }: Has, json: JsonWrapper) { return json.has(jsonPath); }
        validationException() { return new RuleValidationException('Lacking'); }
      }
      @Controller() class Routes { @Post('test') @ValidateJsonContent() echo(@Body() body: unknown) { return body; } }

      export async function statuses() {
        const seen = [];
        for (const adapter of [undefined, new FastifyAdapter()]) {
          const repository = new SqliteRuleSetRepository({ file: 'data/' + Math.random() });
          const imports = [JsonValidationModule.forRoot({ auth: 'none', repository, ruleSets: [${JSON.stringify(EXAMPLE)}] })];
          const module = await Test.createTestingModule({ imports, controllers: [Routes], providers: [HasComponent] }).compile();
          const app = adapter ? module.createNestApplication(adapter) : module.createNestApplication();
          await app.listen(0, '127.0.0.1');
          const url = await app.getUrl();
          const post = async (path: string, body: string, type = 'json') =>
            (await fetch(url + path, { method: 'POST', headers: { 'content-type': 'application/' + type }, body })).status;
          seen.push(
            await post('/test', '${JSON.stringify(BAD)}'),
            await post('/jsonvalidation/', '{ name: a, matchers: [{ id: has-matcher, jsonPath: a }], rules: [{ id: has-rule, jsonPath: b }] }', 'yaml'),
            await post('/test', '{"a":1}'), await post('/test', '{"a":1,"b":1}'), (await fetch(url + '/jsonvalidation/ui')).status,
          );
          await app.close();
        }
        return seen.join(' ');
      }`,
    'host.spec.ts':
      "import { statuses } from './host'; it('checks', async () => expect(await statuses()).toBe(process.env.EXPECTED), 60_000);",
  });
  await npmInstall(
    cwd,
    tarball,
    ...nest(11, 'testing', 'platform-express', 'platform-fastify'),
    'libsql',
    'class-validator',
    'typescript@5',
    'jest@30',
    'ts-jest@29',
    '@types/jest@30',
    '@types/node@20',
  );
  const expected = '403 200 403 201 200 403 200 403 201 200';
  expect(await run('npx', ['--no', 'jest'], { cwd, env: { EXPECTED: expected } })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 passed'),
  });
  await mustRun('npx', ['--no', 'tsc'], { cwd });
  expect(
    await mustRun(process.execPath, ['-e', "require('./host').statuses().then(console.log)"], {
      cwd,
    }),
  ).toBe(`${expected}\n`);
});
