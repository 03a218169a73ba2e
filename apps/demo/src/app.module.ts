import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import { JsonValidationModule } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { InStockRule } from './in-stock.rule.js';
import { OrdersController } from './orders.controller.js';
import { ShopController } from './shop.controller.js';
import { ShopFacts } from './shop.facts.js';
import { StockService } from './stock.service.js';
import { StoreService } from './store.service.js';
import { UsersController } from './users.controller.js';

const { DATABASE_URL, RULES_TOKEN } = process.env;

@Module({
  imports: [
    JsonValidationModule.forRoot({
      afterPipes: true,
      auth: RULES_TOKEN === undefined ? undefined : { token: RULES_TOKEN },
      showFixed: true,
      activity: { payloads: true, sampleRate: 1, shared: !!DATABASE_URL },
      // This file runs from dist/apps/demo.
      ruleFiles: fileURLToPath(new URL('../../../apps/demo/rules', import.meta.url)),
      repository: DATABASE_URL
        ? new PostgresRuleSetRepository({ connectionString: DATABASE_URL })
        : new SqliteRuleSetRepository({ file: 'data/rules.db' }),
    }),
  ],
  controllers: [ShopController, OrdersController, UsersController],
  providers: [InStockRule, StockService, ShopFacts, StoreService],
})
export class AppModule {}
