import path from 'node:path';

/** Variables by which an enclosing test run, if Faultline is started from one, would confuse the project's framework. */
const FOREIGN = /^(JEST_WORKER_ID|VITEST(_.*)?|NODE_TEST_CONTEXT|NODE_V8_COVERAGE|NODE_CHANNEL_.*)$/;

/** The environment of `npm test` in CI, for the worker with this index. */
export function workerEnvironment(projectFolder: string, index: number, scratch: string): Record<string, string> {
  const env: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env))
    if (value !== undefined && !FOREIGN.test(name)) env[name] = value;
  const pathName = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  return {
    ...env,
    [pathName]: [path.join(projectFolder, 'node_modules', '.bin'), env[pathName]].join(path.delimiter),
    CI: env.CI ?? 'true',
    PWD: projectFolder,
    INIT_CWD: projectFolder,
    FAULTLINE_WORKER: String(index),
    STRYKER_MUTATOR_WORKER: String(index),
    FAULTLINE_SCRATCH: scratch,
  };
}
