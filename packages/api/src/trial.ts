import type { ProbeResult } from './probe.js';

/** A mutant's place in instrumented code: which switch, and which of that switch's alternatives. */
export interface MutantSwitch {
  site: number;
  choice: number;
}

/**
 * One run of an open session's tests. A runner hands it to `beginTrial` of `@faultline/runtime`, which acts on all of
 * it but `files` and `shuffleSeed`. It is plain JSON, so it can be sent to wherever the tests run.
 */
export interface TrialRequest {
  /** Absent in an unmutated run. */
  mutant?: MutantSwitch;
  /** The session's test files to load, in order. */
  files: string[];
  /** Ids of the tests to run; they run in their usual order. Absent: all that a plain run would. */
  tests?: string[];
  /** Stop at the first failure. */
  bail: boolean;
  /** Ids of tests whose failure is reported but stops nothing. */
  tolerated?: string[];
  /** How much to report: failures only, every test, or every test and the sites that it reached. */
  detail: 'failures' | 'tests' | 'reach';
  /** Evaluate the probes. */
  probes?: boolean;
  /** When only timers are pending, move the clocks on to the next one. */
  skipsWaits?: boolean;
  /** Report the files that were read. */
  trackInputs?: boolean;
  /** Report the functions that were entered. */
  trackEntries?: boolean;
  /** Run the tests in an order drawn from this seed. */
  shuffleSeed?: number;
  /** Absent in a run that sets the measure for the others. */
  limits?: TrialLimits;
  /** No trial has run in this session, and none will follow. It should be as like a plain run as it can be. */
  cold?: boolean;
  /** Packages to take over from an earlier trial, with those that they depend on, and not to evaluate anew. */
  keptPackages?: string[];
  /** @deprecated Never set: dependencies are evaluated anew, and set their globals again. */
  keptGlobals?: string[];
  /** The project's root in the mirror, the mirror's own root, and the user's folder that it copies. */
  folders: { project: string; mirror: string; original: string };
}

export interface TrialLimits {
  /** For each test, and for each stretch outside the tests. */
  steps: number;
  /** What some tests may take beyond `steps`, by id. */
  extraSteps?: Record<string, number>;
  cpuMs: number;
  /** How long the event loop may have nothing to wait for while a test is pending. */
  idleMs: number;
  /** How long timers and handles may outlive the tests. Absent: what is left open fails nothing. */
  lingerMs?: number;
  /**
   * Go on after a test that its framework has failed for waiting in vain, for at most this many such tests. Those
   * after the first wait only for this `idleMs`. Absent: it is a failure like any other.
   */
  pastStalls?: { most: number; idleMs: number };
  /** How long the slowest of the tests takes with no mutant. */
  longestTestMs?: number;
  /** Go on after so many tests that have run out of steps. */
  pastRunaways?: number;
  /**
   * Once a test has taken these steps, it has only `cpuMs` of processor time left. While it is seen to near an end,
   * the trial has `finiteMs` in all. In Node and Bun, this takes the place of `steps`.
   */
  runaway?: {
    steps: number;
    extraSteps?: Record<string, number>;
    cpuMs: number;
    finiteMs?: number;
    /**
     * A test that is stuck in one loop has only this `cpuMs`. That holds early for one that has taken `slowMs`, and
     * its extra steps or, if it has none, `slowSteps`.
     */
    stuck?: { cpuMs: number; slowMs: number; slowSteps: number };
  };
}

export interface TestInfo {
  /** The same in every run of unchanged files, and unique: `testId(file, n)` for the file's nth declared test. */
  id: string;
  /** With the names of its suites before it. */
  name: string;
  /** Relative to the project's root, with forward slashes. */
  file: string;
  line?: number;
}

/** Pairs, flattened: a site, then how often it was reached. */
export type Reach = number[];

export interface TestResult extends TestInfo {
  status: 'passed' | 'failed' | 'skipped';
  /** Without the time spent waiting for a processor. */
  durationMs: number;
  /** Sites passed by the test and by the hooks that run for it alone. */
  steps: number;
  reach?: Reach;
}

export interface Failure {
  /** Absent for what belongs to no one test: loading a file, a hook that runs once, a stray rejection. */
  test?: TestInfo;
  message: string;
  /** With `pastStalls`: this test failed without stalling, in a trial where another one stalled. */
  isBesideStall?: boolean;
  /** It did not fail by itself, but was ended for this reason. */
  overrun?: Overrun;
}

/** Why a trial could not end by itself. */
export type Overrun = 'steps' | 'cpu' | 'idle' | 'linger' | 'memory' | 'wall';

/** The evaluation of a package that the project's own code has loaded, with all that it loaded in turn. */
export interface PackageLoad {
  name: string;
  durationMs: number;
  hasThrown?: boolean;
}

export interface TrialResult {
  failures: Failure[];
  /** Tests that passed or failed. */
  testsRun: number;
  /** Empty when `detail` is `failures`. */
  tests: TestResult[];
  /** Sites reached outside any test, when `detail` is `reach`. */
  outsideReach?: Reach;
  /** With `probes`, where the tests run in Node. */
  probes?: ProbeResult[];
  /** With `skipsWaits`: how far the clocks were moved on. The times below leave that out. */
  skippedMs?: number;
  /** Whether the mutant's switch was reached. */
  hit: boolean;
  steps: number;
  overrun?: Overrun;
  /** Without the time spent waiting for a processor. `loadMs` is the part before the first test. */
  durationMs: number;
  loadMs: number;
  cpuMs: number;
  /** The longest that the event loop seemed to have nothing to wait for, and how long anything outlived the tests. */
  idleMs: number;
  lingerMs: number;
  /** Waiting for a processor changed the order in which timers fired, so a plain run may well end otherwise. */
  timersReordered?: boolean;
  /** Names of the globals, environment variables and built-in members that the trial changed. */
  changedGlobals?: string[];
  /** Absolute paths in the mirror that were read, listed or looked for, when `trackInputs` is set. */
  inputs?: string[];
  /**
   * With `trackEntries`: the sites of the functions that were entered, or read as text. Where `detail` is `reach`, they
   * are among the reach instead. Absent if some of the project's code may have run unseen.
   */
  entered?: number[];
  /** With `trackEntries`: those of `inputs` that were read outside the trial, and not just to be compiled. */
  textInputs?: string[];
  /** Absolute paths in the mirror that were changed; `unknown` if another process may have changed any. */
  written?: string[] | 'unknown';
  /** The session is in no state for another trial. */
  spent?: boolean;
  /** With `spent`, what could not be put back or closed, such as "the custom element <x-menu>". */
  leftover?: string;
  /** Why this trial may have gone otherwise than a plain run would, so that only a cold one counts. */
  needsCold?: string;
  /** A process that the runner has started has grown so much that a new session should soon take its place. */
  hasGrown?: boolean;
  /** When `detail` is `reach`. */
  packageLoads?: PackageLoad[];
}
