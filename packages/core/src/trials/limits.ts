// How much a trial may use, going by what its unit takes with no mutant.
import type { FaultlineOptions, TrialLimits } from '@faultline/api';
import type { Measure } from '../baseline/unit.js';
import type { Allowance } from '../workers/protocol.js';

/**
 * - `usual`: enough for all but runaways, and for waits that the event loop shows.
 * - `patient`: also allows for waits that it does not show.
 * - `full`: all the time that the options give.
 */
export type Patience = 'usual' | 'patient' | 'full';

const LEAST_STEP_BUDGET = 1e6;
const MOST_STEP_BUDGET = 2e8;
/** Divided among a run's mutants: in a small run, giving runaways more costs little. */
const STEPS_TO_SHARE = 2e9;
const SMALL_RUN_STEP_BUDGET = 2e7;
const WARM_CPU_MS = 1000;
/** The watchdog takes the process with it, so the runtime gets its chance first. */
const WATCHDOG_MARGIN_MS = 500;

export class Limits {
  readonly #steps: number;

  constructor(
    private readonly options: FaultlineOptions,
    mutantCount: number,
  ) {
    this.#steps =
      options.stepBudget ?? Math.min(MOST_STEP_BUDGET, Math.max(LEAST_STEP_BUDGET, STEPS_TO_SHARE / mutantCount));
  }

  /** For a unit that has no measure yet. */
  get baselineAllowance(): Allowance {
    const ms = this.options.dryRunTimeoutMinutes * 60_000;
    return { cpuMs: ms, waitMs: ms };
  }

  of(measure: Measure, patience: Patience): { limits: TrialLimits; allowance: Allowance } {
    const { timeoutMS, timeoutFactor } = this.options;
    const isPatient = patience === 'patient' || patience === 'full';
    const waiting = (baseMs: number): number => (isPatient ? 300 + 15 * baseMs : 20 + 3 * baseMs);
    const cpuMs =
      patience === 'full' ? timeoutMS + (1 + timeoutFactor) * measure.coldMs : WARM_CPU_MS + 3 * measure.coldMs;
    const limits = {
      steps: this.#steps + 50 * measure.steps,
      cpuMs,
      idleMs: waiting(measure.idleMs),
      lingerMs: measure.lingerMs === undefined ? undefined : 30 + waiting(measure.lingerMs),
    };
    return { limits, allowance: { cpuMs: cpuMs + WATCHDOG_MARGIN_MS, waitMs: 2 * timeoutMS + 5 * measure.coldMs } };
  }

  /**
   * Whether a trial that ran out of processor time was in a loop of slow steps, which more time would not end.
   * A run small enough for a larger step budget gives such a loop all of `timeoutMS` instead.
   */
  isRunaway(measure: Measure, steps: number): boolean {
    return this.#steps < SMALL_RUN_STEP_BUDGET && steps > 100_000 + 10 * measure.steps;
  }
}
