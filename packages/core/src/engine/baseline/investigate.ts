// Finds out why tests that have passed with no mutant fail with none, and marks their unit to match.
import type { Conductor, Run } from '../trials/conductor.js';
import type { Worker } from '../../workers/worker.js';
import { describeFailure } from './failures.js';
import type { Unit } from './unit.js';

const LEAST_ROUNDS = 2;
const MOST_ROUNDS = 6;
const TIME_FOR_ROUNDS_MS = 3000;

/** Counts from 0, for as long as another look at a failure is worth its time. */
export function* rounds(): Generator<number> {
  const start = performance.now();
  for (
    let round = 0;
    round < LEAST_ROUNDS || (round < MOST_ROUNDS && performance.now() - start < TIME_FOR_ROUNDS_MS);
    round++
  )
    yield round;
}

/**
 * Runs the unit alone, from nothing and then `resets` more times, round after round. Tests that do differently in the
 * same place are flaky. If they always fail after a reset, the unit goes cold. Returns whether it found either.
 */
export async function investigate(conductor: Conductor, worker: Worker, unit: Unit, resets: number): Promise<boolean> {
  const failedWarm: Run[] = [];
  for (const round of rounds()) {
    const first = await conductor.run(worker, unit, { start: 'fresh', alone: true, patience: 'full' });
    if (!unit.passes(first)) return blame(unit, first);
    for (let reset = 0; reset < (unit.coldReason ? 0 : resets); reset++) {
      const again = await conductor.run(worker, unit, { alone: true, patience: 'full' });
      if (unit.passes(again)) continue;
      failedWarm.push(again);
      break;
    }
    if (failedWarm[0] && failedWarm.length <= round) return blame(unit, failedWarm[0]);
  }
  if (!failedWarm[0]) return false;
  unit.coldReason = `it fails when run again in the same process: ${describeFailure(unit, failedWarm[0])}`;
  unit.isSandboxEnough = false;
  unit.epoch++;
  return true;
}

/** For a failure that did not come again while the unit ran alone. */
export function blameCompany(unit: Unit, failed: Run): void {
  unit.markSuspect(unit.failuresIn(failed));
  if (unit.isExclusive) return;
  unit.isExclusive = true;
  unit.epoch++;
}

export function blame(unit: Unit, failed: Run): true {
  const failures = unit.failuresIn(failed);
  // What looked like a collision was this.
  if (failures.some(({ test }) => test && unit.suspects.has(test.id))) unit.isExclusive = false;
  unit.markFlaky(failures.length > 0 ? failures : [{ message: describeFailure(unit, failed) }]);
  return true;
}
