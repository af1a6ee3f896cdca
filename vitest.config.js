import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.{js,ts}', 'e2e/**/*.test.{js,ts}'],
    exclude: ['**/node_modules/**', '**/fixtures/**', 'e2e/matrix/**'],
    globalSetup: './scripts/build-first.js',
    maxWorkers: 2,
    reporters: ['default', './scripts/count-tests.js'],
    server: { deps: { external: [/[\\/]packages[\\/][^\\/]+[\\/]dist[\\/]/] } },
    // Most tests start real processes. These limits only end a hang; no test asserts on time.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
