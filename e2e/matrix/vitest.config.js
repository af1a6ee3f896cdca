import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  test: { ...base.test, include: ['e2e/matrix/*.test.js'], exclude: [], testTimeout: 600_000 },
});
