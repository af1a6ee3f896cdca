import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

runnerConformance(it, {
  config: { testRunner: 'vitest' },
  files: { 'vitest.config.js': 'export default { test: { globals: true } };' },
});
