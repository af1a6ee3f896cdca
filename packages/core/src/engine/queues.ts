// The jobs that wait for a worker, grouped by unit so that a session is opened seldom and used well.
import type { Backlog, QueueKind } from './schedule.js';
import type { Unit } from './unit.js';

/** Keeps a unit's first few jobs from setting its pace. */
const PRIOR_MS = 500;

interface Entry<Job> {
  job: Job;
  odds: number;
  costMs: number;
}

class Queue<Job> {
  odds = 0;
  costMs = 0;
  readonly #entries = new Map<Job, Entry<Job>>();
  /** A map's iterator goes on with what is added later, and steps over what has been deleted just once. */
  #rest = this.#entries.values();
  #next: Entry<Job> | undefined;

  get size(): number {
    return this.#entries.size;
  }

  get next(): Entry<Job> | undefined {
    if (this.size === 0) return undefined;
    if (!this.#next || this.#entries.get(this.#next.job) !== this.#next) this.#next = this.#rest.next().value;
    return this.#next;
  }

  get nextMs(): number {
    return this.next?.costMs ?? 0;
  }

  add(entry: Entry<Job>): void {
    this.#entries.set(entry.job, entry);
    this.odds += entry.odds;
    this.costMs += entry.costMs;
  }

  remove(job: Job): void {
    const { odds, costMs } = this.#entries.get(job)!;
    this.#entries.delete(job);
    this.odds -= odds;
    this.costMs -= costMs;
  }
}

class UnitQueues<Job> implements Backlog {
  readonly queues = { first: new Queue<Job>(), later: new Queue<Job>(), cold: new Queue<Job>() };
  workers = 0;
  runsAlone = false;
  /** For its jobs so far: what their full runs would take unmutated, and what they took. A failing test may wait long. */
  expectedMs = PRIOR_MS;
  tookMs = PRIOR_MS;

  constructor(readonly unit: Unit) {}

  get warmMs(): number {
    return (this.queues.first.costMs + this.queues.later.costMs) * Math.max(1, this.tookMs / this.expectedMs);
  }
}

export class Queues<Job> {
  readonly #units = new Map<Unit, UnitQueues<Job>>();
  readonly #places = new Map<Job, Queue<Job>>();

  get all(): Backlog[] {
    return [...this.#units.values()];
  }

  /** About the time that the waiting jobs will take. */
  get backlogMs(): number {
    let sum = 0;
    for (const { warmMs, queues } of this.#units.values()) sum += warmMs + queues.cold.costMs;
    return sum;
  }

  of(unit: Unit): UnitQueues<Job> {
    if (!this.#units.has(unit)) this.#units.set(unit, new UnitQueues(unit));
    return this.#units.get(unit)!;
  }

  /** A job that is in that queue already keeps its place. */
  put(unit: Unit, kind: QueueKind, entry: Entry<Job>): void {
    const queue = this.of(unit).queues[kind];
    if (this.#places.get(entry.job) === queue) return;
    this.remove(entry.job);
    queue.add(entry);
    this.#places.set(entry.job, queue);
  }

  remove(job: Job): void {
    this.#places.get(job)?.remove(job);
    this.#places.delete(job);
  }

  /** Tells how long a job took in a session that was open, and how long its full run takes unmutated. */
  noteTime(unit: Unit, expectedMs: number, tookMs: number): void {
    this.of(unit).expectedMs += expectedMs;
    this.of(unit).tookMs += tookMs;
  }

  take(unit: Unit, kind: QueueKind): Job {
    const { job } = this.of(unit).queues[kind].next!;
    this.remove(job);
    return job;
  }
}
