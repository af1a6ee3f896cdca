// Tries to kill a mutant with a few tests before its full run. A shortcut can detect a mutant, and nothing else.
import type { BaselineTest } from '../baseline/unit.js';
import { type Detection, isWait } from './case.js';
import { fullRun, ofReach, ofTests, type Selection, upTo } from './selection.js';
import { isFatal, type Witness } from './witness.js';

/** A shortcut is worth trying if it costs at most this share of the full run. */
const WORTHWHILE = 0.5;
/** A mutant that has survived its likeliest unit seldom falls to another. */
const WORTHWHILE_LATER = 0.1;
/** The tests before a killer are run with it while they add no more than this, or a little to the loading. */
const CHEAP_PREFIX_MS = 0.3;
/** What a guess must promise to save. */
const LEAST_SAVING_MS = 2;
/** Guesses vary from run to run, while the tests' own order tells Killed from Timeout the same way each time. */
const LEAST_SAVING_FOR_RUNAWAYS_MS = 50;
const COUNTING_MUTATORS = ['UpdateOperator', 'AssignmentOperator'];

interface Attempt {
  detection?: Detection;
  /** Something happened in this selection that takes a closer look. */
  troubled?: Selection;
  /** It ran out of the processor time that a warm trial gets, as the full run would. */
  isSlow?: boolean;
  /** A test waited in vain. Only the full run can tell whether another one fails. */
  hasWaited?: boolean;
}

export async function tryShortcuts(witness: Witness): Promise<Attempt> {
  const { job, court } = witness;
  // What a static mutant does to a test depends on every test before it: any of them may have replaced the value.
  if (!court.takesShortcuts || job.route.isStatic) return {};
  const { isNearLoop = false, mutatorName } = job.subject.planned.mutant;
  const guess = guessFor(witness);
  const isOrderCheap = !guess || msBefore(guess.tests!.at(-1)!, job.route.tests) <= LEAST_SAVING_FOR_RUNAWAYS_MS;
  const mayRunAway = isNearLoop || COUNTING_MUTATORS.includes(mutatorName);
  if (guess && !(mayRunAway && isOrderCheap)) {
    const others = job.route.tests.filter((test) => !guess.tests!.includes(test));
    const attempt = await tryEach(witness, [guess, ofTests(witness.unit, others)]);
    if (attempt.detection?.status !== 'Timeout' || !isOrderCheap) return attempt;
  }
  return tryEach(witness, [ofReach(job.route)]);
}

/** Leaves out a selection that does not cost much less than the full run. */
async function tryEach(witness: Witness, selections: Selection[]): Promise<Attempt> {
  const { job, unit, court } = witness;
  const mostMs = (job.subject.hasFindings ? WORTHWHILE_LATER : WORTHWHILE) * fullRun(job.route).costMs;
  for (const selection of selections.filter(({ testsRun, costMs }) => testsRun > 0 && costMs <= mostMs)) {
    const run = await witness.trial({ selection, patience: 'usual' });
    const found = witness.detectionIn(run, selection);
    if (!found) continue;
    if (witness.isSlow(run, selection)) return { isSlow: true };
    if (isWait(run.overrun)) return { hasWaited: run.hit && !run.spent };
    const killer = unit.testsById.get(found.killers[0]!);
    if (!killer || !run.hit || run.spent || isFatal(run)) return {};
    const own = selectionFor(witness, killer);
    if (!(await standsAlone(witness, killer, own))) return {};
    if (witness.isRunaway(run, selection)) return { detection: found };
    if (found.status === 'Timeout') return { troubled: own };
    if (own.tests!.every((test, index) => test === selection.tests![index]))
      return { detection: { ...found, selection: own } };

    // The mutant may have spoilt something in an earlier test, which one that was left out would have put right.
    const again = await witness.trial({ selection: own, patience: 'usual' });
    const kill = witness.detectionIn(again, own);
    if (kill?.status !== 'Killed' || !again.hit || again.spent || isFatal(again)) return {};
    court.killers.noteRepeat(unit, killer.id, 0);
    return { detection: { ...kill, wasRepeated: kill.killers[0] === killer.id } };
  }
  return {};
}

/** The likeliest killer, if it costs much less than all the tests that reach the mutant. */
function guessFor(witness: Witness): Selection | undefined {
  const { job, court } = witness;
  const likeliest = court.killers.likeliest(job);
  if (!likeliest) return undefined;
  const guess = selectionFor(witness, likeliest);
  const savingMs = ofReach(job.route).costMs - guess.costMs;
  return savingMs > Math.max(LEAST_SAVING_MS, guess.costMs) ? guess : undefined;
}

function msBefore(test: BaselineTest, tests: BaselineTest[]): number {
  return tests.reduce((sum, { position, durationMs }) => sum + (position < test.position ? durationMs : 0), 0);
}

/** The test alone, or with those before it in its file where that is cheap or the test needs them. */
function selectionFor({ unit, court }: Witness, test: BaselineTest): Selection {
  const [alone, withPrefix] = [ofTests(unit, [test]), upTo(unit, test)];
  const isCheap = withPrefix.costMs - alone.costMs <= Math.max(CHEAP_PREFIX_MS, (alone.costMs - test.durationMs) / 8);
  return isCheap || court.killers.standsAlone.get(keyOf(test, alone)) === false ? withPrefix : alone;
}

/** Whether, with no mutant, the test passes in this selection by the same steps as in the whole run. */
async function standsAlone(
  { unit, court, controls }: Witness,
  test: BaselineTest,
  selection: Selection,
): Promise<boolean> {
  if (selection.tests!.length === test.position + 1 && selection.files.length === unit.files.length) return true;
  const key = keyOf(test, selection);
  if (!court.killers.standsAlone.has(key)) {
    const run = await controls.run(unit, { selection, detail: 'tests' });
    const result = run.tests.find(({ id }) => id === test.id);
    court.killers.standsAlone.set(
      key,
      unit.passes(run) && result?.status === 'passed' && (!test.isSteady || result.steps === test.steps),
    );
  }
  return court.killers.standsAlone.get(key)!;
}

function keyOf(test: BaselineTest, { testsRun }: Selection): string {
  return `${testsRun} ${test.id}`;
}
