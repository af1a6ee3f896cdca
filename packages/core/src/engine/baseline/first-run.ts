// The first unmutated run of a unit, which must pass, and which sets the unit's measure.
import type { QuarantinedTest } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import type { Conductor, Run, Terms } from '../trials/conductor.js';
import type { Worker } from '../../workers/worker.js';
import { blame, blameCompany, rounds } from './investigate.js';
import { isQuarantined } from './quarantine.js';
import { stepsOutsideTests, type Measure, type Unit } from './unit.js';

const TERMS: Terms = { start: 'fresh', keepsProcess: true, detail: 'reach', trackInputs: true };

/** Returns a run that passed if it can get one. */
export async function firstRun(
  conductor: Conductor,
  worker: Worker,
  unit: Unit,
  quarantine: QuarantinedTest[],
): Promise<Run> {
  const run = async (terms?: Terms): Promise<Run> => {
    const outcome = await conductor.run(worker, unit, { ...TERMS, ...terms });
    for (const test of outcome.tests.filter((test) => isQuarantined(test, quarantine))) {
      unit.quarantined.add(test.id);
      unit.tolerated.add(test.id);
    }
    return outcome;
  };
  const first = await run();
  const outcome =
    unit.passes(first) || first.overrun === 'cpu' || first.overrun === 'wall' ? first : await retry(unit, first, run);
  if (unit.passes(outcome)) measure(unit, outcome, worker);
  return outcome;
}

async function retry(unit: Unit, first: Run, run: (terms: Terms) => Promise<Run>): Promise<Run> {
  const failedAlone = first.hadCompany ? [] : [first];
  for (const _ of rounds()) {
    const outcome = await run({ alone: true, keepsProcess: false });
    const passed = new Set(outcome.tests.filter(({ status }) => status === 'passed').map(({ id }) => id));
    for (const earlier of failedAlone)
      unit.markFlaky(unit.failuresIn(earlier).filter(({ test }) => test && passed.has(test.id)));
    if (unit.passes(outcome)) {
      for (const earlier of failedAlone) if (!unit.passes(earlier)) blame(unit, earlier);
      if (!unit.passes(first) && first.hadCompany) blameCompany(unit, first);
      return outcome;
    }
    failedAlone.push(outcome);
  }
  // Tests that read the source as text, or time it, can tell that it is instrumented.
  const plain = await run({ alone: true, plainSource: {} });
  if (!unit.passes(plain)) return plain;
  const again = await run({ alone: true });
  if (unit.passes(again)) return (blame(unit, failedAlone[0]!), again);
  unit.needsPlainSource = true;
  unit.coldReason = 'it fails on instrumented code, so each mutant is written into the source';
  // The failed run still shows which files the unit reaches.
  return { ...plain, outsideReach: [again.outsideReach ?? [], ...again.tests.map(({ reach }) => reach ?? [])].flat() };
}

function measure(unit: Unit, outcome: Run, worker: Worker): void {
  unit.tests = outcome.tests
    .filter(({ status }) => status !== 'skipped')
    .map(({ id, name, file, line, durationMs, steps }, position) => ({
      id,
      name,
      file,
      line,
      position,
      durationMs,
      steps,
      isSteady: true,
    }));
  for (const test of unit.tests) unit.testsById.set(test.id, test);
  unit.measure = measureOf(outcome);
  unit.inputs = [...new Set(outcome.inputs)].map((file) => relativeName(worker.mirror.folders.project, file));
}

function measureOf(run: Run): Measure {
  const { testsRun, durationMs, loadMs, idleMs, lingerMs, overrun, cpuMs, openMs } = run;
  return {
    testsRun,
    steps: stepsOutsideTests(run),
    durationMs,
    loadMs,
    idleMs,
    lingerMs: overrun === 'linger' ? undefined : lingerMs,
    coldMs: Math.max(durationMs, cpuMs) + Math.min(openMs, 1000),
    firstRunMs: run.wallMs,
  };
}
