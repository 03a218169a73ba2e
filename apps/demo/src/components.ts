import { InStockRule } from './in-stock.rule.js';
import { StockService } from './stock.service.js';

/** For the command line: json-validation test apps/demo/rules --components dist/apps/demo/components.js */
export default [new InStockRule(new StockService())];
