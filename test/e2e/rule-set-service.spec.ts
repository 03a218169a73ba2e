import { Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  InvalidRuleSetError,
  JsonValidationModule,
  RevisionConflictError,
  RuleSetService,
  RuleSetValidator,
} from 'nestjs-json-validation';
import { expect, it, onTestFinished } from 'vitest';
import { requiring } from '../support/rules.js';

it('RuleSetService manages rule sets without HTTP, from the first lifecycle hook on', async () => {
  @Injectable()
  class Seeder {
    constructor(private readonly service: RuleSetService) {}
    onModuleInit = () => this.service.create(requiring('b'), { author: 'seed' });
  }
  @Module({
    imports: [JsonValidationModule.forRoot({ limits: { maxRuleSets: 2 } })],
    providers: [Seeder],
  })
  class Worker {}
  const app = await NestFactory.createApplicationContext(Worker, { logger: false });
  onTestFinished(() => app.close());
  const service = app.get(RuleSetService);

  expect(await service.create(requiring('b'))).toMatchObject({ revision: 1, author: 'seed' });
  await expect(service.create(requiring('b', 'other'))).rejects.toThrow(RevisionConflictError);
  await expect(service.save(requiring('b'), { ifRevision: 0 })).rejects.toThrow(
    RevisionConflictError,
  );
  await expect(service.save({ name: 'a' })).rejects.toThrow(InvalidRuleSetError);
  await service.save(requiring('a'));
  await expect(service.save(requiring('c'))).rejects.toThrow('limits.maxRuleSets');
  (await service.get('a')).rules.pop();
  expect(await service.list()).toEqual([requiring('a'), requiring('b')]);
  expect(
    app
      .get(RuleSetValidator)
      .checkSync({})
      .violations.map(({ ruleSet }) => ruleSet),
  ).toEqual(['a', 'b']);
  expect([await service.remove('b', { ifRevision: 1 }), await service.remove('b')]).toMatchObject([
    { ruleSet: null },
    undefined,
  ]);
  expect(await service.rollback('b', 1)).toMatchObject({ revision: 4, ruleSet: requiring('b') });
});
