// Skips the time in which a test waits for nothing but its timers. They fire in the order in which they would have.
import { AsyncResource, createHook } from 'node:async_hooks';
import { realTimers } from './clock.js';
import { type Realm, ShiftedClocks } from './shifted-clocks.js';
import type { NodeTimer, TrialTimers } from './timers.js';

/** What the event loop has dealt with before it waits. */
const IMMEDIATE_KINDS = new Set(['PROMISE', 'TickObject', 'Immediate']);

export class VirtualTime {
  readonly #clocks: ShiftedClocks;
  readonly #tick: NodeTimer;
  /** All that have been made in the trial, and may be pending. Node's own are among them, which cannot be moved on. */
  #timers: NodeTimer[] = [];
  /** The test has begun work that Node does not list while it is pending, such as a hash in the thread pool. */
  #mayHaveWork = false;
  #isInTest = false;
  readonly #hook = createHook({
    init: (_id, kind, _trigger, resource) => {
      if (kind === 'Timeout') this.#timers[this.#timers.length] = resource as NodeTimer;
      else if (!IMMEDIATE_KINDS.has(kind) && !(resource instanceof AsyncResource)) this.#mayHaveWork = true;
    },
    ...{ trackPromises: false },
  });

  /** `isQuiet` tells that nothing which Node or the framework lists could end a wait. */
  constructor(
    private readonly timers: TrialTimers,
    realms: readonly Realm[],
    private readonly isQuiet: () => boolean,
  ) {
    this.#clocks = new ShiftedClocks(realms);
    // By the time of an immediate, the messages that were on their way have come in.
    const look = (): unknown => this.#waitMs() > 0 && realTimers.setImmediate(() => this.#skip());
    this.#tick = realTimers.setInterval(look, 1).unref();
    this.#hook.enable();
  }

  get skippedMs(): number {
    return this.#clocks.aheadMs;
  }

  /** Outside the tests, it is the framework that waits, and for things that cannot be seen from here. */
  noteTest(isRunning: boolean): void {
    this.#mayHaveWork &&= this.#isInTest || !isRunning;
    this.#isInTest = isRunning;
  }

  end(): void {
    this.#isInTest = false;
    this.#hook.disable();
    realTimers.clearInterval(this.#tick);
    this.#clocks.restore();
  }

  #loopTime(): number {
    return this.#tick.refresh()._idleStart ?? NaN;
  }

  #waitMs(): number {
    return this.#isInTest && !this.#mayHaveWork ? this.timers.skippableMs(this.#loopTime()) : 0;
  }

  #skip(): void {
    const ms = this.#waitMs();
    if (ms <= 0 || !this.#clocks.areInPlace || !this.isQuiet()) return;
    const own = new Set(this.timers.pending().map(({ handle }) => handle));
    this.#timers = this.#timers.filter((timer) => !timer._destroyed);
    if (!this.#timers.every((timer) => own.has(timer))) return;
    this.#clocks.aheadMs += ms;
    this.timers.bringForward(ms, () => this.#loopTime());
  }
}
