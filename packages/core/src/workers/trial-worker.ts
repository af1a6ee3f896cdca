// What the engine needs of its workers. A simulation can stand in for all of it.
import type { RunnerCapabilities, SourceFile, TrialRequest, TrialResult } from '@faultline/api';
import type { Allowance } from './protocol.js';

export interface Order {
  /** The index of the suite among those of the run. Absent: the first. */
  suite?: number;
  /** The test files of the session. */
  unitFiles: string[];
  request: Omit<TrialRequest, 'folders' | 'cold'>;
  allowance: Allowance;
  /**
   * - `warm`: after whatever has run before, and a reset.
   * - `session`: in a new session, which for some runners is a new sandbox in a used process.
   * - `fresh`: in a new process, which then stays open.
   * - `cold`: in a new process, as like a plain run as can be, and with nothing after it.
   */
  start: 'warm' | 'session' | 'fresh' | 'cold';
  /** Run on the user's own sources, with one file or several changed, if any. Such a trial is cold. */
  plainSource?: { file?: SourceFile; files?: SourceFile[] };
}

export interface TrialOutcome extends TrialResult {
  /** Nothing had run before it in its session. */
  fresh: boolean;
  /** Time spent starting a process and opening a session for it. */
  openMs: number;
  wallMs: number;
  /** The process that ran the tests ended before they did. */
  exit?: { code: number | null };
  /** The watchdog ended that process, for `overrun`. */
  wasStopped?: boolean;
  /** The runner could not run the trial. */
  runnerError?: string;
}

export interface TrialWorker {
  /** Those of the suite for which it has last listed the test files or run a trial. */
  readonly capabilities: RunnerCapabilities;
  readonly folders: TrialRequest['folders'];
  /** Counts sessions, so that a caller can tell whether the state in which a trial ran is still there. */
  readonly session: number;
  /** Those of the open session. */
  readonly sessionFiles: string[] | undefined;
  /** Due for `renew`, at the next moment that suits the caller. */
  readonly isWorn: boolean;
  listTestFiles(suite?: number): Promise<string[]>;
  run(order: Order): Promise<TrialOutcome>;
  /** The next trial gets a new process for its tests. */
  renew(): Promise<void>;
  /** Ends all of its processes. The next trial starts them again. */
  stop(): Promise<void>;
}

export interface Workers {
  readonly processors: number;
  /** How many there are to begin with. */
  readonly size: number;
  /** The most that there may be, when tests leave the processors idle. */
  readonly ceiling: number;
  /** How many there have been. */
  readonly count: number;
  /** Makes the worker with this index if there is none yet. */
  worker(index: number): Promise<TrialWorker>;
  /** Starts the processes of the first `count` workers, which would otherwise wait for their first trials. */
  startAhead(count: number): void;
  /** Puts the user's own paths in place of the mirrors'. */
  readonly toOriginal: (text: string) => string;
}

/** Gives each item to whichever worker is free. After an error no more are started, and the first error is thrown. */
export async function shareAmong<Item, Result>(
  workers: Workers,
  items: readonly Item[],
  work: (item: Item, worker: TrialWorker) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  let next = 0;
  const lanes = Array.from({ length: Math.min(workers.size, items.length) }, async (_, lane) => {
    try {
      const worker = await workers.worker(lane);
      for (let index; errors.length === 0 && (index = next++) < items.length;)
        results[index] = await work(items[index]!, worker);
    } catch (error) {
      errors.push(error);
    }
  });
  await Promise.all(lanes);
  if (errors.length > 0) throw errors[0];
  return results;
}
