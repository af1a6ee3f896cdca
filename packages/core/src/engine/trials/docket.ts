// The jobs that wait for a worker, grouped by unit so that a session is opened seldom and used well.
import type { Route } from '../baseline/reach.js';
import type { Unit } from '../baseline/unit.js';
import { type Case, coldReasonOf, type Job } from './case.js';
import { fullRun } from './selection.js';

/** Keeps a unit's first few jobs from setting its pace. */
const PRIOR_MS = 500;

interface Entry extends Job {
  odds: number;
  costMs: number;
}

class Queue {
  odds = 0;
  costMs = 0;
  #entries: (Entry | undefined)[] = [];
  #next = 0;

  get size(): number {
    return this.#entries.length - this.#next;
  }

  push(entry: Entry): void {
    this.#entries.push(entry);
    this.odds += entry.odds;
    this.costMs += entry.costMs;
  }

  /** Drops from the front what need no longer be done. */
  peek(isDue: (job: Job) => boolean): Entry | undefined {
    while (this.size > 0 && !isDue(this.#entries[this.#next]!)) this.shift();
    return this.#entries[this.#next];
  }

  shift(): Entry {
    const entry = this.#entries[this.#next]!;
    this.#entries[this.#next++] = undefined;
    this.odds -= entry.odds;
    this.costMs -= entry.costMs;
    return entry;
  }
}

interface UnitQueues {
  unit: Unit;
  /** Mutants for which this is the likeliest unit, and those that have survived theirs. */
  first: Queue;
  later: Queue;
  workers: number;
  /** For its jobs so far: what their full runs would take unmutated, and what they took. A failing test may wait long. */
  expectedMs: number;
  tookMs: number;
}

export class Docket {
  readonly #units = new Map<Unit, UnitQueues>();
  readonly #cold = new Queue();
  readonly #queued = new Map<Case, Set<Route>>();

  constructor(private readonly isWanted: (subject: Case) => boolean) {}

  /** About the time that the waiting jobs will take. */
  get backlogMs(): number {
    let sum = this.#cold.costMs;
    for (const queues of this.#units.values()) sum += backlogOf(queues);
    return sum;
  }

  /** Queues what is next for a case: its likeliest unit, then all the others, and those that need cold trials last. */
  add(subject: Case): void {
    if (!this.#queued.has(subject)) this.#queued.set(subject, new Set());
    const queued = this.#queued.get(subject)!;
    const { routes, odds } = subject.planned;
    const open = routes.flatMap((route, index) =>
      subject.open.has(route) ? { subject, route, odds: odds[index]! } : [],
    );
    const warm = open.filter((job) => coldReasonOf(job) === undefined);
    for (const job of warm.length === 0 ? open.slice(0, 1) : subject.hasFindings ? warm : warm.slice(0, 1)) {
      const { route } = job;
      if (queued.has(route) || subject.held.has(route)) continue;
      queued.add(route);
      if (warm.length === 0) this.#cold.push({ ...job, costMs: route.unit.measure.coldMs });
      else
        this.#queuesOf(route.unit)[subject.hasFindings ? 'later' : 'first'].push({
          ...job,
          costMs: fullRun(route).costMs,
        });
    }
  }

  /** The next job in the open unit that is worth doing now. */
  takeIn(unit: Unit | undefined): Job | undefined {
    const queues = unit && this.#units.get(unit);
    if (!queues) return undefined;
    const later = queues.later.peek(this.#isDue);
    // A slow run is put off while a likelier unit may yet kill its mutant.
    const isTimely = later && (later.costMs < openingMs(queues.unit) / 4 || !this.#hasFirstJobs());
    return this.#take(queues.first) ?? (isTimely ? this.#take(queues.later) : undefined);
  }

  /** About what a worker's first session costs. */
  get openingMs(): number {
    const units = [...this.#units.keys()];
    return units.reduce((sum, unit) => sum + openingMs(unit), 0) / Math.max(1, units.length);
  }

  /**
   * The best job anywhere, for a worker that would have to open a session. `crowding` is the number of workers for each
   * processor: opening one is all computing, and holds the others up.
   */
  takeAny(crowding: number): Job | undefined {
    let best: { queue: Queue; rank: number } | undefined;
    for (const queues of this.#units.values()) {
      const { unit, first, later, workers } = queues;
      const queue = first.peek(this.#isDue) ? first : later.peek(this.#isDue) ? later : undefined;
      const share = backlogOf(queues) / (workers + 1);
      if (!queue || (workers > 0 && (unit.isExclusive || share < crowding * openingMs(unit)))) continue;
      const worth = queue === first ? first.size : later.odds / (openingMs(unit) + later.costMs);
      // Any free unit's first jobs come before shared ones, and those before all later jobs.
      const rank = (queue === first ? (workers > 0 ? 2 : 3) : workers > 0 ? 0 : 1) + worth / (1 + worth);
      if (!best || rank > best.rank) best = { queue, rank };
    }
    return this.#take(best?.queue ?? this.#cold);
  }

  /** Tells how long a job took in a session that was open. */
  noteTime({ route }: Job, ms: number): void {
    const queues = this.#queuesOf(route.unit);
    queues.expectedMs += fullRun(route).costMs;
    queues.tookMs += ms;
  }

  unitOf(files: string[] | undefined): Unit | undefined {
    return [...this.#units.keys()].find((unit) => unit.files === files);
  }

  /** Tells which unit a worker has turned to. */
  move(from: Unit | undefined, to: Unit | undefined): void {
    if (from) this.#queuesOf(from).workers--;
    if (to) this.#queuesOf(to).workers++;
  }

  readonly #isDue = ({ subject, route }: Job): boolean => {
    const isDue =
      subject.open.has(route) &&
      !subject.isSettled &&
      (subject.claims === 0 || subject.wantsAllKillers) &&
      this.isWanted(subject);
    if (!isDue) this.#queued.get(subject)!.delete(route);
    return isDue;
  };

  #hasFirstJobs(): boolean {
    for (const { first, workers } of this.#units.values()) if (workers === 0 && first.peek(this.#isDue)) return true;
    return false;
  }

  #take(queue: Queue): Job | undefined {
    if (!queue.peek(this.#isDue)) return undefined;
    const job = queue.shift();
    this.#queued.get(job.subject)!.delete(job.route);
    job.subject.held.add(job.route);
    return job;
  }

  #queuesOf(unit: Unit): UnitQueues {
    if (!this.#units.has(unit))
      this.#units.set(unit, { unit, first: new Queue(), later: new Queue(), workers: 0, expectedMs: 0, tookMs: 0 });
    return this.#units.get(unit)!;
  }
}

function backlogOf({ first, later, expectedMs, tookMs }: UnitQueues): number {
  return (first.costMs + later.costMs) * Math.max(1, (tookMs + PRIOR_MS) / (expectedMs + PRIOR_MS));
}

export function openingMs({ measure }: Unit): number {
  return Math.max(1, measure.firstRunMs - measure.durationMs);
}
