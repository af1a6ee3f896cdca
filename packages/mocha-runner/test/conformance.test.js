import { runnerConformance, stateConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

const conformance = { config: { testRunner: 'mocha' } };

runnerConformance(it, conformance);
stateConformance(it, conformance);
