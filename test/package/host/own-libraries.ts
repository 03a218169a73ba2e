// A host that describes components with its own class-validator and zod, and collects metrics.

import assert from 'node:assert/strict';
import { ExpressAdapter } from '@nestjs/platform-express';
import { metrics } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import { JsonRule } from 'nestjs-json-validation';
import { z } from 'zod/v3';
import { journey } from './journey.js';

class Inner {
  @IsString() sku: string;
}
class Outer {
  @ValidateNested() @Type(() => Inner) inner: Inner;
}

@JsonRule({ id: 'class-rule', definition: Outer })
class ClassRule {
  apply() {}
}

@JsonRule({ id: 'zod-rule', definition: z.object({ inner: z.object({ sku: z.string() }) }) })
class ZodRule {
  apply() {}
}

const reader = new (class extends MetricReader {
  async onShutdown() {}
  async onForceFlush() {}
})();
metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));

void journey(new ExpressAdapter(), {
  providers: [ClassRule, ZodRule],
  async more(post) {
    for (const id of ['class-rule', 'zod-rule']) {
      const store = (inner) => post('/jsonvalidation', { name: id, rules: [{ id, inner }] });
      assert.match(await store({ sku: 1 }), /^400 .*\/inner\/sku/);
      assert.match(await store({ sku: 'a', typo: 1 }), /^400 .*\/inner\/typo/);
      assert.match(await store({ sku: 'a' }), /^200/);
    }
    assert.match(JSON.stringify(await reader.collect()), /json_validation\.checks/);
  },
});
