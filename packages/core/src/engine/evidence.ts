// Reads one mutant's records in one unit: which of them count, and what they show of each test.
import { failuresToKill, runsAlone } from './facts.js';
import { POLICY } from './policy.js';
import type { ColdReason } from './reasons.js';
import { failureOf, hasPassed, type TrialRecord } from './trial.js';
import { type Facts, NO_TEST, type Route } from './unit.js';

/** All that a finding rests on. */
export interface UnitInput {
  readonly route: Route;
  readonly facts: Facts;
  /** In order. */
  readonly records: readonly TrialRecord[];
}

/** Whether a control shows that the failures before it cannot be put down to the mutant. */
function isFailedControl({ records, facts }: UnitInput, control: TrialRecord, index: number): boolean {
  if (control.purpose !== 'control' || control.ending === 'lost') return false;
  const failed = failedIn(control);
  // An unsteady test gets as many tries to pass as it would need to kill.
  const hasAlwaysFailed = (id: string): boolean => {
    const tries = failuresToKill(facts, id);
    const latest = records.filter(({ purpose }, at) => at <= index && purpose === 'control').slice(-tries);
    return latest.length === tries && latest.every((one) => !hasPassed(one, id));
  };
  if (failed.length === 0)
    return control.ending === 'runnerFailed' || control.testsRun < control.selection.tests.length;
  return failed.some((id) => !facts.unsteady.has(id) || hasAlwaysFailed(id));
}

export function failedIn({ failures, hang }: TrialRecord): string[] {
  return [...failures.map(({ testId }) => testId), ...(hang ? [hang.testId] : [])];
}

export function failedControls(input: UnitInput): TrialRecord[] {
  return input.records.filter((record, index) => isFailedControl(input, record, index));
}

/** The records since the last control that failed or was lost, which makes all before it void. */
export function standing(input: UnitInput): readonly TrialRecord[] {
  const { records } = input;
  return records.slice(
    records.findLastIndex((one, at) => one.ending === 'lost' || isFailedControl(input, one, at)) + 1,
  );
}

/** The mutant's trials that count, given whether they have to be cold. */
export function trialsThatCount(input: UnitInput, isCold: boolean): TrialRecord[] {
  let reordered = 0;
  return standing(input).filter((record) => {
    if (record.purpose !== 'mutant' || (isCold && !record.coldReason && !record.keepsPackages)) return false;
    if (record.hadCompany && runsAlone(input.facts) && failedIn(record).length > 0) return false;
    return !record.timersReordered || record.hang !== undefined || ++reordered > POLICY.mostReorderedTrials;
  });
}

/** Whether the test would have done the same in this trial as in the full run, were it not for the mutant. */
export function canSpeakFor({ selection }: TrialRecord, id: string, { standsAlone }: Facts): boolean {
  return selection.kind === 'full' || standsAlone.get(id) === true;
}

/** The tests that failed in one of these trials, and passed in a later or earlier one that had no reason to differ. */
export function contradicted(trials: readonly TrialRecord[], facts: Facts, passedIn = trials): string[] {
  const ids = trials.flatMap((failed) => {
    const stalled = failed.hang?.overrun === 'idle' ? [failed.hang.testId] : [];
    const direct = failed.failures.filter(({ isAfterHang }) => !isAfterHang).map(({ testId }) => testId);
    const isAlike = ({ selection }: TrialRecord): boolean =>
      selection.kind === 'full' || selection === failed.selection;
    return [...direct, ...stalled].filter(
      (id) => canSpeakFor(failed, id, facts) && passedIn.some((other) => isAlike(other) && hasPassed(other, id)),
    );
  });
  return [...new Set(ids)];
}

/** The tests that have shown themselves unsteady. A pass in a warm trial may be due to a leftover, so it must be cold. */
export function foundUnsteady({ records, facts }: UnitInput): string[] {
  const trials = records.filter(({ purpose, keepsPackages }) => purpose === 'mutant' && !keepsPackages);
  const cold = trials.filter(({ coldReason }) => coldReason);
  return cold.length > 0 ? contradicted(trials, facts, cold).filter((id) => !facts.unsteady.has(id)) : [];
}

/** Why the warm trials so far show that no warm trial can settle the mutant here. */
export function doubtAboutWarm(input: UnitInput): ColdReason | undefined {
  const { route, facts, records } = input;
  const cold = records.find(({ coldReason }) => coldReason);
  if (cold) return cold.coldReason;
  const warm = records.filter((one) => one.purpose === 'mutant' && !one.keepsPackages);
  for (const record of warm) {
    const { ending, selection, hit, testsRun, needsCold } = record;
    const hasFailed = failedIn(record).length > 0;
    if (ending === 'runnerFailed') return { kind: 'runnerFailed' };
    if (ending === 'died' || ending === 'exited') return { kind: 'endsProcess' };
    if (needsCold) return { kind: 'unlikePlainRun', cause: needsCold };
    // No control can follow it.
    if (ending === 'spent' && hasFailed) return { kind: 'spoilsProcess', what: record.note };
    const isFull = selection.kind === 'full';
    if (!hit && !route.isUnseen && (isFull || hasFailed)) return { kind: 'notReached' };
    if (isFull && !hasFailed && testsRun !== selection.tests.length) return { kind: 'otherTests' };
  }
  const current = trialsThatCount(input, false).filter((record) => warm.includes(record));
  if (contradicted(current, facts).some((id) => !facts.unsteady.has(id))) return { kind: 'notRepeated' };
  return failedControls(input).length >= POLICY.failedControlsToGoCold ? { kind: 'failsControls' } : undefined;
}

/** What the trials show of one test that has failed in some of them, and has not passed in a full run. */
export interface Candidate {
  readonly testId: string;
  /** The trials whose failure counts towards a kill. */
  readonly failedIn: readonly TrialRecord[];
  /** The last of those in which it failed just as it would in a plain run. */
  readonly proof?: TrialRecord;
  /** How many more failures it needs. */
  readonly lacks: number;
}

/** Those nearest to a kill come first. */
export function candidatesIn(trials: readonly TrialRecord[], { route, facts }: UnitInput): Candidate[] {
  const ids = new Set(trials.flatMap(({ failures }) => failures.map(({ testId }) => testId)));
  const conclusive = trials.filter(({ keepsPackages }) => !keepsPackages);
  return [...ids]
    .filter((id) => !conclusive.some((one) => one.selection.kind === 'full' && hasPassed(one, id)))
    .map((testId): Candidate => {
      const passesAlone = conclusive.some((one) => one.selection.kind === 'single' && hasPassed(one, testId));
      const counts = (one: TrialRecord): boolean =>
        failureOf(one, testId) !== undefined &&
        (one.hit || route.isUnseen === true) &&
        (one.selection.kind === 'full' || (!passesAlone && testId !== NO_TEST && canSpeakFor(one, testId, facts)));
      const failedIn = trials.filter(counts);
      const proof = failedIn.findLast((one) => isAsInPlainRun(one, testId, route, facts));
      return {
        testId,
        failedIn,
        proof,
        lacks: Math.max(proof ? 0 : 1, failuresToKill(facts, testId) - failedIn.length),
      };
    })
    .sort((a, b) => a.lacks - b.lacks);
}

function isAsInPlainRun(record: TrialRecord, id: string, { isStatic }: Route, facts: Facts): boolean {
  // An unsteady test may be one that collides with other workers.
  if (record.keepsPackages || (record.hadCompany && facts.unsteady.has(id))) return false;
  // What a mutant that acts while the files load does to a test depends on every test before it.
  if (record.selection.kind !== 'full') return record.selection.kind === 'single' && !isStatic;
  // A plain run, too, goes on after a test that has waited in vain.
  return !failureOf(record, id)!.isAfterHang || (record.patience !== 'first' && record.hang?.overrun === 'idle');
}
