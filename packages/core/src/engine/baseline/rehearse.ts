// Runs a unit again after a reset, to learn what a reset does not clear and what a warm run costs.
import type { InstrumentedFile } from '@faultline/instrumenter';
import type { Conductor, Run } from '../trials/conductor.js';
import type { Worker } from '../../workers/worker.js';
import { blameCompany, investigate } from './investigate.js';
import { findKeptGlobals } from './kept-globals.js';
import { countsOf, type ReachIndex } from './reach.js';
import { stepsOutsideTests, type Unit } from './unit.js';

const MOST_EXTRA_RUNS = 8;
/** Anything longer was a wait for a processor. */
const MOST_OVERHEAD_MS = 5;

export interface Stage {
  conductor: Conductor;
  reach: ReachIndex;
  filesByLoadSite: ReadonlyMap<number, InstrumentedFile>;
  /** For a site in a function, all the sites of that function. */
  neighbours: ReadonlyMap<number, number[]>;
  /** Time for more runs of each unit, which may show a flaky test before it kills anything. */
  spareMs: number;
}

/** `first` was the last run in this worker. */
export async function rehearse(stage: Stage, worker: Worker, unit: Unit, first: Run): Promise<void> {
  const { conductor, reach } = stage;
  let resets = 0;
  /** The sites that a reset leaves less reached. */
  let faded: number[] = [];
  /** Gives nothing if the unit has turned out to need cold trials. */
  const again = async (detail: 'reach' | 'tests'): Promise<Run | undefined> => {
    const run = await conductor.run(worker, unit, { detail, patience: 'full' });
    resets++;
    if (run.fresh && unit.passes(run)) unit.coldReason = 'it leaves its process in no state for another run';
    else if (unit.passes(run) && run.testsRun !== unit.measure.testsRun)
      unit.coldReason = `it has ${run.testsRun} tests after a reset, not ${unit.measure.testsRun}`;
    else if (unit.passes(run)) return run;
    else if (await explain(conductor, worker, unit, run, resets)) return again(detail);
    return undefined;
  };

  const bare = first.changedGlobals?.length ? await findKeptGlobals(conductor, worker, unit, first) : undefined;
  const second = bare ?? (await again('reach'));
  if (second) await conclude(second);
  if (worker.hasSandboxes && (unit.coldReason || faded.length > 0)) {
    const run = await conductor.run(worker, unit, {
      start: 'cold',
      keepsProcess: true,
      detail: 'reach',
      patience: 'full',
    });
    const missed = lessReached(first, run).filter((site) => unit.coldReason || faded.includes(site));
    unit.isSandboxEnough = unit.passes(run) && missed.length === 0;
  }

  async function conclude(second: Run): Promise<void> {
    reach.add(unit, second);
    remeasure(unit, second);
    unit.needsPriming = first.written === 'unknown' && second.written !== 'unknown';
    const fewer = lessReached(first, second);
    const third = fewer.length > 0 ? await again('reach') : undefined;
    if (third) {
      // A count that changes with every run says nothing about the reset.
      const [after, last] = [countsOf(second), countsOf(third)];
      faded = fewer.filter((site) => last.get(site) === after.get(site));
      markCold(stage, unit, faded, after);
      reach.add(unit, third);
      remeasure(unit, third);
    }
    for (let [runs, spentMs] = [0, 0]; runs < MOST_EXTRA_RUNS && !unit.coldReason; runs++) {
      if (spentMs + unit.measure.durationMs > stage.spareMs) break;
      const run = await again('tests');
      if (run) remeasure(unit, run);
      spentMs += run?.wallMs ?? 0;
    }
  }
}

function lessReached(first: Run, later: Run): number[] {
  const counts = countsOf(later);
  return [...countsOf(first)].filter(([site, count]) => (counts.get(site) ?? 0) < count).map(([site]) => site);
}

/** Returns whether the unit can go on warm, in which case its session has had a first run. */
async function explain(
  conductor: Conductor,
  worker: Worker,
  unit: Unit,
  failed: Run,
  resets: number,
): Promise<boolean> {
  const known = unit.tolerated.size + unit.suspects.size;
  if (!(await investigate(conductor, worker, unit, resets))) {
    if (failed.hadCompany) blameCompany(unit, failed);
    else unit.markFlaky(unit.failuresIn(failed));
  }
  if (unit.tolerated.size + unit.suspects.size === known)
    unit.coldReason ??= 'it fails now and then when run again in the same process';
  if (!unit.coldReason) await conductor.run(worker, unit, { start: 'fresh', patience: 'full' });
  return !unit.coldReason;
}

function markCold(
  { reach, filesByLoadSite, neighbours }: Stage,
  unit: Unit,
  sites: number[],
  stillReached: Map<number, number>,
): void {
  const mark = (site: number, reason: string): void => {
    const route = reach.routesTo(site).find((route) => route.unit === unit);
    if (route) route.coldReason ??= reason;
  };
  for (const site of sites) {
    const file = filesByLoadSite.get(site);
    if (!file || stillReached.has(site)) continue;
    for (const mutant of file.mutants)
      if (mutant.switch) mark(mutant.switch.site, `${file.name} stays loaded after a reset`);
  }
  // The code that decides whether to compute the result, and that stores it, runs every time, but never as at first.
  for (const site of new Set(sites.flatMap((site) => neighbours.get(site) ?? site)))
    mark(site, 'some code runs only once in a process, as its result outlives a reset');
}

/** A warm run's times are those that plans go by. */
function remeasure(unit: Unit, run: Run): void {
  const { measure } = unit;
  measure.durationMs = Math.min(measure.durationMs, run.durationMs);
  measure.loadMs = Math.min(measure.loadMs, run.loadMs);
  measure.overheadMs = Math.min(measure.overheadMs ?? MOST_OVERHEAD_MS, Math.max(0, run.wallMs - run.durationMs));
  measure.steps = Math.max(measure.steps, stepsOutsideTests(run));
  measure.idleMs = Math.max(measure.idleMs, run.idleMs);
  if (measure.lingerMs !== undefined)
    measure.lingerMs = run.overrun === 'linger' ? undefined : Math.max(measure.lingerMs, run.lingerMs);
  for (const { id, durationMs, steps } of run.tests) {
    const test = unit.testsById.get(id);
    if (!test) continue;
    test.durationMs = Math.min(test.durationMs, durationMs);
    test.isSteady &&= test.steps === steps;
    test.steps = Math.max(test.steps, steps);
  }
}
