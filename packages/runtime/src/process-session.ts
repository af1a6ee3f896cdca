// A session whose trials each start a process, which counts as one test. The runtime follows it into every Node process.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import type { TestSession, TrialRequest } from '@faultline/api';
import { realTimers } from './clock.js';
import { killTree } from './process-tree.js';
import { beginTrial, type Trial } from './trial.js';
import { testId } from './trial-log.js';

const KEPT_OUTPUT = 800;
/** Something that the process left running may hold its output open for ever. */
const LAST_OUTPUT_MS = 100;

export interface TestProcess {
  /** The name of its one test. */
  name: string;
  command: string;
  /** Absent: `command` is for a shell. */
  args?: string[];
  /** Judges the standard output. Without one, only the exit code counts. */
  reader?: OutputReader;
}

export interface OutputReader {
  /** Returns true once the outcome is settled, so that the process can be ended. */
  read(text: string): boolean;
  /** What the output says has failed, if anything. */
  end(): string | undefined;
}

export function processSession(processFor: (request: TrialRequest) => TestProcess): TestSession {
  return {
    run(request) {
      const testProcess = processFor(request);
      const trial = beginTrial(request);
      return trial.finish(run(testProcess, trial));
    },
    close: async () => undefined,
  };
}

async function run({ name, ...command }: TestProcess, trial: Trial): Promise<void> {
  const [file = ''] = trial.request.files;
  const test = { id: testId(file, 0), name, file };
  trial.testStarted(test);
  const { ending, output, isSettled } = await runProcess({ ...command, cwd: trial.request.folders.project });
  const crash = ending === 0 || isSettled ? undefined : `The command ended with ${ending}:\n${output.trim()}`;
  const failure = [command.reader?.end(), crash].filter(Boolean).join('\n');
  trial.testEnded(test, failure ? 'failed' : 'passed', failure);
}

/** Gives the exit code or the signal, the end of the output, and whether the reader has ended the process. */
export async function runProcess({
  command,
  args,
  reader,
  ...settings
}: Omit<TestProcess, 'name'> & Pick<SpawnOptions, 'cwd' | 'env'>): Promise<{
  ending: number | string | null;
  output: string;
  isSettled: boolean;
}> {
  const child = spawn(command, args ?? [], {
    ...settings,
    shell: !args,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let [output, isSettled] = ['', false];
  const keep = (text: string): void => void (output = (output + text).slice(-KEPT_OUTPUT));
  const read = (text: string): void => {
    if (isSettled || !reader!.read(text)) return;
    isSettled = true;
    if (child.exitCode === null && child.signalCode === null) killTree(child.pid!);
  };
  child.stdout.setEncoding('utf8').on('data', reader ? read : keep);
  child.stderr.setEncoding('utf8').on('data', keep);
  const ending = await endOf(child);
  child.stdout.destroy();
  child.stderr.destroy();
  return { ending, output, isSettled };
}

/** The exit code or the signal, once the output has been read. */
function endOf(child: ChildProcess): Promise<number | string | null> {
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => {
      const end = (): void => {
        realTimers.clearTimeout(timer);
        resolve(code ?? signal);
      };
      const timer = realTimers.setTimeout(() => realTimers.setImmediate(end), LAST_OUTPUT_MS);
      child.on('close', end);
    });
  });
}
