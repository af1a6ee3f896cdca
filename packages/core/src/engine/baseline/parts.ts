// Tries the files of a suite that runs as one apart, so that a trial need not load and run them all.
import type { Conductor } from '../trials/conductor.js';
import { ofParts, ofTests } from '../trials/selection.js';
import type { Worker } from '../../workers/worker.js';
import type { ReachIndex } from './reach.js';
import type { Part, Unit } from './unit.js';

/** Below this, running the whole suite for each survivor is cheap, and it leaves no doubt. */
const SEPARABLE_FROM_MS = 15;
const MANY_TESTS = 30;

export async function findParts(conductor: Conductor, worker: Worker, unit: Unit, reach: ReachIndex): Promise<void> {
  const parts = new Map<string, Part>(
    unit.files.map((file, position) => [file, { position, tests: [], loadMs: 0, leastLoadMs: 0 }]),
  );
  for (const test of unit.tests) {
    if (!parts.has(test.file)) return;
    parts.get(test.file)!.tests.push(test);
  }
  for (const [file, { tests }] of parts) if (tests.length === 0) parts.delete(file);
  if (parts.size === 0) return;

  unit.parts = parts;
  let allPass = true;
  for (const [file, part] of parts) {
    const run = await conductor.run(worker, unit, {
      selection: ofParts(unit, [file]),
      detail: 'reach',
      patience: 'full',
    });
    part.loadMs = part.leastLoadMs = run.loadMs;
    allPass &&= unit.passes(run) && run.testsRun === part.tests.length;
    reach.addPart(unit, file, run);
    if (part.tests.length < MANY_TESTS) continue;
    const one = await conductor.run(worker, unit, {
      selection: ofTests(unit, part.tests.slice(0, 1)),
      patience: 'full',
    });
    part.leastLoadMs = Math.min(part.loadMs, one.loadMs);
  }
  unit.isSeparable = allPass && unit.measure.durationMs > SEPARABLE_FROM_MS;
}
