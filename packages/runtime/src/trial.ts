// One trial in a Node process, from switching the mutant on to leaving things as they were found.
import { syncBuiltinESMExports } from 'node:module';
import type { Overrun, TrialRequest, TrialResult } from '@faultline/api';
import { cpuTime, nextTurn, ownTime, wallTime } from './clock.js';
import { EventLoop, trackServers } from './event-loop.js';
import { FileWatch, trackFiles } from './file-watch.js';
import type { GlobalState } from './globals.js';
import { Offspring, trackOffspring } from './offspring.js';
import { processGlobals, ProcessState } from './process-state.js';
import { board, serveRealms } from './realms.js';
import { delayTopTier } from './tiering.js';
import { type LimitTimerTest, trackTimers, TrialTimers } from './timers.js';
import { TrialLog } from './trial-log.js';

/** How long an unmutated run waits for handles that its tests left open, before it takes them for permanent. */
const BASELINE_LINGER_MS = 500;
/** How long an unmutated test may wait for nothing, where the framework has no time limit of its own. */
const BASELINE_IDLE_MS = 5000;

/** What the runtime needs to know of a test framework. Leaving any of it out makes trials slower, not wrong. */
export interface Framework {
  /** Tells the timer with which the framework limits a test or hook from the timers of the tests themselves. */
  isLimitTimer?: LimitTimerTest;
  /** Matches the message of a test that took too long. Group 1 is the limit in milliseconds. */
  limitMessage?: RegExp;
  /** True while the framework waits for something outside this process, such as a module's source. */
  isBusy?(): boolean;
  /**
   * A plain run ends only when its event loop is empty, so that whatever is left open hangs it. A runner that stands
   * in for `process.exit` switches this off when that is called.
   */
  waitsForEventLoop?: boolean;
  /** Cancels the tests that wait for nothing, as the framework does when the event loop empties. False if there are none. */
  cancelPending?(): boolean;
  /** More state to put back after the trial, such as that of the realm in which the tests run. */
  globals?: GlobalState;
}

let installed = false;
let current: Trial | undefined;

/**
 * Call before the framework is loaded, since frameworks keep the timers that they find. Calling twice is harmless.
 * Switch `catchesErrors` off for a framework that handles an uncaught error only if nobody else listens for it.
 */
export function installRuntime({ catchesErrors = true } = {}): void {
  if (installed) return;
  installed = true;
  serveRealms();
  trackTimers();
  trackServers();
  trackOffspring();
  trackFiles();
  syncBuiltinESMExports();
  if (!catchesErrors) return;
  // With no other listener, a plain run would die here. Between trials there is nobody to blame.
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') === 1) current?.abandon(error);
  });
}

/** Switches the mutant on. Drop the project's modules before this, and load them after it. */
export function beginTrial(request: TrialRequest, framework: Framework = {}): Trial {
  installRuntime();
  delayTopTier();
  return (current = new Trial(request, framework));
}

export class Trial extends TrialLog {
  private readonly globals: GlobalState[];
  private readonly process = new ProcessState();
  private readonly inputs: string[] = [];
  private readonly files: FileWatch;
  private readonly offspring: Offspring;
  private readonly timers: TrialTimers;
  private readonly loop: EventLoop;
  private readonly cpuAtStart = cpuTime();
  private readonly abandoned: Promise<'abandoned'>;
  private giveUp!: () => void;
  private overrun: Overrun | undefined;
  private hasSkippedAhead = false;

  constructor(
    request: TrialRequest,
    private readonly framework: Framework,
  ) {
    const beforeTakingReach = (): void => this.offspring.readNews();
    const recordReach = request.detail === 'reach';
    const slack = recordReach ? 3 : 1;
    // A test that the limit's timer cut off did not end at all, however little time it had used.
    const limitOf = (message: string): number | undefined =>
      this.timers.limitFired ? undefined : slack * Number(framework.limitMessage?.exec(message)?.[1] ?? 0);
    super(request, board, { now: ownTime, limitOf, beforeTakingReach });
    const { mutant, limits, folders, trackInputs, keptGlobals = [] } = request;
    this.abandoned = new Promise((resolve) => (this.giveUp = (): void => resolve('abandoned')));
    this.globals = framework.globals ? [processGlobals(), framework.globals] : [processGlobals()];
    for (const state of this.globals) state.keep(keptGlobals);
    this.files = new FileWatch(folders, trackInputs ? (file): void => void this.inputs.push(file) : undefined);
    this.offspring = new Offspring(request, (file) => this.files.noteInput(file));
    this.timers = new TrialTimers(framework.isLimitTimer, slack);
    this.loop = new EventLoop(this.timers);

    this.files.activate();
    this.timers.activate();
    const idleMs = limits?.idleMs ?? (framework.cancelPending ? BASELINE_IDLE_MS : undefined);
    this.loop.watch({
      idleMs: () => (this.isPastStall ? limits?.pastStalls?.idleMs : idleMs),
      isBusy: framework.isBusy,
      onSkipAhead: () => this.skipAhead(),
      onDeadEnd: () => this.stall(),
    });
    const [start, cpuMs] = [wallTime(), limits?.cpuMs ?? Infinity];
    const isOutOfCpu = (): boolean => wallTime() - start > cpuMs && cpuTime() - this.cpuAtStart > cpuMs;
    board.set({ mutant, recordReach, stepBudget: limits?.steps, isOutOfCpu });
  }

  /** Ends the trial without waiting for the framework, after an error that would have ended a plain run's process. */
  abandon(error: unknown): void {
    this.failed(error);
    this.giveUp();
  }

  /** Waits for `work`, the loading and running of the tests, then cleans up. If it rejects, that is a failure. */
  async finish(work: Promise<unknown>): Promise<TrialResult> {
    const ending = await Promise.race([work.then(undefined, (error: unknown) => this.failed(error)), this.abandoned]);
    this.loop.stopWatching();
    // Node reports a rejection as unhandled only when the current turn is over.
    await nextTurn();
    const lingerMs = await this.linger();
    this.offspring.readNews();
    const logged = this.result();
    const stalled = this.hasSkippedAhead && this.hasFailed ? 'idle' : undefined;
    const cpuMs = cpuTime() - this.cpuAtStart;

    current = undefined;
    board.set();
    const hasLostHelper = this.offspring.end(!this.request.mutant);
    this.process.restore();
    const quiet = await this.loop.silence();
    this.timers.deactivate();
    this.files.deactivate();
    const changedGlobals = this.globals.flatMap((state) => state.restore());
    const written = this.offspring.any ? 'unknown' : this.files.written;
    return {
      ...logged,
      overrun: logged.overrun ?? this.offspring.overrun ?? this.overrun ?? stalled,
      cpuMs,
      idleMs: this.loop.longestIdleMs,
      lingerMs,
      timersReordered: this.timers.wereReordered || undefined,
      changedGlobals: this.request.detail === 'reach' ? changedGlobals : undefined,
      inputs: this.request.trackInputs ? this.inputs : undefined,
      written: written === 'unknown' ? written : [...written],
      // What an unmutated run leaves open, such as a dependency's connection pool, is part of a warm session.
      spent: ending === 'abandoned' || hasLostHelper || (!quiet && this.request.limits?.lingerMs !== undefined),
    };
  }

  private skipAhead(): void {
    this.hasSkippedAhead = true;
    this.noteStall();
  }

  private stall(): void {
    this.overrun = 'idle';
    if (!this.framework.cancelPending?.()) this.giveUp();
  }

  /** Goes on as a plain run's process does after the last test. Returns how long that took. */
  private async linger(): Promise<number> {
    const { limits } = this.request;
    const waitMs = limits ? limits.lingerMs : BASELINE_LINGER_MS;
    if (!this.framework.waitsForEventLoop || waitMs === undefined || this.hasFailed || this.stopped || this.overrun)
      return 0;
    const start = wallTime();
    const hasExited = (): boolean => !this.framework.waitsForEventLoop;
    const hasRunOut = await this.loop.runOut(waitMs, (error) => hasExited() || this.failed(error));
    const lingerMs = wallTime() - start;
    if (hasExited()) return lingerMs;
    if (!hasRunOut) this.overrun = 'linger';
    for (const listener of this.process.addedListeners('exit')) {
      try {
        listener.call(process, 0);
      } catch (error) {
        this.failed(error);
      }
    }
    return lingerMs;
  }
}
