// How much a trial may use, going by what its unit takes with no mutant.
import type { FaultlineOptions, TrialLimits } from '@faultline/api';
import { mayUse } from '../options/shortcuts.js';
import type { Allowance } from '../workers/protocol.js';
import { POLICY } from './policy.js';
import type { Selection } from './selection.js';
import type { Trial } from './trial.js';
import type { Measure } from './unit.js';

export type LimitOptions = Pick<
  FaultlineOptions,
  'stepBudget' | 'timeoutMS' | 'timeoutFactor' | 'dryRunTimeoutMinutes' | 'disableShortcuts'
>;

/** For a unit that has no measure yet. */
export function baselineAllowance({ dryRunTimeoutMinutes }: LimitOptions): Allowance {
  return { cpuMs: dryRunTimeoutMinutes * 60_000, waitMs: dryRunTimeoutMinutes * 60_000 };
}

/** For such a unit's run that is to end at its first step. Whatever else ends it early only costs another run. */
export function withoutSteps({ timeoutMS }: LimitOptions): TrialLimits {
  return { steps: 0, cpuMs: timeoutMS, idleMs: timeoutMS, lingerMs: POLICY.idleMs.later.base };
}

export function limitsOf(
  { unit: { measure }, selection, patience, passesStalls }: Trial,
  options: LimitOptions,
): { limits: TrialLimits; allowance: Allowance } {
  const { stepBudget, timeoutMS, timeoutFactor } = options;
  const look = patience === 'first' ? 'first' : 'later';
  const { base, growth } = POLICY.steps[look];
  const budget = look === 'first' ? Math.min(base, stepBudget ?? base) : (stepBudget ?? base);
  // With a cache broken, any test may have to do what only the heaviest did. The first look need not wait for that.
  const steps = budget + growth * measure.outsideSteps + (look === 'first' ? 0 : measure.mostSteps);

  const firstMs = POLICY.shareOfTimeout.first * timeoutMS + measure.coldMs + 2 * measure.durationMs;
  const fullMs = Math.max(firstMs, timeoutMS + Math.max(1, timeoutFactor) * measure.coldMs);
  const ampleMs = Math.max(fullMs, POLICY.slowCode.timeouts * timeoutMS + POLICY.slowCode.unmutated * measure.coldMs);
  const cpuMs = { first: firstMs, patient: firstMs, full: fullMs, ample: ampleMs }[patience];

  const mayRunAway = (patience === 'patient' || patience === 'ample') && stepBudget === undefined;
  const runaway = mayRunAway ? runawayOf(selection, measure, options, ampleMs) : undefined;

  const waitMs = (
    unmutatedMs: number,
    { base, growth }: Record<'base' | 'growth', number> = POLICY.idleMs[look],
  ): number => base + growth * unmutatedMs;
  const pastStalls = { most: selection.tests.length, idleMs: waitMs(measure.idleMs, POLICY.idleMs.first) };
  return {
    limits: {
      steps,
      extraSteps: extraStepsOf(selection, growth, steps),
      cpuMs,
      idleMs: waitMs(measure.idleMs),
      lingerMs: measure.lingerMs === undefined ? undefined : POLICY.idleMs.first.base + waitMs(measure.lingerMs),
      pastStalls: look === 'first' || passesStalls ? pastStalls : undefined,
      longestTestMs: selection.tests.reduce((most, { durationMs }) => Math.max(most, durationMs), 0),
      pastRunaways: look === 'first' ? POLICY.mostRunawaysPassed : undefined,
      runaway,
    },
    allowance: { cpuMs: (runaway?.finiteMs ?? cpuMs) + POLICY.watchdogMarginMs, waitMs: ampleMs + measure.durationMs },
  };
}

function runawayOf(
  selection: Selection,
  measure: Measure,
  options: LimitOptions,
  finiteMs: number,
): TrialLimits['runaway'] {
  const { base, growth } = POLICY.steps.runaway;
  const steps = base + growth * measure.outsideSteps + measure.mostSteps;
  const cpuMs = POLICY.shareOfTimeout.runaway * options.timeoutMS;
  const stuck = {
    cpuMs: POLICY.shareOfTimeout.stuck * options.timeoutMS,
    slowMs: POLICY.shareOfTimeout.first * options.timeoutMS,
    // No test without extra steps takes as many with no mutant.
    slowSteps: (POLICY.leastExtraSteps * steps) / growth,
  };
  const extraSteps = extraStepsOf(selection, growth, steps);
  return { steps, extraSteps, cpuMs, finiteMs, stuck: mayUse('stuckLoops', options) ? stuck : undefined };
}

function extraStepsOf({ tests }: Selection, growth: number, ofAny: number): TrialLimits['extraSteps'] {
  const heavy = tests.filter(({ steps }) => growth * steps > POLICY.leastExtraSteps * ofAny);
  return heavy.length > 0 ? Object.fromEntries(heavy.map(({ id, steps }) => [id, growth * steps])) : undefined;
}
