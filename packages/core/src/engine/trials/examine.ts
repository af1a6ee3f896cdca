// The rules that lead from trials to what one unit says of one mutant. `docs/verdicts.md` gives their reasons.
import { isUserError } from '@faultline/plugin-kit';
import { describeFailure } from '../baseline/failures.js';
import { investigate } from '../baseline/investigate.js';
import { coldReasonOf, type Detection, type Finding, isWait, type Job } from './case.js';
import type { Run } from './conductor.js';
import type { Patience } from './limits.js';
import { fullRun, type Selection, wholeUnit } from './selection.js';
import { tryShortcuts } from './shortcuts.js';
import { isFatal, type Witness } from './witness.js';

const MOST_COLD_TRIES = 3;

/** Why warm trials could not settle a job. */
type Doubt = string;
const SLOW: Doubt = 'a warm trial took much processor time';
const HIDDEN: Doubt = 'the mutant changes how a dependency is set up, which an earlier trial has done already';
const UNREPEATED: Doubt = 'a kill did not repeat';

export async function examine(witness: Witness): Promise<Finding> {
  const { job, unit, controls } = witness;
  const result = coldReasonOf(job) ?? (await examineWarm(witness));
  const survived = typeof result !== 'string' && result.status === 'Survived' ? result : undefined;
  controls.followsSurvivor = survived !== undefined;
  if (survived?.isExposed) controls.addSurvivor(job.route);
  if (typeof result !== 'string') return result;
  await controls.close();
  const finding = await examineCold(witness, result);
  // A new sandbox would not rid the next trial of what this one has set up.
  if (job.subject.planned.mutant.configuresNode) await witness.worker.retire();
  unit.isLeaky ||= result === UNREPEATED && finding.status === 'Survived' && unit.flakyTests.size === 0;
  return finding;
}

async function examineWarm(witness: Witness): Promise<Finding | Doubt> {
  const { detection, troubled, isSlow, hasWaited } = await tryShortcuts(witness);
  if (isSlow) return SLOW;
  if (detection) return (await repeated(witness, detection)) ?? UNREPEATED;
  const early = troubled && (await warmTrial(witness, troubled));
  if (early && (typeof early === 'string' || early.status !== 'Survived')) return early;
  const finding = await warmTrial(witness, fullRun(witness.job.route), hasWaited);
  const mayBeHidden =
    typeof finding !== 'string' &&
    finding.status === 'Survived' &&
    witness.job.subject.planned.mutant.configuresDependency;
  return mayBeHidden ? HIDDEN : finding;
}

async function warmTrial(witness: Witness, selection: Selection, hasWaited = false): Promise<Finding | Doubt> {
  const { unit } = witness;
  const run = await patientTrial(witness, selection, hasWaited);
  if (run.runnerError !== undefined) return 'the runner failed in a warm trial';
  if (isFatal(run)) return 'the mutant ended its process, or had to be ended with it';
  const detection = witness.detectionIn(run, selection);
  if (!detection) {
    if (!run.hit) return 'a warm trial did not reach the mutant';
    return run.testsRun === selection.testsRun ? survival(run) : 'a warm trial did not run the planned number of tests';
  }
  if (!run.hit) {
    // Narrowed to some files, the tests may fail for want of the others.
    if (selection.files.length === unit.files.length) await witness.controls.explain(unit, run);
    return 'tests failed before the mutant was reached';
  }
  if (run.spent) return 'the mutant left its process in no state for a control';
  if (witness.isSlow(run, selection)) return SLOW;
  return (await repeated(witness, detection)) ?? UNREPEATED;
}

/** A wait counts only after a long look, unless the mutant has timed out elsewhere and nothing more comes of this one. */
async function patientTrial(witness: Witness, selection: Selection, hasWaited: boolean): Promise<Run> {
  const { hasTimedOut } = witness.job.subject;
  if (hasTimedOut || !hasWaited) {
    const run = await witness.trial({ selection, patience: hasTimedOut ? 'curious' : 'usual' });
    const needsProof = run.failures.some(({ isBesideStall }) => isBesideStall) || (isWait(run.overrun) && !hasTimedOut);
    if (!needsProof || run.spent) return run;
  }
  return witness.trial({ selection, patience: 'patient' });
}

async function examineCold(witness: Witness, coldReason: string): Promise<Finding> {
  const { unit, worker, job } = witness;
  // Only warm runs have shown that the parts can run apart.
  const selection =
    unit.coldReason === undefined && !job.route.coldReason && !job.subject.planned.writeInReason
      ? fullRun(job.route)
      : wholeUnit(unit);
  let problem = '';
  let patience: Patience = coldReason === SLOW ? 'ample' : 'full';
  for (let tries = 0; tries < MOST_COLD_TRIES; tries++) {
    const terms = { selection, alone: tries > 0, keepsProcess: tries === 0 && isSandboxEnough(job, coldReason) };
    let run: Run;
    try {
      run = await witness.trial({ ...terms, patience }, coldReason);
      if (!run.hit && run.followsMutant) run = await witness.trial({ selection, patience }, coldReason);
      if (patience === 'full' && witness.isSlow(run, selection))
        run = await witness.trial({ ...terms, patience: (patience = 'ample') }, coldReason);
    } catch (error) {
      // The plain source has been built and run before, so the mutant is what fails.
      if (isUserError(error) && (job.subject.planned.writeInReason || unit.needsPlainSource))
        return { status: 'CompileError', reason: error.message };
      throw error;
    }
    if (run.exit?.code === 0 && worker.capabilities.cleanExitPasses) {
      return {
        status: 'Survived',
        testsRun: 0,
        reason: 'The mutant ends the test process with exit code 0, which a plain run takes for success.',
      };
    }
    const detection = witness.detectionIn(run, selection);
    if (run.runnerError !== undefined) problem = `The runner failed: ${run.runnerError}`;
    else if (!detection && run.testsRun < selection.testsRun && !(await runsAllUnmutated(witness, selection)))
      problem = `Only ${run.testsRun} of ${selection.testsRun} tests ran, and some are missing with no mutant too.`;
    else if (!detection)
      return run.hit
        ? survival(run)
        : { status: 'NoCoverage', testsRun: run.testsRun, reason: 'The tests reach it in some runs only.' };
    else if (!run.hit) {
      problem = `The tests fail before they reach the mutant: ${describeFailure(unit, run)}`;
      await witness.controls.explain(unit, run);
    } else if (isFatal(run) || (await repeated(witness, detection, coldReason)) || tries === MOST_COLD_TRIES - 1)
      return { ...detection, wasRepeated: true };
  }
  return { status: 'RuntimeError', reason: problem };
}

/** Whether the reason lies in nothing that sandboxes share. Such trials can be many, and a process is slow to start. */
function isSandboxEnough({ subject, route }: Job, coldReason: string): boolean {
  if (subject.planned.mutant.configuresNode) return false;
  const isForeseen = coldReason === (route.unit.coldReason ?? route.coldReason);
  return isForeseen ? route.unit.isSandboxEnough : coldReason === SLOW || coldReason === HIDDEN;
}

/** A mutant may leave fewer tests to run, as by emptying a table of cases. This shows that it is the mutant's doing. */
async function runsAllUnmutated({ court, worker, unit, job }: Witness, selection: Selection): Promise<boolean> {
  const plainSource = job.subject.planned.writeInReason === undefined ? undefined : {};
  const run = await court.conductor.run(worker, unit, { selection, plainSource, patience: 'full', start: 'cold' });
  return run.testsRun >= selection.testsRun;
}

/** A test may fail by chance. Returns the detection if it comes again as often as its killer's record calls for. */
async function repeated(witness: Witness, detection: Detection, coldReason?: string): Promise<Detection | undefined> {
  const { unit, court, worker, controls } = witness;
  // A stall has detected the mutant, whether or not the failure beside it would come again.
  if (detection.status === 'Timeout' || detection.isBesideStall) return { ...detection, wasRepeated: true };
  const { selection } = detection;
  const killer = detection.killers[0]!;
  const costMs = coldReason === undefined ? selection.costMs : unit.measure.coldMs;
  const mayBeLeftover = detection.isExposed === true && controls.followsSurvivor;
  const wanted = Math.max(Number(mayBeLeftover), court.killers.repeatsFor(unit, killer, costMs));
  for (let repeats = detection.wasRepeated ? 1 : 0; repeats < wanted; repeats++) {
    const patience = coldReason === undefined ? 'usual' : 'full';
    const run = await witness.trial({ selection, patience }, coldReason);
    if (coldReason === undefined && (run.spent || isFatal(run))) return undefined;
    if (witness.detectionIn(run, selection)?.killers.includes(killer)) {
      court.killers.noteRepeat(unit, killer, run.wallMs);
      continue;
    }
    if (!unit.suspects.has(killer) && !unit.tolerated.has(killer)) {
      unit.suspects.add(killer);
      await controls.settle();
      await investigate(court.conductor, worker, unit, 1);
    }
    return undefined;
  }
  court.killers.noteKill(witness.job, killer);
  return { ...detection, wasRepeated: detection.wasRepeated || wanted > 0 };
}

function survival({ testsRun, isExposed, turn, failures: [tolerated] }: Run): Finding {
  const reason = tolerated?.test && `"${tolerated.test.name}" failed, but it is flaky or in quarantine.`;
  return { status: 'Survived', testsRun, reason, isExposed, turn };
}
