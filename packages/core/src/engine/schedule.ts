// The choices that make a run quick: which trial stands in for a wanted one, where a free worker turns, when controls
// run, and how many workers there are. `decide` judges whatever is run by the same rules.
import type { TrialResult } from '@faultline/api';
import type { Wanted } from './decide-in-unit.js';
import { standing, type UnitInput } from './evidence.js';
import { ofTests, affectedTests, type Selection, singleTest, wholeUnit } from './selection.js';
import { failureOf, type Trial } from './trial.js';
import type { BaselineTest, Unit } from './unit.js';

const TUNING = {
  /** Fewer tests are worth a trial if they cost at most this share of the full run. */
  worthwhile: 0.5,
  /** The same for a mutant that has survived its likeliest unit, and seldom falls to another. */
  worthwhileLater: 0.1,
  /** What leaving tests out must promise to save. */
  leastSavingMs: 1,
  /** So many kills wait for one control, for so long, or for so many times its cost. */
  mostPerControl: 64,
  controlWaitMs: 1000,
  controlWaitFactor: 8,
  /** Watching for the chance to skip a wait slows every promise down, so it begins once a run has waited this long. */
  leastWaitMs: 30,
  /** A unit's first run in a new process costs about so many warm ones. */
  warmRunsPerFresh: 3,
  /** A worker is added only while this much work waits for each: at first, and beyond one for each processor. */
  workPerWorkerMs: 100,
  workPerExtraWorkerMs: 1500,
};

/** How often each worker looks whether there should be more of them, or fewer. */
export const RESIZE_EVERY_MS = 200;

export interface Hints {
  /** The options allow trials that leave tests out. */
  readonly mayLeaveTestsOut: boolean;
  /** The mutant has survived another unit. */
  readonly isLater: boolean;
  /** Tests that have killed it before, or its neighbours, likeliest first. */
  readonly likelyKillers: readonly BaselineTest[];
}

/** The trial to run for a wanted one: itself, or a cheaper one that may make it needless. */
export function standInFor(wanted: Wanted, input: UnitInput, hints: Hints): Trial {
  const { route, facts } = input;
  const { unit, selection: full, coldReason, repeats } = wanted;
  if (wanted.purpose !== 'mutant' || full.kind !== 'full' || wanted.patience !== 'first') return wanted;
  const tried = standing(input);
  const mayLeaveOut = hints.mayLeaveTestsOut && !route.isUnseen;
  if (tried.length === 0 && unit.keptPackages.length > 0 && coldReason === unit.coldReason) {
    return { ...wanted, coldReason: undefined, keepsPackages: true };
  }
  if (!mayLeaveOut || coldReason) return wanted;

  const alone = (test: BaselineTest): Trial => {
    const selection = singleTest(test, unit);
    return facts.standsAlone.has(test.id)
      ? { ...wanted, selection }
      : { ...wanted, selection, purpose: 'check', patience: 'full' };
  };
  const canRunAlone = (test: BaselineTest): boolean =>
    facts.standsAlone.get(test.id) !== false &&
    !tried.some((one) => one.selection === singleTest(test, unit) && !failureOf(one, test.id));
  if (repeats) {
    const test = unit.testsById.get(repeats.testId);
    if (!test || !canRunAlone(test) || (route.isStatic && !repeats.proof)) return wanted;
    const { costMs } = singleTest(test, unit);
    const checkMs = facts.standsAlone.has(test.id) ? 0 : costMs / 2;
    return costUpTo(test, full) - costMs > TUNING.leastSavingMs + checkMs ? alone(test) : wanted;
  }

  if (route.isStatic || tried.some(({ hang, failures }) => hang || failures.length > 0)) return wanted;
  const share = hints.isLater ? TUNING.worthwhileLater : TUNING.worthwhile;
  const mostMs = Math.min(share * full.costMs, full.costMs - TUNING.leastSavingMs);
  const reaching = affectedTests(route);
  const guess =
    tried.length > 0
      ? undefined
      : hints.likelyKillers.find((test) => reaching.tests.includes(test) && canRunAlone(test));
  if (guess && !facts.unsteady.has(guess.id)) {
    const { costMs } = singleTest(guess, unit);
    const otherwiseMs = costUpTo(guess, reaching.costMs <= mostMs ? reaching : full);
    const isAll = reaching.tests.length === 1;
    if (costMs <= mostMs && (isAll || otherwiseMs - costMs > Math.max(TUNING.leastSavingMs, costMs / 2)))
      return alone(guess);
  }
  const isTried = tried.some(({ selection }) => selection.tests.length === reaching.tests.length);
  if (isTried || reaching.tests.length === 0 || reaching.costMs > mostMs) return wanted;
  const [only, another] = reaching.tests;
  return !another && canRunAlone(only!) ? alone(only!) : { ...wanted, selection: reaching };
}

/** What a trial of the selection takes if it ends with this test. */
function costUpTo({ position }: BaselineTest, { tests, costMs }: Selection): number {
  return tests.reduce((rest, test) => rest - (test.position > position ? test.durationMs : 0), costMs);
}

/** Whether the baseline's next unit is worth a warm run, in the hope that it reaches no code to mutate. */
export function expectsNoReach({
  files,
  units,
  reaching,
  others,
}: Record<'files' | 'units' | 'reaching' | 'others', number>): boolean {
  return TUNING.warmRunsPerFresh * (others + Number(units > 2 * files)) > reaching;
}

export function hasWaited({ durationMs, cpuMs }: Pick<TrialResult, 'durationMs' | 'cpuMs'>): boolean {
  return durationMs - cpuMs > TUNING.leastWaitMs;
}

export function shouldSkipWaits({ skippedMs }: Unit, hasATrialWaited: boolean): boolean {
  return skippedMs !== undefined && (hasATrialWaited || skippedMs > TUNING.leastWaitMs);
}

/** The tests of several wanted controls, as one. */
export function jointControl(unit: Unit, selections: readonly Selection[]): Selection {
  const tests = new Set(selections.flatMap((selection) => selection.tests));
  if (selections.every((selection) => selection === selections[0])) return selections[0]!;
  return tests.size === unit.tests.length
    ? wholeUnit(unit)
    : ofTests(
        unit,
        [...tests].sort((a, b) => a.position - b.position),
      );
}

/** However slow a control is, it stays a small share of the time. */
export function isControlDue(waiting: number, { selection, coldReason, unit }: Trial, waitedMs: number): boolean {
  const costMs = selection.costMs + (coldReason ? unit.measure.openingMs : 0);
  return (
    waiting >= TUNING.mostPerControl || waitedMs > Math.max(TUNING.controlWaitMs, TUNING.controlWaitFactor * costMs)
  );
}

/** Mutants for which a unit is the likeliest, those that have survived theirs, and those that need cold trials. */
export type QueueKind = 'first' | 'later' | 'cold';

/** What waits in one unit. */
export interface Backlog {
  readonly unit: Unit;
  readonly queues: Readonly<
    Record<QueueKind, { readonly size: number; readonly odds: number; readonly nextMs: number }>
  >;
  /** About how long the warm trials that wait will take. */
  readonly warmMs: number;
  /** How many have the unit open. */
  readonly workers: number;
  readonly runsAlone: boolean;
}

/** Which of the open unit's queues is worth serving now. */
export function queueInOpenUnit({ unit, queues }: Backlog, all: () => readonly Backlog[]): QueueKind | undefined {
  if (queues.first.size > 0) return 'first';
  if (queues.later.size === 0) return undefined;
  // A slow run is put off while a likelier unit may yet kill its mutant.
  const isQuick = queues.later.nextMs < unit.measure.openingMs / 4;
  return isQuick || !all().some((other) => other.workers === 0 && other.queues.first.size > 0) ? 'later' : undefined;
}

/**
 * The best queue for a worker that would have to open a session. `crowding` is the number of workers for each
 * processor: opening one is all computing, and holds the others up. `suite` is the one that its process serves, which it
 * stays with while it can, since another needs a new process.
 */
export function queueAnywhere(all: readonly Backlog[], crowding: number, suite = 0): [Unit, QueueKind] | undefined {
  const near = all.filter(({ unit }) => (unit.suite?.index ?? 0) === suite);
  const nearest = near.length < all.length ? bestQueue(near, crowding) : undefined;
  return nearest && nearest[1] !== 'cold' ? nearest : bestQueue(all, crowding);
}

function bestQueue(all: readonly Backlog[], crowding: number): [Unit, QueueKind] | undefined {
  let best: { choice: [Unit, QueueKind]; rank: number } | undefined;
  for (const { unit, queues, warmMs, workers, runsAlone } of all) {
    const kind = queues.first.size > 0 ? 'first' : queues.later.size > 0 ? 'later' : undefined;
    const { openingMs } = unit.measure;
    if (!kind || (workers > 0 && (runsAlone || warmMs / (workers + 1) < crowding * openingMs))) continue;
    const worth = kind === 'first' ? queues.first.size : queues.later.odds / (openingMs + warmMs);
    // Any free unit's first trials come before shared ones, and those before all later trials.
    const rank = (kind === 'first' ? 2 : 0) + (workers > 0 ? 0 : 1) + worth / (1 + worth);
    if (!best || rank > best.rank) best = { choice: [unit, kind], rank };
  }
  const coldUnit = all.find(({ queues }) => queues.cold.size > 0)?.unit;
  return best?.choice ?? (coldUnit && [coldUnit, 'cold']);
}

export interface Load {
  readonly workers: number;
  /** How many there are to begin with, and at most. */
  readonly usual: number;
  readonly most: number;
  readonly processors: number;
  /** The share of a processor that one worker has wanted of late. */
  readonly demand: number;
  readonly backlogMs: number;
  readonly openingMs: number;
}

/** Tests that mostly wait leave the processors room for more workers. */
export function wantsAnotherWorker({ workers, usual, most, processors, demand, backlogMs, openingMs }: Load): boolean {
  if (workers < usual) return backlogMs > workers * TUNING.workPerWorkerMs;
  const workMs = Math.max(TUNING.workPerExtraWorkerMs, Math.max(1, workers / processors) * openingMs);
  return workers < most && (workers + 0.5) * demand <= processors && backlogMs > workers * workMs;
}

/** Once the tests stop waiting, the extra workers only hold memory and each other up. */
export function hasWorkerTooMany({ workers, usual, processors, demand }: Load): boolean {
  return workers > usual && (workers - 1) * demand > 2 * processors;
}
