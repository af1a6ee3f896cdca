// Keeps the workers busy until every mutant has its verdict.
import type { Unit } from '../baseline/unit.js';
import type { Pool } from '../../workers/pool.js';
import type { Worker } from '../../workers/worker.js';
import { Case, coldReasonOf, type Finding, isDetection, type Job, type Judgement } from './case.js';
import { type Claim, Controls } from './controls.js';
import { Docket } from './docket.js';
import { examine } from './examine.js';
import type { Planned } from './plan.js';
import { isContradiction } from './retrials.js';
import { type Court, Witness } from './witness.js';

/** A worker is added only while this much work waits for each, or its start would not pay. */
const WORK_PER_WORKER_MS = 100;
const WORK_PER_EXTRA_WORKER_MS = 1500;
const GROWTH_PAUSE_MS = 200;

export interface Hearing {
  /** Comes again for a verdict that is revised. */
  onJudgement(judgement: Judgement): void;
  /** False once a mutant needs no trials after all, as when a checker has rejected it. */
  isWanted?(mutantId: string): boolean;
  allKillers: boolean;
}

export async function judge(pool: Pool, court: Court, planned: readonly Planned[], hearing: Hearing): Promise<void> {
  const all = planned.map((entry) => new Case(entry, hearing.allKillers));
  const inDoubt = (): Case[] => all.filter((subject) => subject.reopen());
  const settle = async (first: Case[]): Promise<void> => {
    for (let cases = first; cases.length > 0; cases = inDoubt()) await new Sitting(pool, court, hearing).hear(cases);
  };
  const msBefore = court.tally.totalMs;
  await settle(all);

  const retrials = court.retrials.choose(all);
  if (retrials.length > 0) {
    await pool.retireAll();
    await new Sitting(pool, court, { ...hearing, onJudgement: () => undefined }).hear(retrials.map(({ anew }) => anew));
    const contradicted = retrials.filter(isContradiction).map(({ subject }) => subject);
    for (const subject of contradicted) subject.startOver('its verdict depended on the mutants before it');
    await settle([...new Set([...contradicted, ...inDoubt()])]);
  }

  // Where runaways have been cheap, they get a larger budget, which lets long but finite loops end.
  const { limits } = court.conductor;
  const runaways = all.filter(({ runawayMs }) => runawayMs !== undefined);
  const ms = runaways.reduce((sum, { runawayMs = 0 }) => sum + runawayMs, 0);
  limits.stretch = limits.stretchFor({ count: runaways.length, ms }, court.tally.totalMs - msBefore) ?? 1;
  if (limits.stretch > 1)
    await settle(runaways.filter((subject) => subject.reopen(({ runawayMs }) => runawayMs !== undefined)));
  limits.stretch = 1;
}

class Sitting {
  readonly #docket: Docket;
  readonly #lanes: Promise<void>[] = [];
  readonly #errors: unknown[] = [];
  #resting: (() => void)[] = [];
  #isOver = false;
  #grewAt = 0;
  /** Workers that have yet to finish a job. Their start is load that no measure shows yet. */
  #starting = 0;

  constructor(
    private readonly pool: Pool,
    private readonly court: Court,
    private readonly hearing: Hearing,
  ) {
    this.#docket = new Docket(({ planned }) => hearing.isWanted?.(planned.mutant.id) ?? true);
  }

  async hear(cases: Case[]): Promise<void> {
    for (const subject of cases) this.#advance(subject);
    do this.#addLane();
    while (this.#lanes.length < this.pool.size && this.#docket.backlogMs > this.#lanes.length * WORK_PER_WORKER_MS);
    for (let lane = 0; lane < this.#lanes.length; lane++) await this.#lanes[lane];
    if (this.#errors.length > 0) throw this.#errors[0];
  }

  #addLane(): void {
    const index = this.#lanes.length;
    this.#starting++;
    const lane = this.pool.worker(index).then((worker) => this.#work(worker));
    this.#lanes.push(
      lane.catch((error: unknown) => {
        this.#errors.push(error);
        this.#end();
      }),
    );
  }

  /** Tests that mostly wait leave the processors room for more workers. */
  #grow(): void {
    const [count, now] = [this.#lanes.length, performance.now()];
    if (count >= this.pool.ceiling || this.#resting.length > 0 || this.#isOver || now - this.#grewAt < GROWTH_PAUSE_MS)
      return;
    this.#grewAt = now;
    const isExtra = count >= this.pool.size;
    if (isExtra && (this.#starting > 1 || (count + 0.5) * this.court.tally.demand > this.pool.processors)) return;
    const workMs = isExtra
      ? Math.max(WORK_PER_EXTRA_WORKER_MS, this.#crowding * this.#docket.openingMs)
      : WORK_PER_WORKER_MS;
    if (this.#docket.backlogMs > count * workMs) this.#addLane();
  }

  get #crowding(): number {
    return Math.max(1, this.#lanes.length / this.pool.processors);
  }

  async #work(worker: Worker): Promise<void> {
    const controls = new Controls(worker, this.court, { confirm: this.#confirm, revoke: this.#revoke });
    let unit: Unit | undefined;
    const turnTo = (next: Unit | undefined): void => this.#docket.move(unit, (unit = next));
    turnTo(this.#docket.unitOf(worker.sessionFiles));
    for (let turns = 0; !this.#isOver; turns++) {
      if (turns === 1) this.#starting--;
      if (controls.isDue) await controls.settle();
      if (worker.isWorn) await controls.close();
      if (worker.isWorn) await worker.retire();
      let job = this.#docket.takeIn(unit);
      if (!job) {
        await controls.settle();
        job = this.#docket.takeIn(unit);
      }
      if (!job) {
        await controls.close();
        const last = unit;
        turnTo(undefined);
        job = this.#docket.takeAny(this.#crowding);
        if (!job) await this.#rest();
        turnTo(job ? (coldReasonOf(job) === undefined ? job.route.unit : undefined) : last);
      }
      if (job) await this.#do(job, worker, controls);
    }
  }

  async #do(job: Job, worker: Worker, controls: Controls): Promise<void> {
    // After a setback a job has a control to itself, so that it is clear whose doing the next one is.
    const isCareful = job.subject.setbacks > 0;
    if (isCareful) await controls.settle();
    const [start, session] = [performance.now(), worker.sessionSerial];
    const finding = await examine(new Witness(job, worker, controls, this.court));
    if (worker.sessionSerial === session) this.#docket.noteTime(job, performance.now() - start);
    if (isDetection(finding) && finding.needsControl) {
      job.subject.claims++;
      controls.add({ job, detection: finding });
      if (isCareful) await controls.settle();
    } else this.#record(job, finding);
    this.#grow();
  }

  readonly #confirm = ({ job, detection }: Claim): void => {
    job.subject.claims--;
    this.#record(job, detection);
  };

  readonly #revoke = ({ job: { subject, route } }: Claim, isContradicted: boolean): void => {
    subject.claims--;
    subject.held.delete(route);
    subject.setbacks += isContradicted ? 1 : 0.5;
    if (subject.setbacks >= 2) subject.coldReason = 'the mutant leaves something behind that fails the tests after it';
    if (!subject.isSettled) this.#advance(subject);
  };

  #record({ subject, route }: Job, finding: Finding): void {
    subject.held.delete(route);
    if (subject.isSettled) return;
    subject.add(route, finding);
    this.#advance(subject);
  }

  #advance(subject: Case): void {
    if (subject.isSettled) this.hearing.onJudgement(subject.judgement());
    else this.#docket.add(subject);
    // Also after a verdict: the time that it took may have shown that a unit is worth sharing.
    for (const wake of this.#resting.splice(0)) wake();
  }

  /** Until there may be new work. When all rest, there will be none. */
  #rest(): Promise<void> {
    const rest = new Promise<void>((wake) => this.#resting.push(wake));
    if (this.#resting.length === this.#lanes.length) this.#end();
    return this.#isOver ? Promise.resolve() : rest;
  }

  #end(): void {
    this.#isOver = true;
    for (const wake of this.#resting.splice(0)) wake();
  }
}
