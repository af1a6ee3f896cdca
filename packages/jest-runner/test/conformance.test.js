import { runnerConformance, stateConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

const conformance = {
  config: { testRunner: 'jest', testRunnerNodeArgs: ['--experimental-vm-modules'] },
  files: { 'jest.config.json': { transform: {} } },
};

runnerConformance(it, conformance);
stateConformance(it, conformance);
