import type { TrialRequest, TrialResult } from './trial.js';

export interface RunnerCapabilities {
  /** A plain run loads all test files into one realm, so that a session is opened on all of them together. */
  sharedProcess: boolean;
  /** Without `sharedProcess`: test files that a plain run does load into one realm. Each list gets one session. */
  sharingFiles?: string[][];
  /**
   * What it takes to start from nothing.
   * - `trial`: every trial does, for instance in a process of its own.
   * - `session`: a newly opened session does; trials within it are warm. Without `ownProcess`, a new worker process is
   *   still started where Node's own state is in doubt.
   * - `worker`: only a new worker process does; trials within it are warm.
   */
  freshPer: 'trial' | 'session' | 'worker';
  /** Tests run in a process that ends with its session, so that one which is `spent` or has died spoils no other. */
  ownProcess?: boolean;
  /** A session can run only one trial, as when internals that a reset needs are missing. This says why. */
  coldReason?: string;
  /** A plain run counts as passed when the code under test ends the process with exit code 0. */
  cleanExitPasses?: boolean;
  /** The tests may run code where no switch can be set, such as a browser that a command starts. */
  partialReach?: boolean;
  /**
   * Flags for Node that a plain run has, as from the test script. If any is missing from `process.execArgv`, core starts
   * its workers again with them, so `init` may return at once.
   */
  nodeArgs?: string[];
  /** `init` has used up this process, so core is to reset the mirror and start another. */
  startsAgain?: boolean;
}

/** For a runner that runs a global set-up again after `init`. */
export interface MirrorControl {
  /** Puts the files back as they were before `init`. */
  reset(): Promise<void>;
  /** From now on, the repair after a trial goes back to the files as they are now. */
  keep(): Promise<void>;
}

/**
 * Runs in a worker process, whose working directory, like `options.root`, is the project's root in a mirror.
 * A runner reports what happened; core decides what it means. At most one session is open at a time.
 */
export interface TestRunner {
  /**
   * Called first, once. Finds the framework and reads its config. What it writes stays in the mirror for all trials, and
   * what it reads counts as read by each.
   */
  init(mirror?: MirrorControl): Promise<RunnerCapabilities>;
  /** In the order of a plain run, relative to the project's root, with forward slashes. Honours `testFiles`. */
  listTestFiles(): Promise<string[]>;
  /**
   * Prepares to run these files, without evaluating any of the project's test or source files. Unless `wish.fresh`, a
   * runner that is fresh for each session may go on where the last one left off, and say so with `isReused`.
   */
  open(files: string[], wish?: { fresh: boolean }): Promise<TestSession>;
  /**
   * Called with no session open, after the text of these files has changed in the mirror. The paths are absolute. True
   * means that nothing made from their old text will be used again, and that the list of test files stands. Otherwise,
   * and for a runner without this, core starts a new process.
   */
  forget?(files: string[]): Promise<boolean>;
  dispose?(): Promise<void> | void;
}

export interface TestSession {
  /**
   * Evaluates the set-up files and `request.files` anew, with all of the project's modules, and runs the tests.
   * Whatever the user's code does belongs in the result; a rejection means that the runner itself is at a loss.
   */
  run(request: TrialRequest): Promise<TrialResult>;
  close(): Promise<void>;
  /** It goes on where the last session left off, so its first trial is warm. */
  isReused?: boolean;
}

/** What `TestSession.run` rejects with when a process that the runner started for the tests has died. */
export interface TestProcessDied extends Error {
  name: 'TestProcessDied';
  exitCode: number | null;
}
