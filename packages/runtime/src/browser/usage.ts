// How much processor time the browser gets, and how long it waits for it. Only Linux tells.
import fs from 'node:fs';
import type { TrialResult } from '@faultline/api';
import { descendantsOf, usageOf } from '../process-tree.js';
import type { LoggedResult } from '../trial-log.js';

/** A browser that lost more than this share of a trial to other programs may have missed a limit for that reason. */
const STARVED_SHARE = 0.1;
const MOST_SLACK = 20;

interface Usage {
  cpuMs: number;
  /** The longest that any one process was ready to run while other programs had the processors. */
  starvedMs: number;
}

export class Meter {
  readonly #pids = descendantsOf(process.pid);

  /**
   * Measures a trial. If a test has missed its framework's time limit on a busy machine, the trial is done again with
   * the limits stretched by `slack`.
   */
  async run(trial: (slack: number) => Promise<LoggedResult>, limitMessage: RegExp, slack = 1): Promise<TrialResult> {
    const usage = this.#start();
    const result = await trial(slack);
    const { cpuMs, starvedMs } = usage();
    const share = Math.min(starvedMs / result.durationMs, 1);
    if (slack === 1 && share > STARVED_SHARE && result.failures.some(({ message }) => limitMessage.test(message)))
      return this.run(trial, limitMessage, Math.min(Math.ceil(1.5 / (1 - share)), MOST_SLACK));
    return { ...result, cpuMs, idleMs: 0, lingerMs: 0 };
  }

  /** Returns a function that gives the usage since this call. */
  #start(): () => Usage {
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
