// How much processor time the browser gets, and how long it waits for it. Only Linux tells.
import fs from 'node:fs';
import { descendantsOf, usageOf } from '@faultline/runtime/process-tree';

export interface Usage {
  cpuMs: number;
  /** The longest that any one process was ready to run while other programs had the processors. */
  starvedMs: number;
}

export class Meter {
  readonly #pids = descendantsOf(process.pid);

  /** Returns a function that gives the usage since this call. */
  start(): () => Usage {
    const read = (): Usage[] => this.#pids.map((pid) => ({ cpuMs: usageOf(pid).cpuMs, starvedMs: starvedMsOf(pid) }));
    const before = read();
    return () => {
      const after = read();
      const gains = (key: keyof Usage): number[] => after.map((now, at) => Math.max(0, now[key] - before[at]![key]));
      return { cpuMs: gains('cpuMs').reduce((a, b) => a + b, 0), starvedMs: Math.max(0, ...gains('starvedMs')) };
    };
  }
}

function starvedMsOf(pid: number): number {
  try {
    return Number(fs.readFileSync(`/proc/${pid}/schedstat`, 'latin1').split(' ')[1]) / 1e6;
  } catch {
    return 0;
  }
}
