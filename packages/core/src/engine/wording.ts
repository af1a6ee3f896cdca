// The one place where the engine's reasons become English.
import type { Overrun } from '@faultline/api';
import type { ColdReason, VerdictReason } from './reasons.js';

type Texts<Reason extends { kind: string }> = {
  [Kind in Reason['kind']]: (reason: Extract<Reason, { kind: Kind }>) => string;
};

export const OVERRUNS: Record<Overrun, string> = {
  steps: 'The step budget ran out.',
  cpu: 'The limit on processor time was reached.',
  idle: 'A test waits for something that will never happen.',
  linger: 'Something was left open that keeps the tests from ending.',
  memory: 'The limit on memory, "maxWorkerMemory", was reached.',
  wall: 'The tests waited for longer than their time limit.',
};

const COLD: Texts<ColdReason> = {
  isolation: () => '"isolation" is "cold"',
  runner: ({ runner, cause }) => cause ?? `the ${runner} runner starts each trial from nothing`,
  failsInstrumented: () => 'it fails on instrumented code, so each mutant is written into the source',
  needsNodesLoader: ({ failure }) => `it passes only when Node itself loads its modules: ${failure}`,
  leftover: ({ what }) => (what ? `it leaves behind ${what}` : 'it leaves its process unable to run the tests again'),
  unlikePlainRun: ({ cause }) => cause,
  evaluatesOnce: ({ packageName }) => `the package ${packageName} fails when it is evaluated twice in one process`,
  failsAfterReset: ({ failure }) => `it fails when run again in the same process: ${failure}`,
  losesTests: ({ before, after }) => `it has ${after} tests when run again in the same process, not ${before}`,
  staysLoaded: ({ file }) => `${file} stays loaded after a reset`,
  runsOnce: () => 'some code runs only once in a process, as its result outlives a reset',
  noSwitch: () => 'the mutant cannot sit behind a switch',
  outOfSight: () => 'the tests run the code where no switch can be set',
  readAsText: () => '"coverageAnalysis" is "off", and only a test that reads the source could notice the mutant',
  runnerFailed: () => 'the runner failed in a warm trial',
  endsProcess: () => 'the mutant ended its process, or had to be ended with it',
  spoilsProcess: ({ what }) =>
    what ? `the mutant leaves behind ${what}` : 'the mutant left its process unable to run the tests again',
  notReached: () => 'a warm trial did not reach the mutant',
  otherTests: () => 'a warm trial did not run the planned number of tests',
  notRepeated: () => 'a test failed in one warm trial and passed in another',
  failsControls: () => 'the mutant leaves something behind that fails the tests after it',
};

const REMEDIES: Partial<Record<ColdReason['kind'], string>> = {
  failsInstrumented: 'Leave out the tests that read or time the source, with "testFiles" or "quarantine".',
  needsNodesLoader: 'Please report this: it is a gap in how Faultline reloads modules.',
  leftover: 'Undo or close that when the tests end, or move the tests that need it into a file of their own.',
  unlikePlainRun: 'Define that member with `configurable: true`.',
  evaluatesOnce: 'Mock that package in the tests that do not need it.',
  failsAfterReset: 'Make the tests undo what they change outside their modules, such as files in a temp folder.',
  losesTests: 'Declare the tests in a way that does not depend on an earlier run.',
};

const VERDICTS: Texts<VerdictReason> = {
  failure: ({ message }) => message,
  overrun: ({ overrun }) => OVERRUNS[overrun],
  buildFailed: ({ message }) => message,
  exitsCleanly: () => 'The mutant ends the test process with exit code 0, which a plain run takes for success.',
  excusedFailure: ({ testName }) => `"${testName}" failed, but it is flaky or in quarantine.`,
  seldomReached: () => 'The tests reach it in some runs only.',
  runnerFailed: ({ message }) => `The runner failed: ${message}`,
  failsBeforeMutant: ({ message }) => `The tests fail before they reach the mutant: ${message}`,
  unsettled: () => 'Its trials and their controls kept contradicting each other.',
  ignored: ({ text }) => text,
  static: () => 'It is reached only outside any test, and "ignoreStatic" is on.',
};

export function coldReasonText(reason: ColdReason): string {
  return COLD[reason.kind](reason as never);
}

export function remedyFor({ kind }: ColdReason): string | undefined {
  return REMEDIES[kind];
}

export function verdictReasonText(reason: VerdictReason): string {
  return VERDICTS[reason.kind](reason as never);
}
