// Runs a shell command as the project's one test.
import type { FaultlineOptions, TestRunner } from '@faultline/api';
import { processSession } from '@faultline/runtime';

/** Stands where other runners have a test file. */
const FILE = '';

export function commandRunner(options: FaultlineOptions): TestRunner {
  const { command = 'npm test' } = (options.commandRunner ?? {}) as { command?: string };
  return {
    init: async () => ({ sharedProcess: false, freshPer: 'trial', partialReach: true }),
    listTestFiles: async () => [FILE],
    open: async () => processSession(() => ({ name: 'All tests', command })),
  };
}
