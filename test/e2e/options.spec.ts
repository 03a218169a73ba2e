import { BadRequestException, Catch, HttpException, Module } from '@nestjs/common';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring, rule } from '../support/rules.js';

it('refuses a decorator with wrong options', () => {
  expect(() => ValidateJsonContent({ scope: ['a'] })).toThrow('did you mean `scopes`?');
  expect(() => ValidateJsonContent({ scopes: 'a' })).toThrow('must be a list');
});

describe('options', () => {
  it('come from a factory or a class', async () => {
    @Module({ providers: [{ provide: 'STATUS', useValue: 422 }], exports: ['STATUS'] })
    class Config {}
    const useFactory = async (status) => ({ status, ruleSets: [EXAMPLE], endpoint: 'rules/' });
    class Factory {
      create = () => useFactory(422);
    }
    for (const options of [
      { imports: [Config], inject: ['STATUS'], useFactory },
      { useClass: Factory },
    ]) {
      const host = await startHost({}, { module: JsonValidationModule.forRootAsync(options) });
      expect([await host.statusOf(BAD), (await host.send('GET', '/rules')).status]).toEqual([
        422, 200,
      ]);
    }
  });

  it('`exceptionFactory` makes the answer', async () => {
    const host = await startHost({
      ruleSets: [EXAMPLE],
      exceptionFactory: ({ violations }) => new BadRequestException(violations[0].pointer),
    });
    expect((await host.send('POST', '/test', BAD)).body).toMatchObject({
      statusCode: 400,
      message: '/name',
    });
  });

  it.each([[(make) => make()], [async (make) => make()]])(
    '`exceptionFactory` sees the request, and may throw or leave it to the usual refusal (%#)',
    async (deliver) => {
      const exceptionFactory = (_, execution) =>
        deliver(() => {
          const { how } = execution.switchToHttp().getRequest().query;
          if (how === 'throw') throw new BadRequestException('thrown');
          return how === 'give' ? new BadRequestException('given') : undefined;
        });
      const host = await startHost({ ruleSets: [EXAMPLE], exceptionFactory });
      const ask = async (how) => (await host.send('POST', `/test?how=${how}`, BAD)).body;
      expect([await ask('give'), await ask('throw'), await ask('none')]).toMatchObject([
        { message: 'given' },
        { message: 'thrown' },
        REFUSAL,
      ]);
    },
  );

  it.each(['express', 'fastify'])(
    "`hostFilters` shows refusals to the host's filters on %s",
    async (adapter) => {
      @Catch(HttpException)
      class Reshaping {
        catch(exception, context) {
          context
            .switchToHttp()
            .getResponse()
            .status(exception.getStatus())
            .send({ seen: exception.getResponse() });
        }
      }
      const options = { ruleSets: [EXAMPLE], hostFilters: true };
      const host = await startHost(options, {
        adapter,
        setUp: (app) => app.useGlobalFilters(new Reshaping()),
      });
      expect(await host.send('POST', '/test', BAD)).toMatchObject({
        status: 403,
        body: { seen: REFUSAL },
      });
      expect(
        (await host.send('POST', '/test', 'a', { 'content-type': 'text/plain' })).body.seen
          .statusCode,
      ).toBe(415);
      const unfiltered = await startHost(options, { adapter });
      expect((await unfiltered.send('POST', '/test', BAD)).text).toBe(JSON.stringify(REFUSAL));
    },
  );

  it.each([[(make) => make()], [async (make) => make()]])(
    '`context` is read as JSON, and gives 503 if it throws (%#)',
    async (deliver) => {
      const context = (execution) =>
        deliver(() => {
          const id = execution.switchToHttp().getRequest().headers['x-user'];
          if (!id) throw new Error('no session');
          return { user: { toJSON: () => ({ id }) } };
        });
      const host = await startHost({
        context,
        ruleSets: [
          { name: 'own', rules: [rule('equals', '$.owner', { valuePath: '$context.user.id' })] },
        ],
      });
      const statuses = [{ 'x-user': 'a' }, { 'x-user': 'b' }, {}].map(
        async (headers) => (await host.send('POST', '/test', { owner: 'a' }, headers)).status,
      );
      expect(await Promise.all(statuses)).toEqual([200, 403, 503]);
    },
  );

  it('`onViolation` hears of both modes, and can change nothing', async () => {
    const heard = [];
    const onViolation = ({ mode, violations }) => {
      heard.push([mode, violations.pop().ruleSet]);
      if (mode === 'audit') throw new Error('sync failure');
      return Promise.reject(new Error('async failure'));
    };
    const host = await startHost({
      onViolation,
      ruleSets: [EXAMPLE, requiring('trial', 'ok', { mode: 'audit' })],
    });
    expect([
      await host.statusOf(GOOD),
      (await host.send('POST', '/test', BAD)).body.violations.length,
    ]).toEqual([200, 1]);
    expect(heard).toEqual([
      ['audit', 'trial'],
      ['audit', 'trial'],
      ['enforce', EXAMPLE.name],
    ]);
    expect(host.logs.join()).toMatch(/sync failure[^]*async failure/);
  });
});

it('follows `enableEndpoint` in each application built from one module', async () => {
  const settings = [true, false];
  const module = JsonValidationModule.forRootAsync({
    useFactory: () => ({ enableEndpoint: settings.shift() }),
  });
  for (const status of [200, 404])
    expect((await (await startHost({}, { module })).admin('GET', '')).status).toBe(status);
});
