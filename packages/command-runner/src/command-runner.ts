// Runs a shell command as the project's one test. The runtime follows it into every Node process that it starts.
import { spawn } from 'node:child_process';
import type { FaultlineOptions, TestRunner } from '@faultline/api';
import { beginTrial, testId, type Trial } from '@faultline/runtime';

/** Stands where other runners have a test file. */
const FILE = '';
const KEPT_OUTPUT = 800;

export function commandRunner(options: FaultlineOptions): TestRunner {
  const { command = 'npm test' } = (options.commandRunner ?? {}) as { command?: string };
  return {
    init: async () => ({ sharedProcess: false, freshPer: 'trial', partialReach: true }),
    listTestFiles: async () => [FILE],
    open: async () => ({
      run(request) {
        const trial = beginTrial(request);
        return trial.finish(run(command, options.root, trial));
      },
      close: async () => undefined,
    }),
  };
}

async function run(command: string, cwd: string, trial: Trial): Promise<void> {
  const test = { id: testId(FILE, 0), name: 'All tests', file: FILE };
  trial.testStarted(test);
  const child = spawn(command, { cwd, shell: true, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
  }
  // Not `close`: something that the command left running may hold its output open for ever.
  const ending = await new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => setImmediate(resolve, code ?? signal));
  });
  child.stdout.destroy();
  child.stderr.destroy();
  if (ending === 0) trial.testEnded(test, 'passed');
  else trial.testEnded(test, 'failed', `The command ended with ${ending}:\n${output.trim()}`);
}
