import {
  JsonRule,
  RuleValidationException,
  Validator,
  type JsonWrapper,
} from 'nestjs-json-validation/core';
import { z } from 'zod';
import { StockService } from './stock.service.js';

const InStock = z.object({ jsonPath: z.string().describe('Where the SKU is') });
type InStock = z.infer<typeof InStock>;

@JsonRule({ id: 'in-stock-rule', description: 'The SKU can be delivered', definition: InStock })
export class InStockRule extends Validator<InStock> {
  constructor(private readonly stock: StockService) {
    super();
  }

  async apply({ jsonPath }: InStock, json: JsonWrapper): Promise<void> {
    const sku = json.read(jsonPath);
    if (typeof sku !== 'string' || !(await this.stock.has(sku)))
      throw new RuleValidationException('Out of stock', { code: 'out-of-stock' });
  }
}
