import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';

/** Stands where a real shop would ask its warehouse. */
@Injectable()
export class StockService {
  private readonly stock = new Map([
    ['PEN-1', 120],
    ['PAD-2', 35],
    ['INK-9', 0],
  ]);

  async has(sku: string): Promise<boolean> {
    await sleep(2);
    return (this.stock.get(sku) ?? 0) > 0;
  }
}
