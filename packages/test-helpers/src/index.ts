export { type ConformanceOptions, runnerConformance } from './conformance.js';
export { type TestInjector, testInjector } from './injector.js';
export { createProject, type InlineFiles, type InlineProject, type ProjectOptions, runInline } from './project.js';
export { verdictsOf } from './verdicts.js';
export { stateConformance } from './state-conformance.js';
