import type { MutationTestMetricsResult } from 'mutation-testing-metrics';
import type { Mutant, MutantResult } from './mutant.js';
import type { Report } from './report.js';
import type { TestInfo } from './trial.js';

export type Metrics = MutationTestMetricsResult;

export interface BaselineEvent {
  /** With the ids that the report uses. */
  tests: (TestInfo & { durationMs: number })[];
  durationMs: number;
}

export interface PlannedMutant {
  mutant: Mutant;
  /** A guess at its share of the work; 0 where the verdict needs no trial. */
  expectedMs: number;
}

export interface PlanEvent {
  mutants: PlannedMutant[];
}

/** Events come in this order. `faultline merge` sends only the last three. */
export interface Reporter {
  onBaselineReady?(event: BaselineEvent): void;
  onPlanReady?(event: PlanEvent): void;
  /** Comes among the verdicts, with a guess at the share of the trials' time that has passed. Not with an executor. */
  onProgress?(event: { share: number }): void;
  /** Comes again for a mutant whose verdict is revised, as when its killer turns out to be flaky. */
  onMutantTested?(result: MutantResult): void;
  onReportReady?(report: Report, metrics: Metrics): Promise<void> | void;
  /** Returns a sentence for each gate that the report fails. Any makes the exit code 1. */
  checkGates?(report: Report, metrics: Metrics): string[];
  /** Called last, also when the run fails. */
  wrapUp?(): Promise<void> | void;
}
