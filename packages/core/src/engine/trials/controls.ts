// A warm detection counts only where the same tests then pass in the same session with no mutant.
// Detections wait here, so that one control can answer for many.
import { blameCompany, investigate } from '../baseline/investigate.js';
import type { Route } from '../baseline/reach.js';
import type { BaselineTest, Unit } from '../baseline/unit.js';
import type { Worker } from '../../workers/worker.js';
import type { Detection, Job } from './case.js';
import type { Conductor, Run, Terms } from './conductor.js';
import { fullRun, fullRunOfAll, ofTests, type Selection, testsOf } from './selection.js';
import type { Tally } from './tally.js';

const MOST_WAITING = 32;
const LONGEST_WAIT_MS = 1000;
/** Looking into a failure takes whole runs, so it is done only so often for one unit. */
const MOST_INVESTIGATIONS = 2;
/** A session's survivors get a control if it takes no more than this, or this share of their own time. */
const FREE_CLOSING_MS = 200;
const CLOSING_SHARE = 0.1;

export interface Claim {
  job: Job;
  detection: Detection;
}

export interface ControlListener {
  confirm(claim: Claim): void;
  /** The job must be done again. `isContradicted` if its control failed, and was not merely missed. */
  revoke(claim: Claim, isContradicted: boolean): void;
}

const incidents = new WeakMap<Unit, { investigations: number; passedAlone: number }>();

export class Controls {
  #waiting: Claim[] = [];
  #session = -1;
  #since = 0;
  /** Those whose trials followed another mutant's, in the session that was open at the last of them. */
  #survivors: { session: number; routes: Route[] } = { session: -1, routes: [] };
  /** The last mutant here survived. One that drops a clean-up does, and the next one's tests fail for it. */
  followsSurvivor = false;

  constructor(
    private readonly worker: Worker,
    private readonly context: { conductor: Conductor; tally: Tally },
    private readonly listener: ControlListener,
  ) {}

  get isDue(): boolean {
    const [first] = this.#waiting;
    if (!first) return false;
    // However slow a control is, it stays a small share of the time.
    const waitMs = Math.max(LONGEST_WAIT_MS, 4 * first.detection.selection.costMs);
    return this.#waiting.length >= MOST_WAITING || performance.now() - this.#since > waitMs;
  }

  /** Call straight after the trial. */
  add(claim: Claim): void {
    this.#dropLost();
    if (this.#waiting.push(claim) === 1) [this.#session, this.#since] = [this.worker.sessionSerial, performance.now()];
  }

  async settle(): Promise<void> {
    this.#dropLost();
    const claims = this.#waiting.splice(0);
    if (!claims[0]) return;
    const { unit } = claims[0].job.route;
    const selection = controlFor(unit, claims);
    let run = await this.run(unit, { selection });
    // The tests of several claims may not pass together in a way that none of them ran.
    if (!unit.passes(run) && selection && !run.spent) run = await this.run(unit, {});
    const hasPassed = unit.passes(run) && !run.fresh && run.testsRun > 0;
    if (!unit.passes(run)) await this.explain(unit, run);
    for (const claim of claims) {
      if (hasPassed) this.listener.confirm(claim);
      else this.listener.revoke(claim, true);
    }
  }

  /** Call straight after the trial. */
  addSurvivor(route: Route): void {
    const session = this.worker.sessionSerial;
    if (session !== this.#survivors.session) this.#survivors = { session, routes: [] };
    this.#survivors.routes.push(route);
  }

  /** Call before the session ends. A survivor may owe its life to a leftover that unmutated tests fail on. */
  async close(): Promise<void> {
    await this.settle();
    const routes = this.#survivors.routes.splice(0);
    if (!routes[0] || this.#survivors.session !== this.worker.sessionSerial) return;
    const selection = fullRunOfAll(routes);
    const survivorsMs = routes.reduce((sum, route) => sum + fullRun(route).costMs, 0);
    if (selection.costMs > Math.max(FREE_CLOSING_MS, CLOSING_SHARE * survivorsMs)) return;
    const { unit } = routes[0];
    const run = await this.run(unit, { selection });
    if (!unit.passes(run)) await this.explain(unit, run);
  }

  /** Runs a trial's tests with no mutant first, so that they find nothing that a later control would miss. */
  async clear(unit: Unit, selection: Selection): Promise<void> {
    if (!this.worker.hasRunMutant) return;
    const run = await this.run(unit, { selection, bail: false });
    // A few tests may fail for want of the others. They have still cleared away what they can.
    if (!unit.passes(run) && !selection.tests) await this.worker.retire();
  }

  async run(unit: Unit, terms: Terms): Promise<Run> {
    const run = await this.context.conductor.run(this.worker, unit, { patience: 'full', bail: true, ...terms });
    this.context.tally.addControl(run);
    return run;
  }

  /** Tests have failed with no mutant at work. Finds out why where it can, and leaves the worker clean. */
  async explain(unit: Unit, failed: Run): Promise<void> {
    if (!incidents.has(unit)) incidents.set(unit, { investigations: 0, passedAlone: 0 });
    const record = incidents.get(unit)!;
    // What an earlier mutant left behind would still be there.
    const isPassing =
      (failed.fresh && !failed.followsMutant) ||
      (!failed.spent && !failed.exit && unit.passes(await this.run(unit, { alone: true })));
    const isCollision =
      failed.hadCompany && isPassing && failed.failures.some(({ message }) => message.includes('EADDRINUSE'));
    const isWorthIt = !isCollision && (record.investigations++ < MOST_INVESTIGATIONS || isPassing);
    const isExplained = isWorthIt && (await investigate(this.context.conductor, this.worker, unit, 1));
    unit.isLeaky ||= failed.followsMutant === true && !isCollision && !isExplained;
    if (isPassing && !isExplained) {
      unit.markSuspect(unit.failuresIn(failed));
      if (failed.hadCompany && (isCollision || ++record.passedAlone > 1)) blameCompany(unit, failed);
    }
    await this.worker.retire();
    this.#dropLost();
  }

  #dropLost(): void {
    if (this.#session === this.worker.sessionSerial) return;
    for (const claim of this.#waiting.splice(0)) this.listener.revoke(claim, false);
  }
}

/** The tests that the claims' trials ran up to their failures. Nothing stands for the whole unit. */
function controlFor(unit: Unit, claims: Claim[]): Selection | undefined {
  const tests = new Set<BaselineTest>();
  const seen = new Map<Selection, number>();
  for (const { detection } of claims) {
    const { selection, killers, testsRun } = detection;
    const all = testsOf(unit, selection);
    const positions = killers.map((id) => unit.testsById.get(id)?.position ?? all[testsRun]?.position ?? Infinity);
    const last = Math.max(...positions);
    if (last <= (seen.get(selection) ?? -1)) continue;
    seen.set(selection, last);
    // A failure while loading may be any file's.
    if (testsRun === 0 && selection.files.length > 1) for (const test of all) tests.add(test);
    else for (const test of all) if (test.position <= last) tests.add(test);
  }
  return tests.size === 0 || tests.size === unit.tests.length ? undefined : ofTests(unit, [...tests]);
}
