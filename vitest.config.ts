import { defineConfig } from 'vitest/config';

const project = (name: string, include: string, timeout: number, groupOrder: number) => ({
  extends: true as const,
  test: {
    name,
    include: [include],
    testTimeout: timeout,
    hookTimeout: timeout,
    sequence: { groupOrder },
  },
});

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', 'libs/**/*.spec.ts', 60_000, 0),
      project('e2e', 'test/e2e/*.spec.ts', 60_000, 0),
      // Last and alone: packing may rebuild what the others run.
      project('package', 'test/package/*.spec.ts', 600_000, 1),
      project('browser', 'test/browser/*.spec.ts', 90_000, 2),
    ],
  },
});
