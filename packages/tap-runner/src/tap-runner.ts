// Runs each test file in a process of its own, as one test, and judges it by its TAP and its exit code.
import { fileURLToPath } from 'node:url';
import type { FaultlineOptions, TestRunner } from '@faultline/api';
import { findTestFiles } from '@faultline/plugin-kit';
import { processSession } from '@faultline/runtime';
import { planFor } from './frameworks.js';
import type { TapOptions } from './options.js';
import { tapReader } from './tap-reader.js';

const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;
const DEFAULT_GLOBS = ['**/{test,tests,__test__,__tests__}/**', '**/*.{test,tests,spec}.*', 'test.*'];
const HOOK_FILE = fileURLToPath(new URL('hook.cjs', import.meta.url));

export function tapRunner(options: FaultlineOptions): TestRunner {
  const { root, testRunnerNodeArgs } = options;
  const { testFiles, nodeArgs, forceBail = true } = (options.tap ?? {}) as TapOptions;
  const plan = planFor(options);
  return {
    async init() {
      Object.assign(process.env, plan.env);
      return { sharedProcess: false, freshPer: 'trial' };
    },
    async listTestFiles() {
      const chosen = options.testFiles.length > 0 ? options.testFiles : testFiles;
      if (chosen) return findTestFiles(root, chosen);
      const globs = plan.globs.length > 0 ? plan.globs : DEFAULT_GLOBS;
      return findTestFiles(root, [...globs, ...plan.ignored, '!**/*.d.{ts,mts,cts}']).filter((file) =>
        SCRIPT.test(file),
      );
    },
    async open(files) {
      const file = files[0]!;
      const args = [...testRunnerNodeArgs, ...(nodeArgs ? filledIn(nodeArgs, file) : plan.argsFor(file))];
      return processSession(({ bail }) => ({
        name: file,
        command: process.execPath,
        args,
        reader: tapReader(bail && forceBail),
      }));
    },
  };
}

function filledIn(nodeArgs: string[], file: string): string[] {
  const args = nodeArgs.some((arg) => arg.includes('{{testFile}}')) ? nodeArgs : [...nodeArgs, '{{testFile}}'];
  return args.map((arg) => arg.replace(/\{\{(test|hook)File\}\}/g, (_, kind) => (kind === 'test' ? file : HOOK_FILE)));
}
