// Watches the event loop of one trial: for a test that waits for nothing, and for what outlives the tests.
import { hasAddons } from './addons.js';
import type { ChildProcesses } from './child-processes.js';
import { cpuTime, nextTurn, realTimers, sleep, wallTime } from './clock.js';
import type { Handles } from './handles.js';
import type { TrialTimers } from './timers.js';

const POLL_MS = 8;
/** How long what is closed after a trial may take to go. */
const CLOSING_MS = 200;
/** Timers that would keep a plain run alive for longer than this count as a hang. */
const LONGEST_TIMER_TAIL_MS = 10_000;
/** Standard output and error are opened on first use, and hold nothing up. */
const HARMLESS = new Set(['TTYWrap', 'CloseReq']);

const activeResources = process.getActiveResourcesInfo.bind(process);

export interface StallWatch {
  /** How long the loop may be idle now. Nothing: only measure. */
  idleMs(): number | undefined;
  isBusy?(): boolean;
  /** By the wall clock, when the running test began, or the last one ended. */
  testBeganAt(): number;
  /** Only a framework's time limit is left, which is then fired early. */
  onSkipAhead(): void;
  /** No timer is left that could end the test. */
  onDeadEnd(): void;
}

export class EventLoop {
  longestIdleMs = 0;

  private readonly atStart = countResources();
  private poll: NodeJS.Timeout | undefined;

  constructor(
    private readonly timers: TrialTimers,
    private readonly handles: Handles,
    private readonly children: ChildProcesses,
  ) {}

  watch({ idleMs, isBusy, testBeganAt, onSkipAhead, onDeadEnd }: StallWatch): void {
    let [idleFor, lastCpu] = [0, cpuTime()];
    this.poll = realTimers.setInterval(() => {
      // Work in the thread pool holds no resource that we could see, but it does use the processor.
      const computing = cpuTime() - lastCpu > POLL_MS / 4;
      const next = this.timers.earliest();
      const onlyLimit = next !== undefined && this.timers.isLimit(next);
      // While a limit's timer keeps a plain run alive, even what does not hold the event loop can end the wait.
      const isStalled = onlyLimit
        ? !this.mayWake(next.due - wallTime(), testBeganAt())
        : !this.timers.holdLoop && !this.isWaitingForMore();
      idleFor = !computing && isStalled && !isBusy?.() ? idleFor + POLL_MS : 0;
      lastCpu = cpuTime();
      this.longestIdleMs = Math.max(this.longestIdleMs, idleFor);
      if (idleFor <= (idleMs() ?? Infinity)) return;
      idleFor = 0;
      if (!onlyLimit) return onDeadEnd();
      onSkipAhead();
      this.timers.fireNow(next);
    }, POLL_MS);
  }

  /** Whether only a timer can end a wait. A socket's data may be on its way, even if both of its ends are here. */
  waitsForTimers(testBeganAt: number): boolean {
    return !this.mayWake(Infinity, testBeganAt) && this.handles.sockets.size === 0;
  }

  stopWatching(): void {
    realTimers.clearInterval(this.poll);
    this.poll = undefined;
  }

  /**
   * Lets what the tests left run out, as it would before a plain run's process ends. Returns false if it never would.
   * Timers are not waited for but fired in order, with `Date.now` moved on to match.
   */
  async runOut(waitMs: number, onError: (error: unknown) => void): Promise<boolean> {
    const { now } = Date;
    const start = wallTime();
    let [skipped, waited] = [0, 0];
    try {
      for (;;) {
        if (this.isWaitingForMore()) {
          if (waited > waitMs) return false;
          waited += await this.pause(waited);
        } else if (this.timers.pending().some(({ handle }) => handle.hasRef())) {
          const next = this.timers.earliest()!;
          if (next.due - start > LONGEST_TIMER_TAIL_MS) return false;
          skipped = Math.max(skipped, Math.ceil(next.due - wallTime()));
          Date.now = (): number => now() + skipped;
          try {
            this.timers.fireNow(next);
          } catch (error) {
            onError(error);
            return true;
          }
          await nextTurn();
        } else return true;
      }
    } finally {
      Date.now = now;
    }
  }

  /** Closes what is still open. Returns the kind of a resource that is left, and could act during the next trial. */
  async silence(): Promise<string | undefined> {
    for (let waited = 0; waited < CLOSING_MS; waited += await this.pause(waited)) {
      const isClosing = this.handles.close();
      this.timers.clear();
      if (!isClosing && !this.extraResource()) return undefined;
    }
    return this.extraResource();
  }

  /** Most leftovers need only a few turns. Returns how much to count as waited, whatever the machine's load. */
  private async pause(waited: number): Promise<number> {
    await (waited < 1 ? nextTurn() : sleep(2));
    return waited < 1 ? 0.1 : 2;
  }

  /** Whether the trial has opened anything that holds the loop, besides the timers that we track. */
  private isWaitingForMore(): boolean {
    return this.extraResource() !== undefined || this.children.holdLoop;
  }

  /** Whether anything could end a test's wait within this time. A server that only the test itself talks to cannot. */
  private mayWake(ms: number, testBeganAt: number): boolean {
    const { timers, handles, children } = this;
    if (timers.hiddenWaits > 0 || hasAddons() || children.holdLoop || children.mayWake(testBeganAt)) return true;
    return handles.mayWakeWithin(ms) || this.extraResource(handles.countSelfContained()) !== undefined;
  }

  private extraResource(excused: Record<string, number> = {}): string | undefined {
    excused.Timeout = this.timers.pending().filter(({ handle }) => handle.hasRef()).length + (this.poll ? 1 : 0);
    for (const [type, count] of countResources())
      if (count - (excused[type] ?? 0) > (this.atStart.get(type) ?? 0)) return type;
    return undefined;
  }
}

function countResources(): Map<string, number> {
  const counts = new Map<string, number>();
  for (const type of activeResources()) if (!HARMLESS.has(type)) counts.set(type, (counts.get(type) ?? 0) + 1);
  return counts;
}
