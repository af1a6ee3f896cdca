export { offTheClock, ownTime, realTimers } from './clock.js';
export { DomState } from './dom-reset.js';
export { isProjectFile, noteInput } from './file-watch.js';
export { builtInsOf, GlobalState } from './globals.js';
export { Prelude, type PreludeAccount } from './prelude.js';
export { projectModules, type ProjectModules } from './project-modules.js';
export { shuffler } from './shuffle.js';
export { beginTrial, type Framework, installRuntime, type Trial } from './trial.js';
export { testId } from './trial-log.js';
