import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

runnerConformance(it, {
  config: { testRunner: 'jest', testRunnerNodeArgs: ['--experimental-vm-modules'] },
  files: { 'jest.config.json': { transform: {} } },
});
