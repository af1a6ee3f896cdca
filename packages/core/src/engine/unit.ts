// A unit is what one session runs: a test file, or the whole suite where its files share a process.
import type { FlakyTest, ProbeResult, RunnerCapabilities, TestInfo } from '@faultline/api';
import type { ColdReason } from './reasons.js';

/** Stands for the test where a failure belongs to none: the loading of a file, a hook that runs once, a crash. */
export const NO_TEST = '';

export interface BaselineTest extends TestInfo {
  /** Its place in the unit's run. */
  readonly position: number;
  readonly durationMs: number;
  readonly steps: number;
  /** It took the same number of steps in every unmutated run. */
  readonly hasFixedSteps: boolean;
}

/** What an unmutated run of the whole unit takes. */
export interface Measure {
  readonly testsRun: number;
  /** Outside the tests, and in the heaviest test. */
  readonly outsideSteps: number;
  readonly mostSteps: number;
  /** In a warm trial, with the messages and the reset. */
  readonly durationMs: number;
  readonly loadMs: number;
  readonly idleMs: number;
  /** Absent where the tests leave something open for good. */
  readonly lingerMs?: number;
  /** The processor time of a run from nothing. */
  readonly coldMs: number;
  /** What the first run in a session takes beyond a warm one, by the clock. */
  readonly openingMs: number;
}

/** One file of a suite that runs as one. */
export interface Part {
  readonly position: number;
  readonly tests: readonly BaselineTest[];
  readonly loadMs: number;
  /** For one test alone, since a runner need not declare the others. */
  readonly leastLoadMs: number;
}

/** What unmutated runs, and contradictions, have shown about a unit's tests. A run can add to it; see `facts.ts`. */
export interface Facts {
  /** Ids of tests that have both passed and failed where they should have done the same. */
  readonly unsteady: ReadonlySet<string>;
  /** By id, those of them that did so with no mutant, from the same start. */
  readonly flaky: ReadonlyMap<string, FlakyTest>;
  /** By id, whether a test passes by itself, and by the same steps as in the whole run. */
  readonly standsAlone: ReadonlyMap<string, boolean>;
  /** How often its tests failed beside other workers, and not when they had the machine to themselves. */
  readonly collisions: number;
}

/** The suite that a unit belongs to. A run has one for each start of a framework in its test script. */
export interface UnitSuite {
  readonly index: number;
  readonly runner: string;
  readonly capabilities: RunnerCapabilities;
}

/** All that is known of a unit before it has run. */
export interface UnitFiles {
  readonly name: string;
  readonly files: string[];
  readonly suite?: UnitSuite;
}

/** What a probe has seen in the unmutated runs of one unit. */
export interface Probed {
  /** One for each run that passed it. */
  readonly results: readonly ProbeResult[];
  /** It was worked out each time that its expression was reached. */
  readonly isComplete: boolean;
  /** It met the same values in a first run and after a reset. */
  readonly isSteady: boolean;
}

export interface Unit extends UnitFiles {
  /** Those that ran, in order. */
  readonly tests: readonly BaselineTest[];
  readonly testsById: ReadonlyMap<string, BaselineTest>;
  /** Ids of tests whose failure kills nothing, because the options say so. */
  readonly quarantined: ReadonlySet<string>;
  readonly measure: Measure;
  /** Files that its unmutated run read, relative to the project. */
  readonly inputs: readonly string[];
  /** Those of them that were read outside the tests, and not just to be compiled. */
  readonly textInputs?: readonly string[];
  /** As the baseline has left them. */
  readonly facts: Facts;
  /** Why no warm trial can settle a verdict here. */
  readonly coldReason?: ColdReason;
  /** Packages that a trial may keep from an earlier one, if it only looks for a likely killer. */
  readonly keptPackages: readonly string[];
  /** By id. */
  readonly probes?: ReadonlyMap<number, Probed>;
  /** Present if its tests do the same when the clocks are moved on to each next timer: how much that has saved. */
  readonly skippedMs?: number;
  /** For a suite whose files can be loaded apart. Files without tests are not among them, and are always loaded. */
  readonly parts?: ReadonlyMap<string, Part>;
}

/** Where a mutant gives another value than the original does, or may. */
export interface Infection {
  /** In the order of the unit's run. */
  readonly tests: readonly BaselineTest[];
  /** Outside any test too. */
  readonly isStatic: boolean;
  /** It never does, by values that every run meets, and does nothing else: its run would be the unmutated one. */
  readonly isRuledOut: boolean;
}

/** How one unit reaches one site. */
export interface Route {
  readonly unit: Unit;
  /** In the order of the unit's run. */
  readonly tests: readonly BaselineTest[];
  /** Reached outside any test too: while a file loads, or in a hook that runs once. */
  readonly isStatic: boolean;
  /** Where every part passes by itself: those that use the site's source file. The others need not run. */
  readonly parts?: ReadonlySet<string>;
  readonly coldReason?: ColdReason;
  /** The baseline did not see the site reached here, so a trial need not reach it either. */
  readonly isUnseen?: boolean;
  /** For one mutant of the site, if a probe has watched it throughout. */
  readonly infection?: Infection;
}
