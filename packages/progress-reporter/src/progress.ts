// How far a run has come, and how long it has left.
import type { MutantResult, MutantStatus, PlanEvent, Reporter } from '@faultline/api';
import { tally } from '@faultline/plugin-kit/report';

/** Before this, an estimate would mostly measure the start of the workers. */
const LEAST_MS_TO_ESTIMATE = 1000;

/**
 * A mutant's weight is the time of all its tests, but most end at the first. So weights may move the share only this far
 * from that of the mutants counted.
 */
const MOST_SKEW = 1.5;

export class Progress {
  readonly #startedAt = performance.now();
  readonly #weights: Map<string, number>;
  readonly #verdicts = new Map<string, { status: MutantStatus }>();
  readonly #totalWeight: number;
  /** The mutants that need trials. */
  readonly #totalCount: number;
  #doneWeight = 0;
  #doneCount = 0;
  /** The engine's last guess at `share`, which knows what each mutant still needs, and the time elapsed by then. */
  #forecast: { share: number; elapsed: number } | undefined;

  constructor({ mutants }: PlanEvent) {
    this.#weights = new Map(mutants.map(({ mutant, expectedMs }) => [mutant.id, expectedMs]));
    this.#totalWeight = mutants.reduce((sum, { expectedMs }) => sum + expectedMs, 0);
    this.#totalCount = mutants.filter(({ expectedMs }) => expectedMs > 0).length;
  }

  record({ id, status }: MutantResult): void {
    if (status === 'Pending' || !this.#weights.has(id)) return;
    const weight = this.#verdicts.has(id) ? 0 : this.#weights.get(id)!;
    this.#doneWeight += weight;
    this.#doneCount += Math.sign(weight);
    this.#verdicts.set(id, { status });
  }

  noteForecast(share: number): void {
    this.#forecast = { share, elapsed: performance.now() - this.#startedAt };
  }

  /** Of the work, from 0 to 1. */
  get share(): number {
    if (this.#verdicts.size === this.#weights.size) return 1;
    if (this.#forecast) {
      // During a long trial the work goes on at its pace so far, but for at most half of what was left.
      const { share, elapsed } = this.#forecast;
      const byPace = (share * (performance.now() - this.#startedAt)) / Math.max(1, elapsed);
      return Math.min(byPace, (1 + share) / 2, 0.99);
    }
    if (!this.#totalWeight) return Math.min(this.#verdicts.size / this.#weights.size, 0.99);
    const [byWeight, byCount] = [this.#doneWeight / this.#totalWeight, this.#doneCount / this.#totalCount];
    const share = Math.min(Math.max(byWeight, byCount / MOST_SKEW), byCount * MOST_SKEW);
    return Math.min(share, 0.99);
  }

  /** The most wanted facts come first, since a narrow terminal cuts off the rest. */
  describe(): string {
    const { share } = this;
    const elapsed = performance.now() - this.#startedAt;
    const { survived, timeout } = tally(this.#verdicts.values());
    const canEstimate = share > 0 && share < 1 && elapsed >= LEAST_MS_TO_ESTIMATE;
    const parts = [
      `${this.#verdicts.size}/${this.#weights.size} mutants`,
      canEstimate && `about ${duration((elapsed * (1 - share)) / share)} left`,
      `${survived} survived`,
      timeout && `${timeout} timed out`,
      `${duration(elapsed)} elapsed`,
    ];
    return `${Math.floor(share * 100)}% ${parts.filter(Boolean).join(', ')}`;
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

export interface Display {
  everyMs: number;
  show(progress: Progress): void;
  end(progress: Progress): void;
}

/** Shows the progress at the display's pace, from the plan until the report or a failure. */
export function follow(display: Display): Reporter {
  let progress: Progress | undefined;
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    clearInterval(timer);
    if (progress) display.end(progress);
    progress = undefined;
  };
  return {
    onPlanReady(plan) {
      if (!plan.mutants.length) return;
      const started = (progress = new Progress(plan));
      timer = setInterval(() => display.show(started), display.everyMs).unref();
      display.show(started);
    },
    onProgress({ share }) {
      progress?.noteForecast(share);
    },
    onMutantTested(result) {
      progress?.record(result);
      if (progress?.share === 1) stop();
    },
    onReportReady: stop,
    wrapUp: stop,
  };
}
