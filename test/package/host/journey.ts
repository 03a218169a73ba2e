// What every kind of host must be able to do. The specs copy this folder into an installed
// application, so its imports are that application's packages.

import assert from 'node:assert/strict';
import { Body, Controller, Module, NotFoundException, Post, VersioningType } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  fieldNotEmpty,
  JsonFact,
  JsonValidationModule,
  RuleSetBuilder,
  ValidateJsonContent,
} from 'nestjs-json-validation';

@Controller('orders')
class OrdersController {
  @Post()
  @ValidateJsonContent()
  create(@Body() order: unknown) {
    return order;
  }
}

class OrderFacts {
  @JsonFact({ name: 'isOpen' })
  isOpen({ body }: { body: { id: number } }) {
    if (body.id === 404) throw new NotFoundException();
    return body.id !== 403;
  }
}

const OPEN = {
  name: 'Open',
  rules: [{ id: 'cel-rule', cel: "context.isOpen && context.request.route == '/api/v1/orders'" }],
};

// Each rule needs another of the packages that are loaded late.
const STORED = `
name: Stored
rules:
  - { id: field-format-rule, jsonPath: $.email, format: email }
  - { id: field-format-rule, jsonPath: $.currency, format: currency }
  - { id: field-matches-rule, jsonPath: $.sku, pattern: '^(PEN|INK)-[0-9]+$' }
  - { id: field-not-equals-rule, jsonPath: '$.tags.*~', value: banned }
`;
const GOOD = { id: 1, email: 'a@example.com', currency: 'EUR', sku: 'PEN-1', tags: { fine: 1 } };
const FAULTS = [{ email: 'a' }, { currency: 'EU' }, { sku: 'CUP-1' }, { tags: { banned: 1 } }];

export async function journey(adapter, { providers = [], more = async (_post) => {} } = {}) {
  const ruleSets = [
    new RuleSetBuilder('Fixed').when().then().validates(fieldNotEmpty('$.id')).build(),
  ];
  @Module({
    imports: [JsonValidationModule.forRoot({ auth: 'none', ruleSets })],
    controllers: [OrdersController],
    providers: [OrderFacts, ...providers],
  })
  class AppModule {}

  const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
  app.setGlobalPrefix('api');
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/api`;
  const post = async (path, body, type = 'json') => {
    const response = await fetch(url + path, {
      method: 'POST',
      headers: { 'content-type': `application/${type}` },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return `${response.status} ${await response.text()}`;
  };
  try {
    assert.match(await post('/v1/orders', {}), /^403 .*Field must not be empty: \$\.id/);
    assert.match(await post('/v1/orders', { id: 1 }), /^201/);

    assert.match(await post('/jsonvalidation', OPEN), /^200/);
    for (const id of [201, 403, 404])
      assert.match(await post('/v1/orders', { id }), new RegExp(`^${id}`));

    assert.match(await post('/jsonvalidation', STORED, 'yaml'), /^200/);
    assert.match(await post('/v1/orders', GOOD), /^201/);
    for (const fault of FAULTS)
      assert.match(await post('/v1/orders', { ...GOOD, ...fault }), /^403 .*Stored/);
    assert.match(await post('/jsonvalidation', '{"name":"a","name":"b"}'), /^400 .*duplicate key/);
    assert.match(await post('/jsonvalidation', { name: 'a', rule: [] }), /did you mean `rules`/);

    const handlers = await (await fetch(`${url}/jsonvalidation/handlers`)).text();
    assert.match(handlers, /"name":"OrdersController\d*.create","route":"POST \/api\/v1\/orders"/);

    const page = await fetch(`${url}/jsonvalidation/ui`);
    const source = /<script[^>]* src="([^"]+)"/.exec(await page.text())[1];
    assert.match(await (await fetch(new URL(source, page.url))).text(), /Rule sets/);
    await more(post);
  } finally {
    await app.close();
  }
  console.log(`served on ${adapter.getType()}`);
}
