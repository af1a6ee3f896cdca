// Tries to kill a mutant with a few tests before its full run. A shortcut can detect a mutant, and nothing else.
import type { BaselineTest } from '../baseline/unit.js';
import type { Detection } from './case.js';
import { fullRun, ofTests, type Selection, upTo } from './selection.js';
import { isFatal, type Witness } from './witness.js';

/** A shortcut is worth trying if it costs at most this share of the full run. */
const WORTHWHILE = 0.5;
/** A mutant that has survived its likeliest unit seldom falls to another. */
const WORTHWHILE_LATER = 0.1;
/** The tests before a killer are run with it while they add no more than this, or a little to the loading. */
const CHEAP_PREFIX_MS = 0.3;
/** A guess must promise to save this much, since the tests' own order tells Killed from Timeout the same way each run. */
const LEAST_SAVING_MS = 2;

interface Attempt {
  detection?: Detection;
  /** Something happened in this selection that takes a closer look. */
  troubled?: Selection;
  /** It ran out of the processor time that a warm trial gets, as the full run would. */
  isSlow?: boolean;
}

export async function tryShortcuts(witness: Witness): Promise<Attempt> {
  const { job, unit, court } = witness;
  // What a static mutant does to a test depends on every test before it: any of them may have replaced the value.
  if (!court.takesShortcuts || job.route.isStatic) return {};
  for (const selection of selectionsToTry(witness)) {
    const run = await witness.trial({ selection, patience: 'usual' });
    const found = witness.detectionIn(run, selection);
    if (!found) continue;
    if (witness.isSlow(run, selection)) return { isSlow: true };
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

/** The likeliest killer, then the other tests that reach the mutant: each if it costs much less than what follows. */
function selectionsToTry(witness: Witness): Selection[] {
  const { job, unit, court } = witness;
  const reaching = ofTests(unit, job.route.tests);
  const likeliest = court.killers.likeliest(job);
  const guess = likeliest && selectionFor(witness, likeliest);
  const isGuessing = guess && reaching.costMs - guess.costMs > Math.max(LEAST_SAVING_MS, guess.costMs);
  const selections = isGuessing
    ? [
        guess,
        ofTests(
          unit,
          job.route.tests.filter((test) => !guess.tests!.includes(test)),
        ),
      ]
    : [reaching];
  const mostMs = (job.subject.hasFindings ? WORTHWHILE_LATER : WORTHWHILE) * fullRun(job.route).costMs;
  return selections.filter(({ testsRun, costMs }) => testsRun > 0 && costMs <= mostMs);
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
