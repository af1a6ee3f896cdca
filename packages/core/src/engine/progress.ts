// Where each mutant of a run stands: its records, what `decide` makes of them, and which of its trials are queued.
import { decide, type Verdict } from './decide.js';
import type { Rules, Wanted } from './decide-in-unit.js';
import { foundUnsteady, type UnitInput } from './evidence.js';
import { runsAlone } from './facts.js';
import { costOf, Forecast, type Outlook, outlookOf } from './forecast.js';
import type { LikelyKillers } from './likely-killers.js';
import type { Planned } from './plan.js';
import { Queues } from './queues.js';
import { standInFor } from './schedule.js';
import type { Trial, TrialRecord } from './trial.js';
import type { Facts, Route, Unit } from './unit.js';

/** One mutant in one unit. */
export interface Job {
  readonly entry: Entry;
  readonly route: Route;
  readonly odds: number;
  /** Absent while nothing is wanted here. */
  wanted?: Wanted;
  /** A worker has it, or owes it a control. */
  isHeld: boolean;
}

interface Entry {
  readonly planned: Planned;
  readonly records: Map<Unit, readonly TrialRecord[]>;
  /** Made when they are first wanted. */
  readonly jobs: Map<Unit, Job>;
  verdict?: Verdict;
  outlook?: Outlook;
}

export interface VerdictListener {
  /** Comes again for a mutant after `onRetracted`. */
  onVerdict(planned: Planned, verdict: Verdict, records: readonly TrialRecord[]): void;
  /** Something has been learnt about the tests, and the mutant's verdict is in doubt. */
  onRetracted(planned: Planned): void;
  /** False once a mutant needs no trials after all, as when a checker has rejected it. */
  isWanted(planned: Planned): boolean;
  onProgress?(shareDone: number): void;
}

/** What outlasts one batch of mutants. */
export interface Memory {
  readonly facts: Map<Unit, Facts>;
  readonly killers: LikelyKillers;
}

const FORECAST_EVERY_MS = 200;

export class Progress {
  readonly queues = new Queues<Job>();
  readonly #entries: Entry[];
  readonly #forecast = new Forecast();
  #forecastAt = -Infinity;

  constructor(
    planned: readonly Planned[],
    private readonly memory: Memory,
    private readonly rules: Rules & { mayLeaveTestsOut: boolean },
    private readonly listener: VerdictListener,
  ) {
    this.#entries = planned.map((one) => ({ planned: one, records: new Map(), jobs: new Map() }));
    for (const entry of this.#entries) this.#advance(entry);
  }

  readonly factsOf = (unit: Unit): Facts => this.memory.facts.get(unit) ?? unit.facts;

  /** What to run next for the job, if anything. */
  trialFor(job: Job): Trial | undefined {
    const { entry, route, wanted } = job;
    if (!wanted || !this.listener.isWanted(entry.planned)) return undefined;
    return standInFor(wanted, this.#inputOf(job), {
      mayLeaveTestsOut: this.rules.mayLeaveTestsOut,
      isLater: [...entry.records.keys()][0] !== route.unit && entry.records.size > 0,
      likelyKillers: this.memory.killers.of(entry.planned.mutant, route.unit),
    });
  }

  /** Returns the tests that the record shows to be unsteady, and that were not known to be. */
  add(job: Job, record: TrialRecord): string[] {
    const { entry, route } = job;
    entry.records.set(route.unit, [...(entry.records.get(route.unit) ?? []), record]);
    const killer = route.unit.testsById.get(record.failures[0]?.testId ?? '');
    if (killer && record.purpose === 'mutant') this.memory.killers.note(entry.planned.mutant, killer);
    const unsteady = foundUnsteady(this.#inputOf(job));
    // Otherwise `learn` is about to decide, with that in mind.
    if (unsteady.length === 0) this.#advance(entry);
    return unsteady;
  }

  /** Takes the new facts of a unit, and judges again whatever may rest on the old ones. */
  learn(unit: Unit, facts: Facts): void {
    const before = this.factsOf(unit);
    this.memory.facts.set(unit, facts);
    this.queues.of(unit).runsAlone = runsAlone(facts);
    if (facts.unsteady === before.unsteady && facts.flaky === before.flaky && facts.collisions === before.collisions)
      return;
    for (const entry of this.#entries) if (entry.jobs.has(unit)) this.#advance(entry);
  }

  /** Decides again for one job's mutant. With `isHeld` false, its worker lets go of it. */
  update(job: Job, isHeld: boolean): void {
    job.isHeld = isHeld;
    if (!job.entry.verdict) this.#advance(job.entry);
  }

  /** Call it as a worker takes the job, and what it returns when the worker lets go. */
  timeJob({ entry, route, wanted }: Job, hasOpened: boolean, now: () => number): () => void {
    const [start, isFirst] = [now(), entry.records.size === 0];
    const openingMs = hasOpened ? route.unit.measure.openingMs : undefined;
    return () => {
      const hasPassed = entry.records.get(route.unit)?.every(({ failures, hang }) => !hang && !failures[0]);
      if (wanted && hasPassed !== undefined)
        this.#forecast.add({ ...costOf(wanted), tookMs: now() - start, isFirst, hasPassed, openingMs });
      if (!this.listener.onProgress || now() - this.#forecastAt < FORECAST_EVERY_MS) return;
      this.#forecastAt = now();
      const unopened = this.queues.all.filter(
        ({ workers, queues }) => !workers && queues.first.size + queues.later.size,
      );
      const unopenedMs = unopened.reduce((sum, { unit }) => sum + unit.measure.openingMs, 0);
      this.listener.onProgress(this.#forecast.shareDone(this.#outlooks(), unopenedMs));
    };
  }

  *#outlooks(): Iterable<Outlook> {
    for (const { outlook } of this.#entries) if (outlook) yield outlook;
  }

  #inputOf({ entry, route }: Job): UnitInput {
    return { route, facts: this.factsOf(route.unit), records: entry.records.get(route.unit) ?? [] };
  }

  #advance(entry: Entry): void {
    const { planned, records, jobs, verdict: earlier } = entry;
    const decision = decide(planned.routes, records, this.factsOf, this.rules);
    entry.verdict = 'verdict' in decision ? decision.verdict : undefined;
    const isSame =
      earlier?.status === entry.verdict?.status && String(earlier?.killers) === String(entry.verdict?.killers);
    if (earlier && !isSame) this.listener.onRetracted(planned);
    if (entry.verdict && !isSame) this.listener.onVerdict(planned, entry.verdict, [...records.values()].flat());

    const wanted = 'wanted' in decision && this.listener.isWanted(planned) ? decision.wanted : [];
    // Its likeliest unit comes first and alone, then all the others, and those that need cold trials last.
    const startsWarm = ({ unit, coldReason }: Wanted): boolean =>
      !coldReason || (coldReason === unit.coldReason && unit.keptPackages.length > 0 && !records.has(unit));
    const warm = wanted.filter(startsWarm);
    const isLater = records.size > 1 || [...records.keys()].some((unit) => warm[0]?.unit !== unit);
    const due = warm.length === 0 ? wanted.slice(0, 1) : isLater ? warm : warm.slice(0, 1);
    entry.outlook = due[0] && outlookOf(wanted, due[0], records.size === 0);
    for (const job of jobs.values()) job.wanted = undefined;
    for (const one of wanted) {
      const job = due.includes(one) ? this.#jobOf(entry, one.unit) : jobs.get(one.unit);
      if (job && (job.isHeld || due.includes(one))) job.wanted = one;
    }
    for (const job of jobs.values()) {
      const { wanted, route, odds } = job;
      if (!wanted || job.isHeld) this.queues.remove(job);
      else if (warm.length > 0)
        this.queues.put(route.unit, isLater ? 'later' : 'first', { job, odds, costMs: wanted.selection.costMs });
      else this.queues.put(route.unit, 'cold', { job, odds, costMs: route.unit.measure.coldMs });
    }
  }

  #jobOf(entry: Entry, unit: Unit): Job {
    const { planned, jobs } = entry;
    if (!jobs.has(unit)) {
      const index = planned.routes.findIndex((route) => route.unit === unit);
      jobs.set(unit, { entry, route: planned.routes[index]!, odds: planned.odds[index]!, isHeld: false });
    }
    return jobs.get(unit)!;
  }
}
