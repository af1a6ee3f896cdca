// A trial may take place in several processes. These make one result of what each saw.
import type { TrialRequest, TrialResult } from '@faultline/api';
import type { PreludeAccount } from '@faultline/runtime';

/** For a trial that ended before any test file was loaded. */
export function failedResult(message: string): TrialResult {
  const times = { durationMs: 0, loadMs: 0, cpuMs: 0, idleMs: 0, lingerMs: 0 };
  return { failures: [{ message }], testsRun: 0, tests: [], hit: false, steps: 0, ...times };
}

export function joinResults(a: TrialResult, b: TrialResult): TrialResult {
  return {
    failures: [...a.failures, ...b.failures],
    testsRun: a.testsRun + b.testsRun,
    tests: [...a.tests, ...b.tests],
    outsideReach: both(a.outsideReach, b.outsideReach),
    hit: a.hit || b.hit,
    steps: a.steps + b.steps,
    overrun: a.overrun ?? b.overrun,
    durationMs: a.durationMs + b.durationMs,
    loadMs: a.loadMs + b.loadMs,
    cpuMs: a.cpuMs + b.cpuMs,
    idleMs: Math.max(a.idleMs, b.idleMs),
    lingerMs: Math.max(a.lingerMs, b.lingerMs),
    changedGlobals: both(a.changedGlobals, b.changedGlobals),
    inputs: both(a.inputs, b.inputs),
    written: a.written === 'unknown' || b.written === 'unknown' ? 'unknown' : both(a.written, b.written),
    spent: a.spent || b.spent,
  };
}

export function withPrelude(result: TrialResult, prelude: PreludeAccount, { detail }: TrialRequest): TrialResult {
  return {
    ...result,
    outsideReach: detail === 'reach' ? both(result.outsideReach, prelude.reach) : undefined,
    hit: result.hit || prelude.hit,
    steps: result.steps + prelude.steps,
    overrun: result.overrun ?? prelude.overrun,
  };
}

/** Whether code that ran ahead of the trial, with no mutant, has to run again for it. */
export function mustRedo({ reach, elsewhere }: PreludeAccount, { mutant }: TrialRequest): boolean {
  return mutant !== undefined && (elsewhere || reach.some((site, index) => index % 2 === 0 && site === mutant.site));
}

function both<T>(a: T[] | undefined, b: T[] | undefined): T[] | undefined {
  return a && b ? [...a, ...b] : (a ?? b);
}
