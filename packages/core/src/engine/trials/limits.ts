// How much a trial may use, going by what its unit takes with no mutant.
import type { FaultlineOptions, TrialLimits } from '@faultline/api';
import type { BaselineTest, Unit } from '../baseline/unit.js';
import type { Allowance } from '../../workers/protocol.js';

/**
 * - `usual`: enough for all but runaways, and for waits that the event loop shows.
 * - `curious`: the same, but it goes on after a test has stalled, as all the following do.
 * - `patient`: also allows for waits that it does not show.
 * - `full`: all the time that the options give.
 * - `ample`: more, for code that is slow but still moving, and far from its step budget.
 */
export type Patience = 'usual' | 'curious' | 'patient' | 'full' | 'ample';

const LEAST_STEP_BUDGET = 1e6;
const MOST_STEP_BUDGET = 2e8;
/** Divided among a run's mutants: in a small run, giving runaways more costs little. */
const STEPS_TO_SHARE = 2e9;
const SMALL_RUN_STEP_BUDGET = 2e7;
/** How many times its unmutated steps a test may take, beyond the budget. */
const GROWTH = 50;
const LEAST_SECOND_LOOK_MS = 1000;
const SECOND_LOOK_SHARE = 0.08;
const LEAST_STRETCH = 3;
const WARM_CPU_MS = 1000;
const MOST_PASSED_STALLS = 20;
/** The watchdog takes the process with it, so the runtime gets its chance first. */
const WATCHDOG_MARGIN_MS = 500;

export class Limits {
  /** Multiplies the step budget, for a second look at the mutants that ran out of it. */
  stretch = 1;
  readonly #steps: number;

  constructor(
    private readonly options: FaultlineOptions,
    mutantCount: number,
  ) {
    this.#steps =
      options.stepBudget ?? Math.min(MOST_STEP_BUDGET, Math.max(LEAST_STEP_BUDGET, STEPS_TO_SHARE / mutantCount));
  }

  /** The `stretch` that a second look can afford, or nothing if it would tell too little. */
  stretchFor(runaways: { count: number; ms: number }, allTrialsMs: number): number | undefined {
    const affordableMs = Math.min(
      Math.max(LEAST_SECOND_LOOK_MS, SECOND_LOOK_SHARE * allTrialsMs),
      (runaways.count * WARM_CPU_MS) / 2,
    );
    const stretch = Math.min(affordableMs / runaways.ms, MOST_STEP_BUDGET / this.#steps);
    return this.options.stepBudget === undefined && stretch >= LEAST_STRETCH ? Math.floor(stretch) : undefined;
  }

  /** For a unit that has no measure yet. */
  get baselineAllowance(): Allowance {
    const ms = this.options.dryRunTimeoutMinutes * 60_000;
    return { cpuMs: ms, waitMs: ms };
  }

  /** `tests` are those that the trial runs, if not all. */
  of(
    unit: Unit,
    patience: Patience,
    tests: BaselineTest[] = unit.tests,
  ): { limits: TrialLimits; allowance: Allowance } {
    const { measure } = unit;
    const { timeoutMS, timeoutFactor } = this.options;
    // With a cache broken, any test may have to do what only the heaviest did.
    const steps = this.stretch * this.#steps + GROWTH * measure.steps + heaviestOf(unit);
    const heavy = tests.filter((test) => GROWTH * test.steps > steps / 4);
    const waiting = patience === 'usual' || patience === 'curious' ? shortWait : longWait;
    const fullMs = timeoutMS + Math.max(1, timeoutFactor) * measure.coldMs;
    const ampleMs = Math.max(fullMs, 2 * timeoutMS + 5 * measure.coldMs);
    const warmMs = WARM_CPU_MS + measure.coldMs + 2 * measure.durationMs;
    const cpuMs = { usual: warmMs, curious: warmMs, patient: warmMs, full: fullMs, ample: ampleMs }[patience];
    const stallMs = shortWait(measure.idleMs);
    const pastStalls = { most: Math.min(MOST_PASSED_STALLS, Math.ceil(timeoutMS / stallMs)), idleMs: stallMs };
    const limits = {
      steps,
      extraSteps: heavy.length > 0 ? Object.fromEntries(heavy.map(({ id, steps }) => [id, GROWTH * steps])) : undefined,
      cpuMs,
      idleMs: waiting(measure.idleMs),
      lingerMs: measure.lingerMs === undefined ? undefined : 30 + waiting(measure.lingerMs),
      pastStalls: patience === 'usual' ? undefined : pastStalls,
    };
    return { limits, allowance: { cpuMs: cpuMs + WATCHDOG_MARGIN_MS, waitMs: ampleMs } };
  }

  /**
   * Whether a trial of `tests` that ran out of processor time was in a loop of slow steps, which more time would not end.
   * A run small enough for a larger step budget gives such a loop all of `timeoutMS` instead.
   */
  isRunaway({ measure }: Unit, tests: BaselineTest[], steps: number): boolean {
    const usual = tests.reduce((sum, test) => sum + test.steps, measure.steps);
    return this.#steps < SMALL_RUN_STEP_BUDGET && steps > 100_000 + 10 * usual;
  }
}

const shortWait = (baseMs: number): number => 20 + 3 * baseMs;
const longWait = (baseMs: number): number => 300 + 15 * baseMs;

const heaviest = new WeakMap<Unit, number>();

function heaviestOf(unit: Unit): number {
  if (!heaviest.has(unit))
    heaviest.set(
      unit,
      unit.tests.reduce((most, { steps }) => Math.max(most, steps), 0),
    );
  return heaviest.get(unit)!;
}
