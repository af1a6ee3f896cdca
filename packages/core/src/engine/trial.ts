// A trial as the engine asks for it, and its record: plain values, which nothing changes once they are made.
import type { Overrun } from '@faultline/api';
import type { TrialOutcome } from '../workers/trial-worker.js';
import { type ColdReason, isWrittenIn } from './reasons.js';
import type { Selection } from './selection.js';
import { NO_TEST, type Unit } from './unit.js';

/**
 * - `first`: enough for nearly all mutants. A test that goes beyond it is passed over, to look for one that fails.
 * - `patient`: the whole step budget, and a long wait.
 * - `full`: also all the processor time that the options give.
 * - `ample`: more, for code that is slow but takes about its usual steps.
 */
export type Patience = 'first' | 'patient' | 'full' | 'ample';

export interface Trial {
  /** A control runs with no mutant, after trials with one. A check runs one test with none, to see if it stands alone. */
  readonly purpose: 'mutant' | 'control' | 'check';
  readonly unit: Unit;
  readonly selection: Selection;
  /** Absent for a warm trial. */
  readonly coldReason?: ColdReason;
  readonly patience: Patience;
  /** Go on after a test that waits in vain. The first look always does. */
  readonly passesStalls?: boolean;
  /** Ids of tests whose failure does not end it. */
  readonly tolerated?: readonly string[];
  /** Take the unit's kept packages over from an earlier trial. */
  readonly keepsPackages?: boolean;
  /** Run while all other workers rest. */
  readonly isExclusive?: boolean;
}

export interface TestFailure {
  /** Or `NO_TEST`. */
  readonly testId: string;
  readonly message: string;
  /** An earlier test of the trial was cut short, and this may be only a consequence. */
  readonly isAfterHang?: boolean;
}

export interface TrialRecord extends Trial {
  /**
   * - `reset`: the session can go on.
   * - `spent`: it cannot.
   * - `died`, `exited`: the process ended first, with an error or with code 0.
   * - `runnerFailed`, `buildFailed`: the tests could not be run.
   * - `lost`: for a control, its session had ended before its turn came.
   */
  readonly ending: 'reset' | 'spent' | 'died' | 'exited' | 'runnerFailed' | 'buildFailed' | 'lost';
  /** What was left over, or why the tests could not be run. */
  readonly note?: string;
  /** In order, without those of tests in quarantine. */
  readonly failures: readonly TestFailure[];
  /** The first test that did not end by itself. */
  readonly hang?: { readonly overrun: Overrun; readonly testId: string };
  /** The tests before this position have run. Infinity if nothing cut the trial short. */
  readonly ranUpTo: number;
  readonly testsRun: number;
  readonly hit: boolean;
  /** Another worker ran tests at the same time. */
  readonly hadCompany: boolean;
  readonly timersReordered?: boolean;
  /** Why the runner does not vouch for it as a warm trial. */
  readonly needsCold?: string;
  /** For a control: no other mutant has run between this mutant's last trial and it. */
  readonly isAtOnce?: boolean;
  /** A test in quarantine that failed. */
  readonly quarantinedFailure?: string;
  /** Files that it read and the baseline did not, relative to the project. */
  readonly inputs?: readonly string[];
  /** The sites of the functions that it entered, if it could tell. */
  readonly entered?: readonly number[];
}

export function recordOf(trial: Trial, outcome: TrialOutcome & { hadCompany: boolean }, bails: boolean): TrialRecord {
  const { unit, tolerated = [] } = trial;
  const { overrun, exit, runnerError, testsRun, hit, hadCompany, timersReordered, needsCold } = outcome;
  const idOf = ({ test }: TrialOutcome['failures'][number]): string => test?.id ?? NO_TEST;
  const hung = outcome.failures.filter((failure) => failure.overrun);
  const firstHung = outcome.failures.indexOf(hung[0]!);
  // Where the runner does not say which tests an overrun has ended, it may be any of those that failed.
  const isUnclear = overrun !== undefined && overrun !== 'linger' && hung.length === 0;
  const failures = outcome.failures.flatMap((failure, index) =>
    failure.overrun || isUnclear || unit.quarantined.has(idOf(failure))
      ? []
      : { testId: idOf(failure), message: failure.message, isAfterHang: firstHung >= 0 && index > firstHung },
  );
  const stop = failures.find(({ testId }) => testId === NO_TEST || (bails && !tolerated.includes(testId)));
  const isWhole = !exit && runnerError === undefined && !stop && (overrun === undefined || overrun === 'linger');
  const stopId = hung[0] ? idOf(hung[0]) : stop?.testId;
  const hangOverrun = hung.find((failure) => failure.overrun === 'cpu')?.overrun ?? overrun;
  return {
    ...trial,
    ending: endingOf(outcome),
    note: runnerError ?? outcome.leftover,
    failures,
    hang: hangOverrun && { overrun: hangOverrun, testId: hung[0] ? idOf(hung[0]) : NO_TEST },
    ranUpTo: isWhole ? Infinity : (unit.testsById.get(stopId ?? NO_TEST)?.position ?? 0),
    // A process that is gone cannot say, and a mutant in the source has no switch to reach.
    hit: hit || exit !== undefined || outcome.wasStopped === true || isWrittenIn(trial.coldReason),
    ...{ testsRun, hadCompany, timersReordered, needsCold },
    quarantinedFailure: outcome.failures.find((failure) => unit.quarantined.has(idOf(failure)))?.test?.name,
  };
}

/** The record of a trial that never ran. */
export function emptyRecord(trial: Trial, ending: 'lost' | 'buildFailed', note?: string): TrialRecord {
  return { ...trial, ending, note, failures: [], ranUpTo: 0, testsRun: 0, hit: false, hadCompany: false };
}

function endingOf({ exit, runnerError, spent, wasStopped }: TrialOutcome): TrialRecord['ending'] {
  if (runnerError !== undefined) return 'runnerFailed';
  if (exit || wasStopped) return exit?.code === 0 ? 'exited' : 'died';
  return spent ? 'spent' : 'reset';
}

export function failureOf({ failures }: TrialRecord, id: string): TestFailure | undefined {
  return failures.find(({ testId }) => testId === id);
}

/** Whether the test ran to its end and passed. For `NO_TEST`, whether all that lies outside the tests did. */
export function hasPassed(record: TrialRecord, id: string): boolean {
  const test = record.unit.testsById.get(id);
  if (failureOf(record, id) || record.hang?.testId === id) return false;
  return test ? test.position < record.ranUpTo && record.selection.tests.includes(test) : record.ranUpTo === Infinity;
}
