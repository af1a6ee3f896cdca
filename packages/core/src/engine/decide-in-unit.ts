// The rules that lead from one mutant's records in one unit to what that unit says of it, or to the trial that is wanted.
import type { MutantStatus, Overrun } from '@faultline/api';
import {
  type Candidate,
  candidatesIn,
  doubtAboutWarm,
  failedControls,
  standing,
  trialsThatCount,
  type UnitInput,
} from './evidence.js';
import { failuresToKill, runsAlone } from './facts.js';
import { POLICY } from './policy.js';
import type { VerdictReason } from './reasons.js';
import { fullRun, ofTests, type Selection, singleTest } from './selection.js';
import { failureOf, hasPassed, type Patience, type Trial, type TrialRecord } from './trial.js';
import { NO_TEST } from './unit.js';

/** What the options say about verdicts. */
export interface Rules {
  /** Go on after a kill, to find every test that kills the mutant. */
  readonly wantsAllKillers: boolean;
}

export interface Finding {
  readonly status: Exclude<MutantStatus, 'Pending'>;
  readonly reason?: VerdictReason;
  readonly killers?: readonly string[];
  readonly testsRun?: number;
  /** A Timeout that took seconds to see. It is not worth looking for a kill in other units. */
  readonly endsSearch?: boolean;
}

export interface Wanted extends Trial {
  /** For a control: no other mutant may run first. */
  readonly atOnce?: boolean;
  /** It would only confirm a Timeout, so it can wait until no other unit has killed the mutant. */
  readonly isLastResort?: boolean;
  /** The test whose failure it is to repeat. */
  readonly repeats?: Candidate;
}

export type UnitDecision = { readonly finding: Finding } | { readonly wanted: Wanted };

interface State extends UnitInput {
  readonly rules: Rules;
  /** The mutant's trials that count. */
  readonly trials: readonly TrialRecord[];
  /** The full run that would be next. */
  readonly next: Wanted;
}

const QUICK_HANGS: readonly Overrun[] = ['steps', 'idle', 'linger'];

export function decideInUnit(input: UnitInput, rules: Rules): UnitDecision {
  const { route, facts, records } = input;
  if (isUninfected(input)) return { finding: { status: 'Survived', testsRun: fullRun(route).tests.length } };
  const coldReason = route.coldReason ?? route.unit.coldReason ?? doubtAboutWarm(input);
  const trials = trialsThatCount(input, coldReason !== undefined);
  const next: Wanted = {
    purpose: 'mutant',
    unit: route.unit,
    selection: fullRun(route),
    coldReason,
    patience: patienceAfter(records, trials),
    tolerated: [...facts.unsteady],
    isExclusive: runsAlone(facts) || (coldReason !== undefined && failedControls(input).length > 0),
  };
  if (records.length === 0) return { wanted: next };
  const state = { ...input, rules, trials, next };
  const decision = cannotRun(state) ?? exitsCleanly(state) ?? kills(state) ?? hangs(state) ?? survives(state);
  const isEndless = 'wanted' in decision && records.length >= POLICY.mostTrials;
  return isEndless ? { finding: { status: 'RuntimeError', reason: { kind: 'unsettled' } } } : decision;
}

/** The unmutated runs were runs of this mutant too. With an unsteady test, other runs may meet other values. */
function isUninfected({ route, facts }: UnitInput): boolean {
  return route.infection?.isRuledOut === true && facts.unsteady.size === 0 && !route.coldReason;
}

/** A hang is believed only after a trial with the patience that its kind calls for. */
function patienceAfter(records: readonly TrialRecord[], trials: readonly TrialRecord[]): Patience {
  const hung = records.filter(({ purpose, hang, keepsPackages }) => purpose === 'mutant' && hang && !keepsPackages);
  const isRunaway = hung.some(({ hang }) => hang!.overrun === 'steps');
  if (!isRunaway && hung.some(({ hang }) => !QUICK_HANGS.includes(hang!.overrun))) return 'ample';
  if (hung.some(({ ending }) => ending === 'died')) return 'full';
  return trials.some((trial) => hung.includes(trial) && trial.selection.kind === 'full') ? 'patient' : 'first';
}

/** Trials that say nothing of the mutant are tried again, but not for ever. */
function cannotRun(state: State): UnitDecision | undefined {
  const { records, route } = state;
  const unbuilt = records.find(({ purpose, ending }) => purpose === 'mutant' && ending === 'buildFailed');
  if (unbuilt) return { finding: { status: 'CompileError', reason: { kind: 'buildFailed', message: unbuilt.note! } } };
  const isUseless = ({ hit, ending, failures }: TrialRecord): boolean =>
    ending === 'runnerFailed' || (!hit && !route.isUnseen && failures.length > 0);
  const cold = standing(state).filter(({ purpose, coldReason }) => purpose === 'mutant' && coldReason);
  const last = cold.at(-1);
  if (!last || cold.length < POLICY.mostUselessTrials || !cold.every(isUseless)) return undefined;
  const reason: VerdictReason =
    last.ending === 'runnerFailed'
      ? { kind: 'runnerFailed', message: last.note! }
      : { kind: 'failsBeforeMutant', message: last.failures[0]!.message };
  // If the control fails too, it is the machine that is broken.
  return controlled(state, last, [NO_TEST], { status: 'RuntimeError', reason });
}

function exitsCleanly({ trials, route }: State): UnitDecision | undefined {
  if (
    !route.unit.suite?.capabilities.cleanExitPasses ||
    !trials.some(({ ending, coldReason }) => ending === 'exited' && coldReason)
  )
    return undefined;
  return { finding: { status: 'Survived', reason: { kind: 'exitsCleanly' }, testsRun: 0 } };
}

/** A test kills when it has failed often enough, once at least just as in a plain run, and then passes in a control. */
function kills(state: State): UnitDecision | undefined {
  const { trials, rules, next, facts, route } = state;
  const candidates = candidatesIn(trials, state);
  const proven = candidates.filter(({ lacks }) => lacks === 0);
  const open = candidates.filter(({ testId, lacks }) => lacks > 0 && isWorthRepeating(trials, testId));
  if (proven[0] && !(rules.wantsAllKillers && open[0])) {
    const killers = rules.wantsAllKillers ? proven : [proven[0]];
    const { proof, testId } = proven[0];
    const reason = { kind: 'failure', message: failureOf(proof!, testId)!.message } as const;
    const ids = killers.map((killer) => killer.testId);
    return controlled(state, proof!, ids, { status: 'Killed', reason, killers: ids, testsRun: proof!.testsRun });
  }
  if (open[0])
    return {
      wanted: { ...next, repeats: open[0], isExclusive: next.isExclusive || facts.unsteady.has(open[0].testId) },
    };

  // A test that failed after another one hung may fail by itself too, which spares the wait for that hang.
  const test = route.unit.testsById.get(candidates[0]?.testId ?? NO_TEST);
  if (!test || route.isStatic || facts.standsAlone.get(test.id) === false || rules.wantsAllKillers) return undefined;
  const selection = singleTest(test, route.unit);
  if (trials.some((one) => one.selection === selection && !failureOf(one, test.id))) return undefined;
  const isChecked = facts.standsAlone.has(test.id);
  const isExclusive = next.isExclusive || facts.unsteady.has(test.id);
  return {
    wanted: {
      ...next,
      purpose: isChecked ? 'mutant' : 'check',
      selection,
      patience: isChecked ? 'first' : 'full',
      isExclusive,
    },
  };
}

/** Whether another full run would get as far as the test. */
function isWorthRepeating(trials: readonly TrialRecord[], id: string): boolean {
  const last = trials.findLast(({ selection, keepsPackages }) => selection.kind === 'full' && !keepsPackages);
  const failure = last && failureOf(last, id);
  return !last || (failure !== undefined && (!failure.isAfterHang || last.patience !== 'first'));
}

function hangs(state: State): UnitDecision | undefined {
  const { trials, next, facts } = state;
  const full = trials.filter(({ selection, keepsPackages }) => selection.kind === 'full' && !keepsPackages);
  const last = full.at(-1);
  if (!last?.hang) return undefined;
  const { overrun, testId } = last.hang;
  const endsSearch = next.patience !== 'patient';
  // The first look, whose limits are short, counts as one of the failures.
  const seen = full.filter(({ hang, patience }) => hang && patience === next.patience).length;
  if (seen + 1 < failuresToKill(facts, testId)) {
    const mayKill = overrun === 'idle' && last.failures.length > 0;
    return { wanted: { ...next, isLastResort: !endsSearch && !mayKill, passesStalls: mayKill } };
  }
  const isRunaway = overrun === 'cpu' && !endsSearch;
  const reason = { kind: 'overrun', overrun: isRunaway ? 'steps' : overrun } as const;
  return controlled(state, last, [testId], { status: 'Timeout', reason, testsRun: last.testsRun, endsSearch });
}

/** A mutant survives a full run that reached it, and in which every test passed that has not passed in another. */
function survives(state: State): UnitDecision {
  const { trials, next, route } = state;
  const last = trials.findLast(({ selection, keepsPackages }) => selection.kind === 'full' && !keepsPackages);
  if (!last || last.ranUpTo !== Infinity) return { wanted: next };
  const { hit, testsRun, selection, failures } = last;
  if (!hit && !route.isUnseen)
    return failures.length > 0
      ? { wanted: next }
      : { finding: { status: 'NoCoverage', reason: { kind: 'seldomReached' }, testsRun } };
  const testName = route.unit.testsById.get(failures[0]?.testId ?? NO_TEST)?.name ?? last.quarantinedFailure;
  const reason = testName === undefined ? undefined : ({ kind: 'excusedFailure', testName } as const);
  const finding = { status: 'Survived', reason, testsRun } as const;
  // A mutant may leave fewer tests to run, as by emptying a table of cases. The control shows that it is its doing.
  return testsRun < selection.tests.length ? controlled(state, last, [NO_TEST], finding) : { finding };
}

/** The finding counts once these tests have passed with no mutant: in the same session, unless the trials were cold. */
function controlled(state: State, proof: TrialRecord, ids: readonly string[], finding: Finding): UnitDecision {
  const { facts, next } = state;
  const records = standing(state);
  const controls = records.slice(records.findLastIndex(({ purpose }) => purpose === 'mutant') + 1);
  // A test that did not fail at first may have failed on what the mutant's own earlier trial left behind. The next
  // mutant's trial could clear that away before a later control saw it.
  const first = records.find(({ purpose }) => purpose === 'mutant')!;
  const isInDoubt = (id: string): boolean =>
    facts.unsteady.has(id) || (finding.status === 'Killed' ? !failureOf(first, id) : first.hang?.testId !== id);
  const atOnce = !next.coldReason && (failedControls(state).length > 0 || ids.some(isInDoubt));
  const isPassed = (id: string): boolean => controls.some((one) => hasPassed(one, id) && (one.isAtOnce || !atOnce));
  if (ids.every(isPassed)) return { finding };
  // A control that follows another one says nothing of what the mutant leaves.
  if (controls.length > 0 && !next.coldReason) return { wanted: next };
  return {
    wanted: {
      ...next,
      purpose: 'control',
      selection: upTo(proof, ids),
      patience: 'full',
      atOnce: atOnce || records.some(({ purpose }) => purpose === 'control'),
    },
  };
}

/** The tests that a trial ran up to the last of these. */
function upTo({ unit, selection }: TrialRecord, ids: readonly string[]): Selection {
  const last = Math.max(...ids.map((id) => unit.testsById.get(id)?.position ?? Infinity));
  const tests = selection.tests.filter(({ position }) => position <= last);
  return tests.length === selection.tests.length ? selection : ofTests(unit, tests);
}
