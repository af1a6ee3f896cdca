import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

runnerConformance(it, { config: { testRunner: 'mocha' } });
