// A unit is what one session runs: a test file, or the whole suite where its files share a process.
import type { Failure, FlakyTest, TestInfo } from '@faultline/api';
import type { Outcome } from '../../workers/worker.js';

export interface BaselineTest extends TestInfo {
  /** Its place in the unit's run. */
  position: number;
  durationMs: number;
  steps: number;
  /** It took the same number of steps in every unmutated run. */
  isSteady: boolean;
}

/** What an unmutated run of the whole unit takes. */
export interface Measure {
  testsRun: number;
  /** Outside the tests. */
  steps: number;
  durationMs: number;
  loadMs: number;
  /** What a warm trial takes beyond `durationMs`: the messages and the reset. */
  overheadMs?: number;
  idleMs: number;
  /** Absent where the tests leave something open for good. */
  lingerMs?: number;
  /** From nothing, which includes loading the dependencies. */
  coldMs: number;
  /** By the clock, with the start of its process and all compiling. */
  firstRunMs: number;
}

/** Tests that run side by side count each other's steps, and so leave it open how many were outside them. */
export function stepsOutsideTests({ steps, tests }: Outcome): number {
  const outside = tests.reduce((rest, test) => rest - test.steps, steps);
  return outside < 0 ? steps : outside;
}

/** One file of a suite that runs as one. */
export interface Part {
  position: number;
  tests: BaselineTest[];
  loadMs: number;
  /** For one test alone, since a runner need not declare the others. */
  leastLoadMs: number;
}

/** Stands for the killer of a failure that belongs to no one test. */
export const NO_TEST = '';

export class Unit {
  /** Those that ran, in order. */
  tests: BaselineTest[] = [];
  readonly testsById = new Map<string, BaselineTest>();
  measure!: Measure;
  /** Files that its unmutated run read, relative to the project. */
  inputs: string[] = [];
  keptGlobals: string[] = [];

  /** Set for a suite whose files can be loaded apart. Files without tests are not among them, and are always loaded. */
  parts: Map<string, Part> | undefined;
  /** Every part has passed alone, so a survivor need run only those that reach it. */
  isSeparable = false;

  /** Why its trials cannot be warm. */
  coldReason: string | undefined;
  /** A new sandbox clears what a reset does not, so that its cold trials need no new process. */
  isSandboxEnough = false;
  /** It fails on instrumented code, so each mutant is written into the plain source. */
  needsPlainSource = false;
  /** It collides with other workers, so it runs while they rest. */
  isExclusive = false;
  /** Mutants leave things behind that its tests notice, so each of its warm trials follows a control. */
  isLeaky = false;
  /** Its first run starts helpers, such as a compiler's, that must outlive it. Only an unmutated run leaves them. */
  needsPriming = false;
  /** Goes up when something is learnt that discredits the kills so far. */
  epoch = 0;

  /** Ids of tests whose failure kills nothing: the flaky and the quarantined. */
  readonly tolerated = new Set<string>();
  readonly quarantined = new Set<string>();
  /** Ids of tests that once failed for no reason that could be found. Their kills must be repeated. */
  readonly suspects = new Set<string>();
  readonly flakyTests = new Map<string, FlakyTest>();

  constructor(readonly files: string[]) {}

  get name(): string {
    return this.files.length === 1 && this.files[0] ? this.files[0] : 'the whole suite';
  }

  /** The failures that count. */
  failuresIn({ failures }: Outcome): Failure[] {
    return failures.filter(({ test }) => !test || !this.tolerated.has(test.id));
  }

  /** Whether an unmutated run went well. A mutant may not leave things open, but the tests themselves may. */
  passes(outcome: Outcome): boolean {
    const hasOverrun = outcome.overrun !== undefined && outcome.overrun !== 'linger';
    return this.failuresIn(outcome).length === 0 && !hasOverrun && outcome.runnerError === undefined;
  }

  markFlaky(failures: Failure[]): void {
    for (const { test, message } of failures) {
      const { id = NO_TEST, file = this.name, name = '(outside any test)' } = test ?? {};
      (test ? this.tolerated : this.suspects).add(id);
      this.flakyTests.set(id, { file, name, message });
    }
  }

  markSuspect(failures: Failure[]): void {
    for (const { test } of failures) this.suspects.add(test?.id ?? NO_TEST);
  }
}
