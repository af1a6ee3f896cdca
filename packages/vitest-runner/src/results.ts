// A trial may take place in several processes. This makes one result of what each saw.
import type { TrialResult } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';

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
    timersReordered: a.timersReordered ?? b.timersReordered,
    changedGlobals: both(a.changedGlobals, b.changedGlobals),
    inputs: both(a.inputs, b.inputs),
    entered: a.entered && b.entered && [...a.entered, ...b.entered],
    written: a.written === 'unknown' || b.written === 'unknown' ? 'unknown' : both(a.written, b.written),
    packageLoads: both(a.packageLoads, b.packageLoads),
    spent: a.spent || b.spent,
    leftover: a.leftover ?? b.leftover,
    needsCold: a.needsCold ?? b.needsCold,
    hasGrown: a.hasGrown || b.hasGrown,
  };
}

function both<T>(a: T[] | undefined, b: T[] | undefined): T[] | undefined {
  return a && b ? [...a, ...b] : (a ?? b);
}

export function withCauses(error: unknown): string {
  const { cause, errors } = Object(error) as AggregateError;
  if (Array.isArray(errors) && errors.length > 0) return errors.map(withCauses).join('\n');
  return cause ? `${messageOf(error)} ${withCauses(cause)}` : messageOf(error);
}
