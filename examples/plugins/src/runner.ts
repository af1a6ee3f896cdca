// Runs the smallest of frameworks: each function that a file in `checks/` exports is a test.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { FaultlineOptions, TestRunner } from '@faultline/api';
import { beginTrial, installRuntime, projectModules, testId, type Trial } from '@faultline/runtime';

export function exportsRunner({ root }: FaultlineOptions): TestRunner {
  return {
    async init() {
      installRuntime();
      return { sharedProcess: false, freshPer: 'worker' };
    },
    listTestFiles: async () => (await fs.readdir(path.join(root, 'checks'))).sort().map((name) => `checks/${name}`),
    open: async () => ({
      run(request) {
        projectModules().reset(request.folders.mirror);
        const trial = beginTrial(request);
        return trial.finish(runTests(root, trial));
      },
      close: async () => {},
    }),
  };
}
exportsRunner.inject = ['options'] as const;

async function runTests(root: string, trial: Trial): Promise<void> {
  for (const file of trial.request.files) {
    const exported = (await projectModules().load(path.join(root, file))) as Record<string, unknown>;
    for (const [index, [name, body]] of Object.entries(exported).entries()) {
      const test = { id: testId(file, index), name, file };
      if (typeof body !== 'function' || !trial.wants(test.id)) continue;
      trial.testStarted(test);
      try {
        await body();
        trial.testEnded(test, 'passed');
      } catch (error) {
        trial.testEnded(test, 'failed', error);
      }
    }
  }
}
