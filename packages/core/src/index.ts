export type { FaultlineConfig } from '@faultline/api';
export { runMutationTest, type RunResult } from './run.js';
