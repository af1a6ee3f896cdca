// The one asynchronous loop: it keeps the workers busy until every mutant has its verdict. It asks `Progress` what is
// wanted and `schedule` what to do first. Its workers and its clock are passed in.
import type { TrialWorker, Workers } from '../workers/trial-worker.js';
import { brokenMachine } from './baseline/failures.js';
import { recheck } from './baseline/recheck.js';
import { failedIn } from './evidence.js';
import { withCheck, withFlaky, withUnsteady } from './facts.js';
import { POLICY } from './policy.js';
import type { Job, Progress } from './progress.js';
import { isWrittenIn } from './reasons.js';
import * as schedule from './schedule.js';
import { fullRun, wholeUnit } from './selection.js';
import type { Tally } from './tally.js';
import { emptyRecord, hasPassed, type Trial, type TrialRecord } from './trial.js';
import type { TrialRunner } from './trial-runner.js';
import type { Unit } from './unit.js';

export interface DriverParts {
  workers: Workers;
  runner: TrialRunner;
  tally: Tally;
  now(): number;
}

/** One worker's side of the loop. */
interface Lane {
  readonly worker: TrialWorker;
  /** The unit whose session it has open. */
  unit?: Unit;
  /** The jobs that wait for a control, all of one kind, with the session and the time of the first. */
  owed?: { jobs: Job[]; control: Trial; session: number; since: number };
}

export class Driver {
  readonly #lanes: Promise<void>[] = [];
  readonly #errors: unknown[] = [];
  /** By unit, how many controls in a row have had a failure. */
  readonly #failingControls = new Map<Unit, number>();
  #resting: (() => void)[] = [];
  #active = 0;
  /** Workers that have yet to finish a job. Their start is load that no measure shows yet. */
  #starting = 0;
  #isOver = false;

  constructor(
    private readonly parts: DriverParts,
    private readonly progress: Progress,
  ) {}

  async run(): Promise<void> {
    do this.#addLane();
    while (this.#active < this.parts.workers.size && schedule.wantsAnotherWorker(this.#load));
    for (let lane = 0; lane < this.#lanes.length; lane++) await this.#lanes[lane];
    if (this.#errors.length > 0) throw this.#errors[0];
  }

  get #load(): schedule.Load {
    const { workers, tally } = this.parts;
    const { all, backlogMs } = this.progress.queues;
    const openingMs = all.reduce((sum, { unit }) => sum + unit.measure.openingMs, 0) / Math.max(1, all.length);
    const { size: usual, ceiling: most, processors } = workers;
    return { workers: this.#active, usual, most, processors, demand: tally.demand, backlogMs, openingMs };
  }

  #addLane(): void {
    const index = this.#active++;
    this.#starting++;
    const lane = this.parts.workers.worker(index).then((worker) => this.#work({ worker }, index));
    this.#lanes.push(lane.catch((error: unknown) => (this.#errors.push(error), this.#end())));
  }

  async #work(lane: Lane, index: number): Promise<void> {
    const { queues } = this.progress;
    const { workers, now } = this.parts;
    const { worker } = lane;
    this.#turnTo(lane, queues.all.find(({ unit }) => unit.files === worker.sessionFiles)?.unit);
    for (let [turns, sizedAt] = [0, now()]; !this.#isOver; turns++) {
      if (turns === 1) this.#starting--;
      const { owed } = lane;
      if (owed && (worker.isWorn || schedule.isControlDue(owed.jobs.length, owed.control, now() - owed.since)))
        await this.#control(lane);
      if (worker.isWorn) await worker.renew();
      const lastUnit = turns > 0 ? lane.unit : undefined;
      const job = await this.#nextJob(lane);
      if (job) {
        const noteEnd = this.progress.timeJob(job, job.route.unit !== lastUnit, now);
        await this.#follow(lane, job);
        noteEnd();
      } else await this.#rest();
      if (this.#starting > 1 || now() - sizedAt < schedule.RESIZE_EVERY_MS) continue;
      sizedAt = now();
      if (index === this.#active - 1 && index >= workers.size && schedule.hasWorkerTooMany(this.#load)) {
        await this.#control(lane);
        if (index === this.#active - 1) return this.#leave(lane);
      } else if (this.#resting.length === 0 && schedule.wantsAnotherWorker(this.#load)) this.#addLane();
    }
  }

  async #nextJob(lane: Lane): Promise<Job | undefined> {
    const { queues } = this.progress;
    const { unit, owed } = lane;
    const inOpenUnit = (): Job | undefined => {
      const kind = unit && schedule.queueInOpenUnit(queues.of(unit), () => queues.all);
      return kind && queues.take(unit, kind);
    };
    const coldUnit = owed?.control.coldReason && owed.control.unit;
    let job = coldUnit && queues.of(coldUnit).queues.cold.size > 0 ? queues.take(coldUnit, 'cold') : inOpenUnit();
    if (!job && owed) await this.#control(lane);
    if ((job ??= inOpenUnit())) return Object.assign(job, { isHeld: true });
    this.#turnTo(lane, undefined);
    const choice = schedule.queueAnywhere(
      queues.all,
      Math.max(1, this.#active / this.parts.workers.processors),
      unit?.suite?.index,
    );
    this.#turnTo(lane, choice ? (choice[1] === 'cold' ? undefined : choice[0]) : unit);
    return choice && Object.assign(queues.take(...choice), { isHeld: true });
  }

  /** Runs one mutant's trials in one unit, for as long as they are of the kind that it began with. */
  async #follow(lane: Lane, job: Job): Promise<void> {
    const { progress } = this;
    const { now } = this.parts;
    const [start, session] = [now(), lane.worker.session];
    const isCold = progress.trialFor(job)?.coldReason !== undefined;
    let hasRun = false;
    for (let trial; !this.#isOver && (trial = progress.trialFor(job));) {
      // Whatever has put the warm trials in doubt may still be in the process, or be behind a kill that waits.
      if (hasRun && !isCold && trial.coldReason && trial.coldReason !== trial.unit.coldReason)
        await lane.worker.renew();
      if ((trial.coldReason !== undefined) !== isCold) break;
      if (trial.purpose !== 'control') await this.#try(lane, job, trial);
      else if (await this.#owe(lane, job, trial, hasRun)) return;
      hasRun = true;
    }
    if (session === lane.worker.session)
      progress.queues.noteTime(job.route.unit, fullRun(job.route).costMs, now() - start);
    progress.update(job, false);
    this.#wakeAll();
  }

  async #try(lane: Lane, job: Job, trial: Trial): Promise<void> {
    const { progress } = this;
    const { unit } = trial;
    if (lane.owed && !isSameKind(lane.owed.control, trial)) await this.#control(lane);
    const { record, outcome } = await this.parts.runner.run(lane.worker, trial, job.entry.planned);
    if (trial.purpose === 'check') {
      const { id, steps, hasFixedSteps } = trial.selection.tests[0]!;
      const result = outcome?.tests.find((test) => test.id === id && test.status === 'passed');
      const standsAlone =
        failedIn(record).length === 0 && result !== undefined && (!hasFixedSteps || result.steps === steps);
      progress.learn(unit, withCheck(progress.factsOf(unit), id, standsAlone));
      return progress.update(job, true);
    }
    const unsteady = progress.add(job, record);
    if (unsteady.length === 0) return;
    progress.learn(unit, withUnsteady(progress.factsOf(unit), unsteady));
    await this.#recheck(lane, unit, false);
  }

  /** Returns whether the job now waits for its control. `hasRun` if its last trial was this worker's last. */
  async #owe(lane: Lane, job: Job, control: Trial, hasRun: boolean): Promise<boolean> {
    const { worker } = lane;
    if (
      lane.owed &&
      (!isSameKind(lane.owed.control, control) || (!control.coldReason && lane.owed.session !== worker.session))
    )
      await this.#control(lane);
    if (!control.coldReason && (!hasRun || worker.sessionFiles !== control.unit.files)) {
      this.progress.add(job, emptyRecord(control, 'lost'));
      return false;
    }
    if (job.wanted?.atOnce) {
      const { record } = await this.parts.runner.run(worker, control);
      this.progress.add(job, { ...record, isAtOnce: true });
      await this.#heed(lane, record);
      return false;
    }
    (lane.owed ??= { jobs: [], control, session: worker.session, since: this.parts.now() }).jobs.push(job);
    return true;
  }

  /** Runs one control for all the jobs that wait for one. */
  async #control(lane: Lane): Promise<void> {
    const { owed, worker } = lane;
    if (!owed) return;
    lane.owed = undefined;
    const { progress } = this;
    const { unit, coldReason } = owed.control;
    const jobs = owed.jobs.filter(({ wanted }) => wanted?.purpose === 'control');
    const isLost = (): boolean => !coldReason && owed.session !== worker.session;
    let record = emptyRecord(owed.control, 'lost');
    if (jobs.length > 0 && !isLost()) {
      const selection = schedule.jointControl(
        unit,
        jobs.map(({ wanted }) => wanted!.selection),
      );
      const run = async (trial: Trial): Promise<TrialRecord> => (await this.parts.runner.run(worker, trial)).record;
      record = await run({ ...owed.control, selection });
      // The tests of several kills may not pass together in a way that none of them ran.
      if (this.#steadyFailures(record) > 0 && selection.kind === 'some' && !isLost())
        record = await run({ ...owed.control, selection: wholeUnit(unit) });
    }
    for (const job of owed.jobs) {
      progress.add(job, jobs.includes(job) ? record : emptyRecord(owed.control, 'lost'));
      progress.update(job, false);
    }
    this.#wakeAll();
    if (record.ending !== 'lost') await this.#heed(lane, record);
  }

  /** Looks into a control that has failed where it should not. */
  async #heed(lane: Lane, record: TrialRecord): Promise<void> {
    const { unit } = record;
    const failing =
      hasPassed(record, '') && failedIn(record).length === 0 ? 0 : (this.#failingControls.get(unit) ?? 0) + 1;
    this.#failingControls.set(unit, failing);
    if (this.#steadyFailures(record) > 0 || failing >= POLICY.recheck.toBeBroken)
      await this.#recheck(lane, unit, record.hadCompany, record);
  }

  #steadyFailures(record: TrialRecord): number {
    const { unsteady } = this.progress.factsOf(record.unit);
    return failedIn(record).filter((id) => !unsteady.has(id)).length + Number(record.ending === 'runnerFailed');
  }

  /** Tests have failed where they should not. Finds out what they do with no mutant, and leaves the worker clean. */
  async #recheck(lane: Lane, unit: Unit, hadCompany: boolean, control?: TrialRecord): Promise<void> {
    const { progress } = this;
    const { runner, workers, now } = this.parts;
    const { worker } = lane;
    // What a mutant has left in the process would fail the tests again. A collision would not.
    const isPassingNow = async (): Promise<boolean> =>
      control?.coldReason !== undefined ||
      (control?.ending === 'reset' &&
        failedIn((await runner.run(worker, { ...control, isExclusive: true })).record).length === 0);
    const mayHaveCollided = hadCompany && (await isPassingNow());
    await worker.renew();
    const terms = { resets: unit.coldReason ? 0 : 2, toBeBroken: POLICY.recheck.toStopRun };
    const { flaky, broken } = await recheck({ runner, worker, now }, unit, terms);
    if (broken) throw brokenMachine(unit, broken, workers.toOriginal);
    const facts = withFlaky(progress.factsOf(unit), unit, flaky);
    const hasCollided = mayHaveCollided && flaky.length === 0;
    progress.learn(
      unit,
      hasCollided ? { ...withUnsteady(facts, failedIn(control!)), collisions: facts.collisions + 1 } : facts,
    );
    this.#failingControls.delete(unit);
    await worker.renew();
    this.#wakeAll();
  }

  #turnTo(lane: Lane, unit: Unit | undefined): void {
    const { queues } = this.progress;
    if (lane.unit) queues.of(lane.unit).workers--;
    if (unit) queues.of(unit).workers++;
    lane.unit = unit;
  }

  async #leave(lane: Lane): Promise<void> {
    this.#turnTo(lane, undefined);
    this.#active--;
    this.#wakeAll();
    await lane.worker.stop();
  }

  /** Until there may be new work. When all rest, there will be none. */
  #rest(): Promise<void> {
    const rest = new Promise<void>((wake) => this.#resting.push(wake));
    if (this.#resting.length === this.#active) this.#end();
    return this.#isOver ? Promise.resolve() : rest;
  }

  #wakeAll(): void {
    for (const wake of this.#resting.splice(0)) wake();
  }

  #end(): void {
    this.#isOver = true;
    this.#wakeAll();
  }
}

/** Whether a control like the first can still be run after the second. */
function isSameKind(a: Trial, b: Trial): boolean {
  return (
    a.unit === b.unit && !a.coldReason === !b.coldReason && isWrittenIn(a.coldReason) === isWrittenIn(b.coldReason)
  );
}
