import { metrics } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { expect, it, onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD } from '../support/rules.js';

it('reports to OpenTelemetry', async () => {
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  onTestFinished(() => metrics.disable());
  const host = await startHost({ ruleSets: [EXAMPLE] });
  for (const body of [GOOD, GOOD, BAD]) await host.statusOf(body);

  const found = (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics;
  expect(
    Object.fromEntries(
      found.map(({ descriptor, dataPoints }) => [
        descriptor.name,
        dataPoints.map(({ attributes, value }) => [attributes, value.count ?? value]),
      ]),
    ),
  ).toEqual({
    'json_validation.checks': [
      [{ outcome: 'passed' }, 2],
      [{ outcome: 'refused' }, 1],
    ],
    'json_validation.duration': [
      [{ outcome: 'passed' }, 2],
      [{ outcome: 'refused' }, 1],
    ],
    'json_validation.violations': [[{ rule_set: EXAMPLE.name, mode: 'enforce' }, 1]],
  });
});
