// Counts trials and where their time goes.
import type { ColdFile, TimeProfile, TrialCounts } from '@faultline/api';
import type { Unit } from '../baseline/unit.js';
import type { Outcome } from '../../workers/worker.js';

/** The weight that the measure of waiting keeps when this much more trial time has been added. */
const HALF_LIFE_MS = 1500;

export class Tally {
  readonly counts: TrialCounts = { warm: 0, cold: 0, controls: 0 };
  readonly work: TimeProfile['work'] = { opening: 0, reloading: 0, tests: 0, controls: 0, cold: 0, timeouts: 0 };
  readonly #cold = new Map<string, ColdFile>();
  #recent = { busyMs: 0, totalMs: 0 };

  addTrial(unit: Unit, outcome: Outcome, coldReason: string | undefined): void {
    this.#noteLoad(outcome);
    this.counts[coldReason === undefined ? 'warm' : 'cold']++;
    if (coldReason !== undefined) {
      const key = `${unit.name}\n${coldReason}`;
      if (!this.#cold.has(key)) this.#cold.set(key, { file: unit.name, reason: coldReason, trials: 0 });
      this.#cold.get(key)!.trials++;
    }
    if (outcome.overrun) this.work.timeouts += outcome.wallMs;
    else if (coldReason !== undefined) this.work.cold += outcome.wallMs;
    else {
      const testsMs = outcome.durationMs - outcome.loadMs;
      const openingMs = outcome.openMs + (outcome.fresh ? outcome.loadMs : 0);
      this.work.opening += openingMs;
      this.work.tests += testsMs;
      this.work.reloading += Math.max(0, outcome.wallMs - openingMs - testsMs);
    }
  }

  addControl(outcome: Outcome): void {
    this.#noteLoad(outcome);
    this.counts.controls++;
    this.work.controls += outcome.wallMs;
  }

  get coldFiles(): ColdFile[] {
    return [...this.#cold.values()].sort((a, b) => b.trials - a.trials);
  }

  get totalMs(): number {
    return Object.values(this.work).reduce((sum, ms) => sum + ms, 0);
  }

  /** The share of a processor that one worker has wanted of late. */
  get demand(): number {
    const { busyMs, totalMs } = this.#recent;
    return totalMs < 200 ? 1 : busyMs / totalMs;
  }

  #noteLoad({ wallMs, durationMs, cpuMs, written, exit, fresh }: Outcome): void {
    // A wait may be for a process that computes: one that the tests started, or the framework's own as it compiles.
    const waitedMs = written === 'unknown' || exit || fresh ? 0 : Math.max(0, durationMs - cpuMs);
    const kept = 0.5 ** (wallMs / HALF_LIFE_MS);
    this.#recent = {
      busyMs: this.#recent.busyMs * kept + wallMs - waitedMs,
      totalMs: this.#recent.totalMs * kept + wallMs,
    };
  }
}
