// One trial in a Node process, from switching the mutant on to leaving things as they were found.
import { AsyncLocalStorage } from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import type { Overrun, TestInfo, TestResult, TrialRequest, TrialResult } from '@faultline/api';
import { beginAddons, endAddons, trackAddons } from './addons.js';
import { ChildProcesses, trackChildProcesses } from './child-processes.js';
import { cpuTime, nextTurn, ownTime, wallTime } from './clock.js';
import { Entries } from './entries.js';
import { EventLoop } from './event-loop.js';
import { FileWatch, trackFiles } from './file-watch.js';
import type { GlobalState } from './globals.js';
import { Handles, trackHandles } from './handles.js';
import { endSoftLocks, softenLocks, trackLocks } from './locks.js';
import { projectModules } from './modules/project-modules.js';
import { beginPackageLoads, endPackageLoads } from './package-loads.js';
import { Probes } from './probes/probes.js';
import { processGlobals, ProcessState, trackBuiltIns } from './process-state.js';
import { board, serveRealms } from './realms.js';
import { Runaways } from './runaways.js';
import type { Realm } from './shifted-clocks.js';
import { chooseTopTier, noteRunningFor } from './tiering.js';
import { type LimitTimerTest, trackAtomics, trackTimers, TrialTimers } from './timers.js';
import { TrialLog } from './trial-log.js';
import { VirtualTime } from './virtual-time.js';

/** How long an unmutated run waits for handles that its tests left open, before it takes them for permanent. */
const BASELINE_LINGER_MS = 500;
/** How long an unmutated test may wait for nothing, where the framework has no time limit of its own. */
const BASELINE_IDLE_MS = 5000;

/** Stretches a framework's time limits where recording, or a long loop's many steps, slow a test down. */
const INSTRUMENTED_SLACK = 3;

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
  /** A plain run ends with the `process.exitCode` that the tests leave. */
  heedsExitCode?: boolean;
  /** Cancels the tests that wait for nothing, as the framework does when the event loop empties. False if there are none. */
  cancelPending?(): boolean;
  /** More state to put back after the trial, such as that of the realm in which the tests run. */
  globals?: GlobalState;
  /** The realms in which the tests run, if they are not this one. They have clocks and variables of their own. */
  realms?: object[];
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
  // They are opened on first use, and must not count as something that a trial has opened.
  void [process.stdout, process.stderr];
  watchRealm(globalThis);
  trackHandles();
  trackAddons();
  trackBuiltIns();
  trackChildProcesses();
  trackFiles();
  syncBuiltinESMExports();
  if (!catchesErrors) return;
  // With no other listener, a plain run would die here. Between trials there is nobody to blame.
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') === 1) current?.abandon(error);
  });
}

/** Call for a realm other than this one in which tests will run, before its `GlobalState` is made. */
export function watchRealm(realm: object): void {
  trackLocks(realm as typeof globalThis);
  trackAtomics(realm as typeof globalThis);
}

/** Switches the mutant on. Drop the project's modules before this, and load them after it. */
export function beginTrial(request: TrialRequest, framework: Framework = {}): Trial {
  installRuntime();
  chooseTopTier(request.limits?.longestTestMs);
  return (current = new Trial(request, framework));
}

export class Trial extends TrialLog {
  private readonly globals: GlobalState[];
  private readonly process = new ProcessState();
  private readonly inputs: string[] = [];
  private readonly entries: Entries | undefined;
  private readonly files: FileWatch;
  private readonly children: ChildProcesses;
  private readonly handles: Handles;
  private readonly timers: TrialTimers;
  private readonly loop: EventLoop;
  private readonly cpuAtStart = cpuTime();
  private readonly abandoned: Promise<'abandoned'>;
  private giveUp!: () => void;
  private readonly probes: Probes | undefined;
  private readonly virtualTime: VirtualTime | undefined;
  private overrun: Overrun | undefined;
  private hasSkippedAhead = false;
  private testBeganAt = 0;
  private readonly runaways: Runaways | undefined;
  /** Holds the id of the concurrent test on whose behalf code runs. */
  private concurrent: AsyncLocalStorage<string> | undefined;

  constructor(
    request: TrialRequest,
    private readonly framework: Framework,
  ) {
    const beforeTakingReach = (): void => this.children.readNews();
    const recordReach = request.detail === 'reach';
    const slack = recordReach ? INSTRUMENTED_SLACK : 1;
    // A test that the limit's timer cut off did not end at all, however little time it had used.
    const limitOf = (message: string): number | undefined =>
      this.timers.limitFired
        ? undefined
        : (this.runaways?.hasWaited ? INSTRUMENTED_SLACK : slack) *
          Number(framework.limitMessage?.exec(message)?.[1] ?? 0);
    super(request, board, { now: ownTime, limitOf, beforeTakingReach });
    const { mutant, limits, folders, trackInputs, trackEntries, cold } = request;
    const staysLoaded = (file: string): boolean => projectModules().staysLoaded(file);
    this.abandoned = new Promise((resolve) => (this.giveUp = (): void => resolve('abandoned')));
    this.globals = framework.globals ? [processGlobals(), framework.globals] : [processGlobals()];
    this.entries = trackEntries ? new Entries(this.realms, staysLoaded) : undefined;
    const onInput = trackInputs ? (file: string): void => void this.inputs.push(file) : undefined;
    this.files = new FileWatch(folders, onInput, this.entries?.noteRead);
    this.children = new ChildProcesses(request, (file) => this.files.noteInput(file), staysLoaded);
    this.handles = new Handles(staysLoaded);
    this.timers = new TrialTimers(framework.isLimitTimer, slack);
    this.loop = new EventLoop(this.timers, this.handles, this.children);

    if (!cold) softenLocks();
    if (recordReach) beginPackageLoads();
    beginAddons();
    this.files.activate();
    this.timers.activate();
    const idleMs = limits?.idleMs ?? (framework.cancelPending ? BASELINE_IDLE_MS : undefined);
    this.loop.watch({
      idleMs: () => (this.isPastStall ? limits?.pastStalls?.idleMs : idleMs),
      isBusy: framework.isBusy,
      testBeganAt: () => this.testBeganAt,
      onSkipAhead: () => this.skipAhead(),
      onDeadEnd: () => this.stall(),
    });
    const isQuiet = (): boolean => !framework.isBusy?.() && this.loop.waitsForTimers(this.testBeganAt);
    this.virtualTime = request.skipsWaits ? new VirtualTime(this.timers, this.realms, isQuiet) : undefined;
    this.runaways = limits?.runaway && new Runaways(board, limits.runaway);
    const start = wallTime();
    const isOutOfCpu = (): boolean => {
      const cpuMs = (this.runaways?.hasWaited ? limits?.runaway?.finiteMs : limits?.cpuMs) ?? Infinity;
      const tookMs = wallTime() - start;
      noteRunningFor(tookMs);
      return this.runaways?.isOver() || (tookMs > cpuMs && cpuTime() - this.cpuAtStart > cpuMs);
    };
    const stepBudget = this.runaways ? undefined : limits?.steps;
    board.set({ mutant, recordReach, recordEntries: trackEntries, stepBudget, isOutOfCpu });
    board.probes = this.probes = request.probes ? new Probes() : undefined;
  }

  override testStarted(test: TestInfo): void {
    this.testBeganAt = wallTime();
    this.runaways?.restart(test.id);
    this.probes?.enter(test.id);
    this.virtualTime?.noteTest(true);
    super.testStarted(test);
  }

  override testEnded(test: TestInfo, status: TestResult['status'], error?: unknown): void {
    this.probes?.enter('');
    if (!board.overrun) this.runaways?.restart();
    super.testEnded(test, status, error);
    this.virtualTime?.noteTest(this.isInTest);
  }

  /** For a test that runs beside others: what `work` and its continuations reach is this test's alone. */
  follow<Result>(test: TestInfo, work: () => Result): Result {
    return this.request.detail === 'reach' ? this.followConcurrent().run(test.id, work) : work();
  }

  /** The same for all that the caller goes on to do. */
  override continueAs(test: TestInfo): void {
    if (this.request.detail === 'reach') this.followConcurrent().enterWith(test.id);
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
    this.virtualTime?.noteTest(false);
    // Node reports a rejection as unhandled only when the current turn is over.
    await nextTurn();
    const lingerMs = await this.linger();
    if (this.framework.heedsExitCode && Number(process.exitCode ?? 0) !== 0 && !this.hasFailed)
      this.failed(`The process exits with code ${process.exitCode}.`);
    this.children.readNews();
    this.concurrent?.disable();
    const logged = this.result();
    const stalled = this.hasSkippedAhead && this.hasFailed ? 'idle' : undefined;
    const cpuMs = cpuTime() - this.cpuAtStart;

    current = undefined;
    const entered = this.entries?.end();
    board.set();
    const probes = this.probes?.results(this.realms.map((realm) => ({ ...realm.process?.env })));
    this.virtualTime?.end();
    const deleted = endSoftLocks();
    const { changed, leftover } = await this.cleanUp();
    const written = this.children.any ? 'unknown' : this.files.written;
    return {
      ...logged,
      overrun: logged.overrun ?? this.children.overrun ?? this.overrun ?? stalled,
      probes,
      skippedMs: this.virtualTime?.skippedMs,
      cpuMs,
      idleMs: this.loop.longestIdleMs,
      lingerMs,
      timersReordered: this.timers.wereReordered || undefined,
      changedGlobals: this.request.detail === 'reach' ? changed : undefined,
      packageLoads: endPackageLoads(),
      inputs: this.request.trackInputs ? this.inputs : undefined,
      entered: this.children.any ? undefined : entered,
      written: written === 'unknown' ? written : [...written],
      spent: ending === 'abandoned' || leftover !== undefined,
      leftover,
      needsCold: deleted && `it deletes ${deleted}, which a plain run does not allow`,
    };
  }

  /** Does what the end of a plain run's process would. The errors that this causes are nobody's. */
  private async cleanUp(): Promise<{ changed: string[]; leftover?: string }> {
    const changed = this.globals.flatMap((state) => state.restore());
    this.process.restoreListeners();
    for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, () => undefined);
    const ending = this.children.end();
    const hadToWait = this.children.any || this.handles.servers.size + this.handles.sockets.size > 0;
    await ending;
    const open = this.request.cold ? undefined : await this.loop.silence();
    for (const tracker of [this.timers, this.handles, this.files]) tracker.deactivate();
    endAddons();
    // The code under test may have heard of the closing.
    if (hadToWait) for (const state of this.globals) state.restore();
    this.process.restore(changed);
    const [ofProcess, ofRealm] = this.globals.map(({ stuck }) => stuck && `a change to ${stuck} that cannot be undone`);
    return { changed, leftover: ofProcess ?? (open && `an open ${open}`) ?? ofRealm };
  }

  private get realms(): Realm[] {
    return [...new Set([globalThis, ...(this.framework.realms ?? [])])];
  }

  private followConcurrent(): AsyncLocalStorage<string> {
    const concurrent = (this.concurrent ??= new AsyncLocalStorage());
    board.claim = (site): boolean => this.countFor(concurrent.getStore(), site);
    return concurrent;
  }

  private skipAhead(): void {
    this.hasSkippedAhead = true;
    this.noteStall();
  }

  private stall(): void {
    this.overrun = 'idle';
    this.noteStall();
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
