// Nest and @nestjs/graphql differ from version to version in which providers get their interceptors
// and in what a resolver's arguments look like. test/e2e/graphql.spec.ts covers the project's own.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, describe, inject, it } from 'vitest';
import { ROOT, writeFiles } from '../support/files.js';
import {
  expectGatewaysChecked,
  expectPipedChecked,
  expectResolversChecked,
  expectSentView,
} from '../support/graphql-outcomes.js';
import { mustRun } from '../support/processes.js';

const scratch = mkdtempSync(join(tmpdir(), 'json-validation-graphql-'));
const tarball = inject('tarball');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const host = ts.transpile(readFileSync(join(ROOT, 'test/support/graphql-host.ts'), 'utf8'), {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
});

const APOLLO_5 = ['@apollo/server@5', '@as-integrations/express5'];

describe.each([
  { nest: '10', nestGraphql: '12', graphql: '16', apollo: ['@apollo/server@4'] },
  // There is no @nestjs/platform-ws 11.0.1.
  {
    nest: '11.0.1',
    ws: '11.0.5',
    nestGraphql: '13.0.2',
    graphql: '16',
    apollo: ['@apollo/server@4'],
  },
  { nest: '11.1.6', nestGraphql: '13.1.0', graphql: '16', apollo: ['@apollo/server@4'] },
  { nest: '11', nestGraphql: '13', graphql: '16', apollo: APOLLO_5 },
  { nest: '12', nestGraphql: '14', graphql: '17', apollo: APOLLO_5 },
])(
  'Nest $nest with @nestjs/graphql $nestGraphql and graphql $graphql',
  ({ nest, ws = nest, nestGraphql, graphql, apollo }) => {
    const cwd = join(scratch, nest);
    let outcomes;
    beforeAll(async () => {
      writeFiles(cwd, {
        'package.json': { type: 'module' },
        'host.js': host,
        'main.js': `
        import * as host from './host.js';
        const sent = { graphqlArguments: 'sent' };
        console.log(JSON.stringify({
          resolvers: await host.resolverOutcomes(),
          piped: await host.pipedOutcomes(),
          gateways: await host.gatewayOutcomes(),
          'code-first': await host.argumentsSeen('code-first', sent),
          'schema-first': await host.argumentsSeen('schema-first', sent),
        }));`,
      });
      const packages = [
        ...['common', 'core', 'platform-express', 'websockets'].map(
          (name) => `@nestjs/${name}@${nest}`,
        ),
        ...['graphql', 'apollo'].map((name) => `@nestjs/${name}@${nestGraphql}`),
        ...apollo,
        `@nestjs/platform-ws@${ws}`,
        `graphql@${graphql}`,
        'reflect-metadata',
        'rxjs',
        'ws',
      ];
      // Apollo's packages disagree among themselves on their peers.
      const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--legacy-peer-deps'];
      await mustRun('npm', ['install', ...flags, tarball, ...packages], { cwd });
      outcomes = JSON.parse(await mustRun(process.execPath, ['main.js'], { cwd }));
    });

    it('checks a resolver however it is provided', () =>
      expectResolversChecked(outcomes.resolvers));
    it('checks a resolver after its pipes', () => expectPipedChecked(outcomes.piped));
    it('checks a gateway however it is provided', () => expectGatewaysChecked(outcomes.gateways));
    it.each(['code-first', 'schema-first'])("shows rules the schema's names, %s", (style) =>
      expectSentView(outcomes[style]),
    );
  },
);
