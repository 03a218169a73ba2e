import { defineConfig } from 'vitest/config';

const project = (name: string, include: string[], timeout: number, more = {}) => ({
  extends: true as const,
  test: { name, include, testTimeout: timeout, hookTimeout: timeout, ...more },
});

const PUBLIC_API = 'test/package/public-api.spec.ts';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  // Vite leaves out .cts by default.
  oxc: { include: /\.[cm]?ts$/ },
  test: {
    maxWorkers: 2,
    // Importing Nest anew for each file would take longer than most files' tests.
    isolate: false,
    projects: [
      project('unit', ['libs/**/*.spec.ts'], 60_000),
      project('e2e', ['test/e2e/*.spec.ts', PUBLIC_API], 60_000),
      project('package', ['test/package/*.spec.ts'], 600_000, {
        exclude: [PUBLIC_API],
        globalSetup: 'test/package/pack.ts',
      }),
      project('browser', ['test/browser/*.spec.ts'], 90_000),
    ],
  },
});
