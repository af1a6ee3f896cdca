export { isUserError, messageOf, optionsError, testProcessDied, testsError } from './errors.js';
export { isInside, relativeName } from './paths.js';
export { findProjectPackage, requireProjectPackage, type ProjectPackage } from './project-packages.js';
export { SourceText } from './source-text.js';
