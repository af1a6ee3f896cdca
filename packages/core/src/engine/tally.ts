// Counts trials and where their time goes.
import type { ColdFile, TimeProfile, TrialCounts } from '@faultline/api';
import type { TrialOutcome } from '../workers/trial-worker.js';
import type { Trial } from './trial.js';
import { coldReasonText } from './wording.js';

/** The weight that the measure of waiting keeps when this much more trial time has been added. */
const HALF_LIFE_MS = 1500;
/** Among slow trials, one that waits must not look like a trend. */
const LEAST_KEPT = 0.95;

export class Tally {
  readonly counts: TrialCounts = { warm: 0, cold: 0, controls: 0 };
  readonly work: TimeProfile['work'] = { opening: 0, reloading: 0, tests: 0, controls: 0, cold: 0, timeouts: 0 };
  readonly #cold = new Map<string, ColdFile>();
  #recent = { busyMs: 0, totalMs: 0 };

  add({ purpose, unit, coldReason }: Trial, outcome: TrialOutcome): void {
    this.#noteLoad(outcome);
    if (purpose !== 'mutant') {
      this.counts.controls++;
      this.work.controls += outcome.wallMs;
      return;
    }
    this.counts[coldReason ? 'cold' : 'warm']++;
    if (coldReason) {
      const reason = coldReasonText(coldReason);
      const key = `${unit.name}\n${reason}`;
      if (!this.#cold.has(key)) this.#cold.set(key, { file: unit.name, reason, trials: 0 });
      this.#cold.get(key)!.trials++;
    }
    if (outcome.overrun) this.work.timeouts += outcome.wallMs;
    else if (coldReason) this.work.cold += outcome.wallMs;
    else {
      const testsMs = outcome.durationMs - outcome.loadMs;
      const openingMs = outcome.openMs + (outcome.fresh ? outcome.loadMs : 0);
      this.work.opening += openingMs;
      this.work.tests += testsMs;
      this.work.reloading += Math.max(0, outcome.wallMs - openingMs - testsMs);
    }
  }

  get coldFiles(): ColdFile[] {
    return [...this.#cold.values()].sort((a, b) => b.trials - a.trials);
  }

  /** The share of a processor that one worker has wanted of late. */
  get demand(): number {
    const { busyMs, totalMs } = this.#recent;
    return totalMs < 200 ? 1 : busyMs / totalMs;
  }

  #noteLoad({ wallMs, durationMs, cpuMs, written, exit, fresh }: TrialOutcome): void {
    // A wait may be for a process that computes: one that the tests started, or the framework's own as it compiles.
    const waitedMs = written === 'unknown' || exit || fresh ? 0 : Math.max(0, durationMs - cpuMs);
    const kept = Math.max(LEAST_KEPT, 0.5 ** (wallMs / HALF_LIFE_MS));
    this.#recent = {
      busyMs: this.#recent.busyMs * kept + wallMs - waitedMs,
      totalMs: this.#recent.totalMs * kept + wallMs,
    };
  }
}
