// Ends a test that has taken far more steps than usual, unless its code is seen to be on its way to an end.
import type { ProbeTerm, TrialLimits } from '@faultline/api';
import { isRecursing } from './caller.js';
import { cpuTime, wallTime } from './clock.js';
import { type Evaluate, evaluatorOf } from './probes/evaluate.js';
import type { Switchboard } from './switchboard.js';

/** The last part of a test's time, in which its loops are watched. That slows them down. */
const WATCHED_SHARE = 0.1;
/** A loop that nears its end again and again may lie inside an endless one. */
const MOST_RESTARTS = 8;
/** Fewer turns of a loop do not show where it is heading. */
const LEAST_TURNS = 8;

const { parse } = JSON;
const { abs } = Math;
const later = queueMicrotask;

interface Loop {
  gap: Evaluate;
  /** How far it was from its end in the first and the last turn that was watched. NaN once it has drawn away. */
  first: number;
  last: number;
  /** Its distance in the latest turn, and whether that has ever been less than in the turn before. */
  latest: number;
  hasNeared?: boolean;
  turns: number;
}

interface Moment {
  wall: number;
  cpu: number;
  steps: number;
}

interface Watch {
  /** By id, those that have turned. */
  loops: Loop[];
  /** When it began, and the pace before it. */
  steps: number;
  stepsPerMs: number;
  isAsync: boolean;
}

export class Runaways {
  /** Some code has been given more time, since it will end. */
  hasWaited = false;
  #mostSteps = 0;
  /** A test that is beyond this gets the early look, though it has steps left. */
  #slow: Moment | undefined;
  #restarts = 0;
  /** By loop, how far it was from its end when it was last watched. */
  readonly #gaps: number[] = [];
  #since: Moment | undefined;
  #watch: Watch | undefined;
  /** By id, whether the loop has begun since the test took too many steps. Absent after the early look. */
  #hasBegun: boolean[] | undefined;

  constructor(
    private readonly board: Switchboard,
    private readonly limits: NonNullable<TrialLimits['runaway']>,
  ) {
    this.#allow(0, '');
  }

  /** Call when a test begins, and with no id when it ends. */
  restart(testId = ''): void {
    this.#allow(this.board.steps, testId);
    this.#since = this.#watch = this.#hasBegun = this.board.onLoop = this.board.onTurn = undefined;
  }

  isOver(): boolean {
    const { board, limits } = this;
    const hasStepsLeft = board.steps <= this.#mostSteps;
    if (hasStepsLeft && !this.#isSlow()) return false;
    const since = (this.#since ??= this.#begin());
    const dueMs = (this.#hasBegun ? limits.stuck!.cpuMs : limits.cpuMs) * (this.#watch ? 1 : 1 - WATCHED_SHARE);
    if (wallTime() - since.wall < dueMs || cpuTime() - since.cpu < dueMs) return false;
    if (!this.#watch) return (this.#beginWatch((board.steps - since.steps) / dueMs), false);
    const [watch, hasBegun] = [this.#watch, this.#hasBegun];
    this.#watch = this.#hasBegun = board.onLoop = board.onTurn = undefined;
    if (hasStepsLeft) this.#since = this.#slow = undefined;
    if (hasBegun) return (hasStepsLeft ? drawsAway : isStuck)(watch.loops.filter((_, id) => !hasBegun[id]));
    if (!this.#willEnd(watch)) return true;
    this.hasWaited = true;
    this.#since = undefined;
    return false;
  }

  #allow(stepsSoFar: number, testId: string): void {
    const { steps, extraSteps, stuck } = this.limits;
    const extra = extraSteps?.[testId];
    this.#mostSteps = stepsSoFar + steps + (extra ?? 0);
    this.#slow = undefined;
    if (!stuck || this.hasWaited) return;
    const { slowMs, slowSteps } = stuck;
    this.#slow = { steps: stepsSoFar + (extra ?? slowSteps), wall: wallTime() + slowMs, cpu: cpuTime() + slowMs };
  }

  #isSlow(): boolean {
    const slow = this.#slow;
    return slow !== undefined && this.board.steps > slow.steps && wallTime() > slow.wall && cpuTime() > slow.cpu;
  }

  #begin(): Moment {
    if (this.limits.stuck && !this.hasWaited) {
      const hasBegun: boolean[] = (this.#hasBegun = []);
      this.board.onLoop = (id): void => void (hasBegun[id] = true);
    }
    return { wall: wallTime(), cpu: cpuTime(), steps: this.board.steps };
  }

  #beginWatch(stepsPerMs: number): void {
    const watch: Watch = (this.#watch = { loops: [], steps: this.board.steps, stepsPerMs, isAsync: false });
    later(() => (watch.isAsync = true));
    this.board.onTurn = (given): void => {
      const known = watch.loops[given[0] as number];
      const gapOf = known?.gap ?? evaluatorOf(parse(given[1] as string) as ProbeTerm);
      const value = gapOf(undefined, given);
      const gap = typeof value === 'number' || typeof value === 'bigint' ? abs(Number(value)) : NaN;
      if (!known)
        return void (watch.loops[given[0] as number] = { gap: gapOf, first: gap, last: gap, latest: gap, turns: 1 });
      known.last = gap <= known.last ? gap : NaN;
      known.hasNeared ||= gap < known.latest;
      known.latest = gap;
      known.turns++;
    };
  }

  #willEnd({ loops, steps, stepsPerMs, isAsync }: Watch): boolean {
    // Recursion alone cannot go on for ever, as the stack would overflow.
    if (loops.length === 0) return !isAsync && isRecursing();
    const watchedMs = (this.board.steps - steps) / stepsPerMs;
    return loops.some(({ first, last }, id) => {
      if (!(last < first) || (watchedMs * last) / (first - last) > (this.limits.finiteMs ?? 0)) return false;
      if (first > (this.#gaps[id] ?? Infinity)) this.#restarts++;
      this.#gaps[id] = last;
      return this.#restarts <= MOST_RESTARTS;
    });
  }
}

/** For the loops that have turned all the while without beginning again: none has ever come nearer to its end. */
function isStuck(loops: readonly Loop[]): boolean {
  return loops.some(({ turns }) => turns >= LEAST_TURNS) && !loops.some(({ hasNeared }) => hasNeared);
}

/** The same, for a test that may only be slow: each is seen to be as far from its end as it was, or further. */
function drawsAway(loops: readonly Loop[]): boolean {
  return loops.some(({ turns }) => turns >= LEAST_TURNS) && loops.every(({ first, latest }) => latest >= first);
}
