import type { TimeProfile } from '@faultline/api';

type Stages = TimeProfile['stages'];

/** Charges the time since the last lap to a stage. */
export class Stopwatch {
  readonly stages: Stages = { startUp: 0, instrumenting: 0, baseline: 0, trials: 0 };
  #last = performance.now();

  lap(stage: keyof Stages): number {
    const [from, to] = [this.#last, (this.#last = performance.now())];
    return (this.stages[stage] += to - from);
  }
}
