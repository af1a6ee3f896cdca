import { runnerConformance, stateConformance } from '@faultline/test-helpers';
import { it } from 'vitest';
import { conformance } from './support.js';

runnerConformance(it, conformance);
stateConformance(it, conformance);
