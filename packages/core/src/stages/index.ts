export { recordBaseline, tellOfBaseline } from './baseline.js';
export { chooseMutants, planTrials, reportOf, withEngine, withoutSwitches } from './mutants.js';
export { findRejectedSwitches } from './rejected-switches.js';
export { judgeMutants } from './trials.js';
