// Tries the files of a suite that runs as one apart, so that a trial need not load and run them all.
import { shouldSkipWaits } from '../schedule.js';
import type { Observed } from '../trial-runner.js';
import type { BaselineTest, Part, Unit } from '../unit.js';
import { failuresIn } from './failures.js';
import type { Place } from './recheck.js';

/** With so many tests, declaring just one of them may save much of the loading. */
const MANY_TESTS = 30;

export interface Parts {
  parts: Map<string, Part>;
  /** By file, its run by itself. Absent unless every one of them passed. */
  runsApart?: Map<string, Observed>;
}

export async function findParts({ runner, worker }: Place, unit: Unit): Promise<Parts | undefined> {
  const testsByFile = new Map(unit.files.map((file) => [file, [] as BaselineTest[]]));
  if (unit.tests.length === 0 || !unit.tests.every((test) => testsByFile.get(test.file)?.push(test))) return undefined;
  const withoutTests = unit.files.filter((file) => testsByFile.get(file)!.length === 0);
  const positions = new Map(unit.files.map((file, position) => [file, position]));

  const [parts, runs] = [new Map<string, Part>(), new Map<string, Observed>()];
  const skipsWaits = shouldSkipWaits(unit, false) || undefined;
  let allPass = true;
  for (const [file, tests] of testsByFile) {
    if (tests.length === 0) continue;
    const files = [...withoutTests, file].sort((a, b) => positions.get(a)! - positions.get(b)!);
    const run =
      files.length < unit.files.length
        ? await runner.runPlain(worker, unit, { selection: { files }, detail: 'reach', skipsWaits })
        : undefined;
    const isCounted = ({ id }: { id: string }): boolean => !unit.quarantined.has(id) && !unit.facts.unsteady.has(id);
    allPass &&=
      run !== undefined && failuresIn(run, (test) => !isCounted(test)).length === 0 && run.testsRun === tests.length;
    if (run) runs.set(file, run);
    const loadMs = run?.loadMs ?? unit.measure.loadMs;
    const one =
      tests.length < MANY_TESTS
        ? undefined
        : await runner.runPlain(worker, unit, { selection: { files, tests: tests.slice(0, 1) }, skipsWaits });
    parts.set(file, {
      position: positions.get(file)!,
      tests,
      loadMs,
      leastLoadMs: Math.min(loadMs, one?.loadMs ?? loadMs),
    });
  }
  return { parts, runsApart: allPass ? runs : undefined };
}
