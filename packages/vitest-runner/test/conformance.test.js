import { runnerConformance, stateConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

const conformance = {
  config: { testRunner: 'vitest' },
  files: { 'vitest.config.js': 'export default { test: { globals: true } };' },
};

runnerConformance(it, conformance);
stateConformance(it, conformance);
