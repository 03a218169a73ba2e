import { APP_GUARD, Reflector } from '@nestjs/core';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { RuleSetService } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { importExample } from '../support/examples.js';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, REFUSAL, requiring } from '../support/rules.js';

describe.each(['express', 'fastify'])("the docs' recipe on %s", (adapter) => {
  it('for a global JWT guard opens the console, and lets only administrators write', async () => {
    const { rules } = await importExample('admin-api.md', 'With a global JWT guard');
    const useValue = {
      canActivate: (context) => !!new Reflector().get('isPublic', context.getClass()),
    };
    const host = await startHost(
      {},
      {
        adapter,
        module: rules,
        imports: [JwtModule.register({ secret: 'secret' })],
        providers: [{ provide: APP_GUARD, useValue }],
      },
    );
    const save = async (role?) => {
      const token = role && host.app.get(JwtService).sign({ sub: 'ada', role });
      return (
        await host.admin('POST', '', requiring('a'), token && { authorization: `Bearer ${token}` })
      ).status;
    };
    expect([await save(), await save('customer'), await save('admin')]).toEqual([401, 403, 200]);
    expect([(await host.admin('GET', '/ui')).status, await host.statusOf({ ok: 1 })]).toEqual([
      200, 403,
    ]);
    expect(await host.app.get(RuleSetService).revisions('a')).toMatchObject([{ author: 'ada' }]);
  });

  it('for Swagger hides the admin routes', async () => {
    const { rules } = await importExample('admin-api.md', 'Hiding the admin routes');
    let paths;
    const setUp = (app) =>
      ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
    await startHost({}, { adapter, module: rules, setUp });
    expect(Object.keys(paths)).toEqual(['/test']);
  });

  it('for RFC 9457 answers with problem details', async () => {
    const { RulesModule } = await importExample('nest.md', 'Shaping the response');
    const host = await startHost({}, { adapter, module: RulesModule });
    await host.admin('POST', '', EXAMPLE);
    expect(await host.send('POST', '/test', BAD)).toMatchObject({
      status: 422,
      headers: { 'content-type': expect.stringContaining('application/problem+json') },
      body: { status: 422, detail: REFUSAL.message, errors: [{ pointer: '/name' }] },
    });
  });
});

it("the README's application refuses a large order, also inside a list", async () => {
  const { AppModule } = await importExample('../README.md', 'In your application');
  const host = await startHost({}, { module: AppModule });
  const bodies = [
    { total: 5 },
    { total: 5000 },
    { total: '5000' },
    [{ total: 5000 }],
    [[{ total: 5000 }]],
  ];
  const statuses = bodies.map(async (body) => (await host.send('POST', '/orders', body)).status);
  expect(await Promise.all(statuses)).toEqual([201, 403, 403, 403, 400]);
});
