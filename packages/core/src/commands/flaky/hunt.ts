// Runs the unmutated tests again and again, each time from nothing, and keeps each test's record.
import type { TestInfo } from '@faultline/api';
import { describeFailure, failuresIn } from '../../engine/baseline/failures.js';
import type { UnitFiles } from '../../engine/unit.js';
import type { Engine } from '../../engine/engine.js';
import { shareAmong, type TrialWorker } from '../../workers/trial-worker.js';

/** How often an order must give the same outcome again before it is taken for the cause. */
const REPEATS_OF_AN_ORDER = 3;

/** One run of a test. `seed` is absent for the suite's own order. */
export interface Attempt {
  seed?: number;
  error?: string;
}

export interface TestRecord {
  test: TestInfo;
  unit: UnitFiles;
  attempts: Attempt[];
}

/** Each seed is one run of all units. No unit runs beside itself, as none does in a plain run. */
export async function hunt(
  engine: Engine,
  units: UnitFiles[],
  seeds: (number | undefined)[],
  onRun: () => void,
): Promise<TestRecord[]> {
  const records = new Map<string, TestRecord>();
  for (const seed of seeds) {
    await shareAmong(engine.workers, units, async (unit, worker) => {
      for (const { test, error } of await attempt(engine, worker, unit, seed)) {
        if (!records.has(test.id)) records.set(test.id, { test, unit, attempts: [] });
        records.get(test.id)!.attempts.push({ seed, error });
      }
    });
    onRun();
  }
  return [...records.values()];
}

/** Whether the test does the same whenever the order is the same. */
export async function dependsOnOrder(engine: Engine, { test, unit, attempts }: TestRecord): Promise<boolean> {
  const own = new Set(attempts.filter(({ seed }) => seed === undefined).map(({ error }) => error === undefined));
  const contrary = attempts.find(({ error }) => !own.has(error === undefined));
  if (own.size !== 1 || !contrary) return false;
  const worker = await engine.workers.worker(0);
  for (let repeat = 0; repeat < REPEATS_OF_AN_ORDER; repeat++) {
    // Turn about, so that a test which depends on the time does not pass for one that depends on order.
    for (const seed of [contrary.seed, undefined]) {
      const again = (await attempt(engine, worker, unit, seed)).find((one) => one.test.id === test.id);
      if (!again || own.has(again.error === undefined) !== (seed === undefined)) return false;
    }
  }
  return true;
}

async function attempt(
  { runner, workers }: Engine,
  worker: TrialWorker,
  unit: UnitFiles,
  shuffleSeed?: number,
): Promise<{ test: TestInfo; error?: string }[]> {
  const run = await runner.runPlain(worker, unit, { start: 'session', detail: 'tests', shuffleSeed });
  const errorOf = (id?: string): string | undefined => run.failures.find(({ test }) => test?.id === id)?.message;
  const [cutShort] = run.failures.length === 0 ? failuresIn(run) : [];
  const outside = {
    test: { id: unit.name, name: '(outside any test)', file: unit.name },
    error: cutShort ? describeFailure(cutShort) : errorOf(),
  };
  const tests = run.tests
    .filter(({ status }) => status !== 'skipped')
    .map((test) => ({ test, error: errorOf(test.id) }));
  return [...tests, outside].map(({ test, error }) => ({ test, error: error && workers.toOriginal(error) }));
}
