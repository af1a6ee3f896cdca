// The reader of test scripts. A runner needs only `testScript`, from the package's main entry.
export { lineOf, literalWord, pathFor, programOf, shellLine, textOf } from './line.js';
export { nycPreloadsIn, packageVariables, scriptsIn } from './package-scripts.js';
export { resolveStep } from './resolve.js';
export { stepsOf } from './steps.js';
export type { Scripts, Step, Task, TaskRunner, TestCommand } from './types.js';
