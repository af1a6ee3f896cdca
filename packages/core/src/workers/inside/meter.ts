// Tells, from one look to the next, whether a worker's trial has overrun its allowance.
import type { usageOf } from '@faultline/runtime/process-tree';
import type { Breach } from '../protocol.js';

export const POLL_MS = 50;

export interface Gauges {
  ownBytes(): number;
  ownCpuMs(): number;
  /** Of the worker and each process below it. Dear to ask for. */
  usages(): ReturnType<typeof usageOf>[];
}

export class Meter {
  #trial = { serial: 0, cpuAtStart: NaN, lastCpu: NaN, waitedMs: 0 };

  constructor(
    private readonly gauges: Gauges,
    private readonly maxBytes: number,
  ) {}

  /** To be called every `POLL_MS`, with the running trial's serial number (0 for none) and allowance. */
  findBreach([serial = 0, cpuMs = 0, waitMs = 0]: Iterable<number>): Breach | undefined {
    if (serial === 0) return undefined;
    if (this.gauges.ownBytes() > this.maxBytes) return 'memory';
    const trial = this.#trial;
    // Nearly all trials are over within one poll, and need no closer look.
    if (serial !== trial.serial) {
      this.#trial = { serial, cpuAtStart: NaN, lastCpu: NaN, waitedMs: 0 };
      return undefined;
    }
    const usages = this.gauges.usages();
    if (usages.some(({ residentBytes }) => residentBytes > this.maxBytes)) return 'memory';
    const cpu = Math.max(
      this.gauges.ownCpuMs(),
      usages.reduce((sum, usage) => sum + usage.cpuMs, 0),
    );
    if (Number.isNaN(trial.cpuAtStart)) trial.cpuAtStart = trial.lastCpu = cpu;
    if (!usages.some(({ runnable }) => runnable) && cpu - trial.lastCpu < POLL_MS / 2) trial.waitedMs += POLL_MS;
    trial.lastCpu = cpu;
    if (cpu - trial.cpuAtStart > cpuMs) return 'cpu';
    return trial.waitedMs > waitMs ? 'wall' : undefined;
  }
}
