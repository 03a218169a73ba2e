import { setTimeout as sleep } from 'node:timers/promises';
import {
  Body,
  Controller,
  Delete,
  Get,
  Injectable,
  Module,
  Post,
  UseGuards,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import {
  JsonRule,
  RuleValidationException,
  ValidateJsonContent,
  Validator,
} from 'nestjs-json-validation';
import { z } from 'zod';
import { EchoController, startHost } from './host.js';

@Injectable()
export class Stock {
  calls = 0;
  async has(sku) {
    await sleep((this.calls++ * 7) % 20);
    if (sku === 'boom') throw new Error('db-password');
    return sku === 'hang' ? new Promise(() => {}) : sku % 3 !== 0;
  }
}

@JsonRule({ id: 'in-stock-rule', definition: z.object({ jsonPath: z.string() }) })
class InStock extends Validator {
  constructor(private readonly stock: Stock) {
    super();
  }
  async apply({ jsonPath }, json) {
    if (!(await this.stock.has(json.read(jsonPath))))
      throw new RuleValidationException(`No ${json.read(jsonPath)}`);
  }
}

@Module({ providers: [Stock, InStock] })
class StockModule {}

@Controller('shop')
@ValidateJsonContent({ scopes: ['shop'] })
class ShopController {
  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'] })
  order() {}

  @Post('plain')
  plain() {}

  @Get()
  list() {}

  @Delete()
  clear() {}

  @Post('guarded')
  @UseGuards({ canActivate: () => false })
  guarded() {}

  @Post('piped')
  piped(@Body({ transform: () => ({ ok: true }) }) _body: unknown) {}
}

export const IN_STOCK = { name: 'stock', rules: [{ id: 'in-stock-rule', jsonPath: '$.sku' }] };
export const YAML = { 'content-type': 'application/yaml' };

export function strictSetUp(app) {
  app.setGlobalPrefix('api');
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  app.useGlobalPipes(
    new ValidationPipe({
      whitelist: true,
      forbidNonWhitelisted: true,
      transform: true,
      validateCustomDecorators: true,
    }),
  );
}

/** Both adapters, each as it comes and with a prefix, versions and a strict global pipe. */
export const SHOPS = ['express', 'fastify'].flatMap((adapter) =>
  ['plain', 'strict'].map((style) => ({
    adapter,
    style,
    start: (options, more = {}) =>
      startHost(options, {
        adapter,
        controllers: [EchoController, ShopController],
        imports: [StockModule],
        ...(style === 'strict' && { prefix: '/api/v1', setUp: strictSetUp }),
        ...more,
      }),
  })),
);
