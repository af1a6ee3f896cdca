export { recordBaseline } from './baseline.js';
export { chooseMutants, planTrials, reportOf, withEngine } from './mutants.js';
export { judgeMutants } from './trials.js';
