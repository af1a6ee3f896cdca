export { isUserError, messageOf, optionsError, testProcessDied, testsError } from './errors.js';
export { isInside, relativeName } from './paths.js';
export { findProjectPackage, requireProjectPackage, type ProjectPackage } from './project-packages.js';
export { SourceText } from './source-text.js';
export { findTestFiles, lacksNodeArgs, possibleInputs } from './test-files.js';
export { testScript, type TestScript } from './test-script.js';
export { lazyRunner } from './lazy-runner.js';
export { decodeText, fileError, parseJson, readJson, readText, writeFileAtomic } from './files.js';
