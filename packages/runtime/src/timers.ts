// Knows which timers a trial has pending, so that a stall can be seen and nothing fires in a later trial.
import nodeTimers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { ownTime, realTimers, wallTime } from './clock.js';
import { type AnyFunction, intercept } from './intercept.js';

/** Node's own fields. Were they to go, timers would seem pending for longer: slower, but no less true. */
export type NodeTimer = NodeJS.Timeout & { _destroyed?: boolean; _idleTimeout?: number; _idleStart?: number };

export interface PendingTimer {
  handle: NodeTimer;
  callback: AnyFunction;
  args: unknown[];
  delay: number;
  due: number;
  /** By `ownTime`: when it would be due on a machine with nothing else to do. */
  ownDue: number;
  repeats: boolean;
  /** By `ownTime`, for a timer that may be a time limit. */
  startedAt: number;
  /** By the event loop's clock: when it was last brought forward, and when it was then due. */
  moved?: { at: number | undefined; due: number };
}

export type LimitTimerTest = (callback: AnyFunction, delay: number) => boolean;

/** Timers that are due closer together than this have no certain order on any machine. */
const LEAST_LEAD_MS = 3;
const MOST_COMPARED = 64;

const RealPromise = Promise;
let active: TrialTimers | undefined;

export function trackTimers(): void {
  for (const owner of [globalThis, nodeTimers]) {
    for (const name of ['setTimeout', 'setInterval']) {
      intercept(owner, name, (original, self, args) =>
        active && typeof args[0] === 'function'
          ? active.start(original, name === 'setInterval', args)
          : Reflect.apply(original, self, args),
      );
    }
  }
  // Its timer is internal and does not hold the event loop, so a test that waits for it would look stalled.
  intercept(AbortSignal, 'timeout', (original, self, args) => {
    const signal: unknown = Reflect.apply(original, self, args);
    active?.start(realTimers.setTimeout, false, [() => undefined, args[0]]).unref();
    return signal;
  });
  intercept(timerPromises, 'setTimeout', (original, self, args) => {
    const [delay, value, options] = args as [unknown, unknown, { signal?: AbortSignal; ref?: boolean } | undefined];
    const isPlain = typeof (delay ?? 1) === 'number' && options !== null && !options?.signal?.aborted;
    if (!active || !isPlain) return Reflect.apply(original, self, args);
    return new RealPromise((resolve) => {
      // With a signal that is aborted, Node's own function gives the right error.
      const abort = (): void => (realTimers.clearTimeout(timer), resolve(Reflect.apply(original, self, args)));
      const end = (): void => (options?.signal?.removeEventListener('abort', abort), resolve(value));
      const timer = active!.start(realTimers.setTimeout, false, [end, delay]);
      if (options?.ref === false) timer.unref();
      options?.signal?.addEventListener('abort', abort, { once: true });
    });
  });
  intercept(timerPromises, 'setInterval', (original, self, args) => {
    if (active) active.hiddenWaits++;
    return Reflect.apply(original, self, args);
  });
}

/** Each realm has its own `Atomics`. */
export function trackAtomics({ Atomics }: typeof globalThis): void {
  intercept(Atomics ?? {}, 'waitAsync', (original, self, args) => {
    const [timers, wait] = [active, Reflect.apply(original, self, args) as { async: boolean; value: Promise<unknown> }];
    if (timers && wait.async) void (timers.hiddenWaits++, wait.value.then(() => timers.hiddenWaits--));
    return wait;
  });
}

export class TrialTimers {
  limitFired = false;
  /** Waits that will end by themselves, on a clock that cannot be seen from here. */
  hiddenWaits = 0;
  /** A timer fired before another only because this process had to wait for a processor. */
  wereReordered = false;
  private timers: PendingTimer[] = [];
  private pruneAt = 1024;

  /** `slack` stretches the framework's time limits, for a run that recording slows down. */
  constructor(
    private readonly isLimitTimer: LimitTimerTest | undefined,
    private readonly slack: number,
  ) {}

  activate(): void {
    active = this as TrialTimers;
  }

  start(schedule: AnyFunction, repeats: boolean, [given, requested, ...args]: unknown[]): NodeTimer {
    const callback = given as AnyFunction;
    const delay = Number(requested) >= 1 && Number(requested) < 2 ** 31 ? Number(requested) : 1;
    const ownNow = ownTime();
    const fire = (): unknown => {
      const isLimit = this.isLimit(timer);
      this.wereReordered ||= !isLimit && this.hasOvertaken(timer);
      [timer.due, timer.ownDue] = [wallTime() + delay, ownTime() + delay];
      // A busy machine must not use up a test's time limit: give back the time that went to other programs.
      const owed = Math.ceil(timer.startedAt + delay * this.slack - ownTime());
      this.limitFired ||= isLimit && owed <= 1;
      if (owed <= 1 || !isLimit) return Reflect.apply(callback, timer.handle, args);
      timer.handle._idleTimeout = owed;
      timer.due = wallTime() + owed;
      return timer.handle.refresh();
    };
    const timer: PendingTimer = {
      handle: schedule(fire, requested),
      callback,
      args,
      delay,
      due: wallTime() + delay,
      ownDue: ownNow + delay,
      repeats,
      startedAt: delay > 1 && !repeats ? ownNow : -Infinity,
    };
    if (this.timers.push(timer) > this.pruneAt) this.pruneAt = 2 * this.pending().length + 1024;
    return timer.handle;
  }

  private hasOvertaken({ due, ownDue }: PendingTimer): boolean {
    return this.timers
      .slice(-MOST_COMPARED)
      .some((other) => other.due > due && other.ownDue + LEAST_LEAD_MS < ownDue && !other.handle._destroyed);
  }

  pending(): PendingTimer[] {
    return (this.timers = this.timers.filter(({ handle }) => !handle._destroyed));
  }

  earliest(): PendingTimer | undefined {
    return this.pending().reduce<PendingTimer | undefined>((a, b) => (a && a.due <= b.due ? a : b), undefined);
  }

  isLimit({ callback, delay }: PendingTimer): boolean {
    return this.isLimitTimer?.(callback, delay) ?? false;
  }

  fireNow(timer: PendingTimer): void {
    this.limitFired ||= this.isLimit(timer);
    if (timer.repeats) timer.due += timer.delay;
    else realTimers.clearTimeout(timer.handle);
    Reflect.apply(timer.callback, timer.handle, timer.args);
  }

  /** How long nothing will happen but for the last millisecond, if the next timer is the tests' own and would be waited for. */
  skippableMs(now: number): number {
    const pending = this.pending();
    const next = pending.reduce((a, b) => (loopDue(a!) <= loopDue(b) ? a : b), pending[0]);
    if (!next || this.isLimit(next) || !this.holdLoop) return 0;
    return Math.floor(loopDue(next) - now - 1) || 0;
  }

  /** Whether a plain run would stay alive for them. */
  get holdLoop(): boolean {
    return this.pending().some((timer) => timer.handle.hasRef() || this.isLimit(timer));
  }

  /** Makes all of them due so much sooner. Node still fires them, each in its own context. */
  bringForward(ms: number, now: () => number): void {
    for (const timer of this.pending().toSorted((a, b) => loopDue(a) - loopDue(b))) {
      const { handle } = timer;
      const [due, asked] = [loopDue(timer) - ms, handle._idleTimeout];
      handle._idleTimeout = Math.max(1, due - now());
      handle.refresh()._idleTimeout = asked;
      timer.moved = { at: handle._idleStart, due };
      for (const time of ['due', 'ownDue', 'startedAt'] as const) timer[time] -= ms;
    }
  }

  clear(): void {
    for (const { handle } of this.timers) realTimers.clearTimeout(handle);
    this.timers = [];
  }

  deactivate(): void {
    this.clear();
    active = undefined;
  }
}

/** By the event loop's clock. It heeds a `refresh()`. */
function loopDue({ handle: { _idleStart = NaN, _idleTimeout = NaN }, moved }: PendingTimer): number {
  return moved?.at === _idleStart ? moved.due : _idleStart + Math.trunc(_idleTimeout);
}
