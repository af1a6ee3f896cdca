// Tries to kill a mutant with a few tests before its full run. A shortcut can find a kill, and nothing else.
import type { BaselineTest } from '../baseline/unit.js';
import type { Detection } from './case.js';
import { fullRun, ofTests, type Selection, upTo } from './selection.js';
import { isFatal, type Witness } from './witness.js';

/** A shortcut is worth trying if it costs at most this share of the full run. */
const WORTHWHILE = 0.5;
/** The tests before a killer are run with it while they add no more than this, or than the loading. */
const CHEAP_PREFIX_MS = 1;
/** A full run up to this long is the place to let a runaway run out. */
const CHEAP_FULL_RUN_MS = 100;

/** Returns the kill, or else the selection in which something other than a kill happened, if there is one. */
export async function tryShortcuts(witness: Witness): Promise<{ kill?: Detection; troubled?: Selection }> {
  const { job, unit, court } = witness;
  // What a static mutant does to a test depends on every test before it: any of them may have replaced the value.
  if (!court.takesShortcuts || job.route.isStatic) return {};
  const { costMs } = fullRun(job.route);
  const likeliest = court.killers.likeliest(job);
  const guess = likeliest && selectionFor(witness, likeliest);
  const others = job.route.tests.filter((test) => !guess?.tests!.includes(test));
  for (const selection of [guess, others.length > 0 ? ofTests(unit, others) : undefined]) {
    if (!selection || selection.costMs > WORTHWHILE * costMs) continue;
    const run = await witness.trial({ selection, patience: 'quick' });
    const found = witness.detectionIn(run, selection);
    if (!found) continue;
    const killer = unit.testsById.get(found.killers[0]!);
    if (!killer || !run.hit || run.spent || isFatal(run)) return {};
    const own = selection === guess && guess.tests!.length === 1 ? guess : selectionFor(witness, killer);
    if (found.status === 'Timeout')
      return costMs > CHEAP_FULL_RUN_MS && (await standsAlone(witness, killer, own)) ? { troubled: own } : {};
    if (!(await standsAlone(witness, killer, own))) return {};
    const isOwn = selection === guess && own.tests!.every((test, index) => test === guess.tests![index]);
    if (isOwn) return { kill: { ...found, selection: own } };
    const again = await witness.trial({ selection: own, patience: 'quick' });
    const kill = witness.detectionIn(again, own);
    if (kill?.status !== 'Killed' || !again.hit || again.spent || isFatal(again)) return {};
    court.killers.noteRepeat(unit, killer.id, 0);
    return { kill: { ...kill, wasRepeated: kill.killers[0] === killer.id } };
  }
  return {};
}

/** The test alone, or with those before it in its file where that is cheap or the test needs them. */
function selectionFor({ unit, court }: Witness, test: BaselineTest): Selection {
  const [alone, withPrefix] = [ofTests(unit, [test]), upTo(unit, test)];
  const isCheap = withPrefix.costMs - alone.costMs <= Math.max(CHEAP_PREFIX_MS, alone.costMs - test.durationMs);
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
