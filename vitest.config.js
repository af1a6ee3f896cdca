import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Vitest begins with the largest files. The conformance suites are small and slow, and would end on one processor. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => moduleId.endsWith('/conformance.test.js');
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.{js,ts}', 'e2e/**/*.test.{js,ts}'],
    exclude: ['**/node_modules/**', '**/fixtures/**', 'e2e/matrix/**'],
    globalSetup: './scripts/build-first.js',
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
    reporters: ['default', './scripts/count-tests.js'],
    server: { deps: { external: [/[\\/]packages[\\/][^\\/]+[\\/]dist[\\/]/] } },
    // Most tests start real processes. These limits only end a hang; no test asserts on time.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
