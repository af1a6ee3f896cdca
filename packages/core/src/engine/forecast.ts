// How much of the work is done. The count of verdicts would mislead: kills come early, and a survivor must pass in every
// unit that reaches it, which the schedule leaves for last.
import type { Wanted } from './decide-in-unit.js';

/** What any job takes beyond its tests. */
const OVERHEAD_MS = 5;
/** The share of a mutant's jobs after its next that are ever run, since some unit may yet kill it. */
const LATER_JOBS_RUN = 0.75;

/** One mutant's trials in one unit. */
export interface JobCost {
  /** Of its full run, unmutated. */
  readonly ms: number;
  readonly isCold: boolean;
}

/** The jobs that one mutant still needs if it survives. */
export interface Outlook {
  /** The first of them, while the mutant has had none. */
  readonly first?: JobCost;
  readonly warmMs: number;
  readonly coldMs: number;
}

export interface FinishedJob extends JobCost {
  readonly tookMs: number;
  readonly isFirst: boolean;
  readonly hasPassed: boolean;
  /** What opening the unit took in the baseline, if the job's worker had to open it. */
  readonly openingMs?: number;
}

export function costOf({ unit, selection, coldReason }: Wanted): JobCost {
  return { ms: OVERHEAD_MS + (coldReason ? unit.measure.coldMs : selection.costMs), isCold: coldReason !== undefined };
}

/** `next` is the one of `wanted` that comes first. */
export function outlookOf(wanted: readonly Wanted[], next: Wanted, isUntried: boolean): Outlook {
  let [warmMs, coldMs] = [0, 0];
  for (const one of wanted) {
    if (one.purpose !== 'mutant') continue;
    const { ms, isCold } = costOf(one);
    const likelyMs = one === next ? ms : ms * LATER_JOBS_RUN;
    if (isCold) coldMs += likelyMs;
    else warmMs += likelyMs;
  }
  return { first: isUntried ? costOf(next) : undefined, warmMs, coldMs };
}

class Ratio {
  constructor(
    private above = 0,
    private below = 0,
  ) {}

  add(above: number, below: number): void {
    this.above += above;
    this.below += below;
  }

  /** 1 while nothing has been added. */
  get value(): number {
    return this.below > 0 ? this.above / this.below : 1;
  }
}

export class Forecast {
  #doneMs = 0;
  /** The share of mutants that pass their first job, which starts from a guess. */
  readonly #passing = new Ratio(1, 4);
  readonly #passPace = new Ratio();
  /** By the root of the full run's time, since a kill needs only a few of many tests. */
  readonly #killPace = new Ratio();
  readonly #coldPace = new Ratio();
  readonly #openingPace = new Ratio();

  add({ ms, isCold, tookMs, isFirst, hasPassed, openingMs }: FinishedJob): void {
    this.#doneMs += tookMs;
    if (isFirst) this.#passing.add(Number(hasPassed), 1);
    if (isCold) this.#coldPace.add(tookMs, ms);
    else if (openingMs !== undefined) this.#openingPace.add(tookMs, openingMs);
    else if (hasPassed) this.#passPace.add(tookMs, ms);
    else this.#killPace.add(tookMs, Math.sqrt(ms));
  }

  /** From 0 to 1. `openingMs` is for the units that have yet to be opened. */
  shareDone(open: Iterable<Outlook>, openingMs: number): number {
    const [passing, passPace, killPace, coldPace] = [this.#passing, this.#passPace, this.#killPace, this.#coldPace];
    let leftMs = openingMs * Math.min(1, this.#openingPace.value);
    for (const { first, warmMs, coldMs } of open) {
      const survivalMs = warmMs * passPace.value + coldMs * coldPace.value;
      const killMs = !first ? 0 : first.isCold ? first.ms * coldPace.value : Math.sqrt(first.ms) * killPace.value;
      leftMs += first ? passing.value * survivalMs + (1 - passing.value) * killMs : survivalMs;
    }
    return this.#doneMs > 0 ? this.#doneMs / (this.#doneMs + leftMs) : 0;
  }
}
