// Runs the tests with no mutant, and learns what they reach and whether they can be run warm.
import type { FaultlineOptions } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { testsError } from '@faultline/plugin-kit';
import type { Conductor, Run } from '../trials/conductor.js';
import type { Pool } from '../../workers/pool.js';
import { failingTests } from './failures.js';
import { firstRun } from './first-run.js';
import { countsOf, ReachIndex } from './reach.js';
import { rehearse } from './rehearse.js';
import { Unit } from './unit.js';

/** Shared among the units, for extra runs that may show a flaky test. */
const SPARE_MS = 400;
const WORK_PER_EARLY_WORKER_MS = 2000;

export interface Baseline {
  units: Unit[];
  reach: ReachIndex;
  /** How often the first runs reached each site. */
  counts: Map<number, number>;
  /** The tests may also run code where reach cannot be seen. */
  isPartial: boolean;
}

export interface BaselineSettings {
  options: FaultlineOptions;
  files: readonly InstrumentedFile[];
  /** The mutants that may get trials. Units that reach none are not rehearsed. */
  wanted: readonly InstrumentedMutant[];
  /** Leaves out test files that cannot matter. It gets all of them, in order. */
  chooseTestFiles?(testFiles: string[]): string[] | Promise<string[]>;
}

export async function listUnits(
  pool: Pool,
  { options, chooseTestFiles }: Pick<BaselineSettings, 'options' | 'chooseTestFiles'>,
): Promise<Unit[]> {
  const worker = await pool.worker(0);
  const all = await worker.listTestFiles();
  if (all.length === 0 && !options.allowEmpty) throw noTests(options);
  const files = (await chooseTestFiles?.(all)) ?? all;
  const { sharedProcess, coldReason, freshPer } = worker.capabilities;
  const units = sharedProcess && files.length > 0 ? [new Unit(files)] : files.map((file) => new Unit([file]));
  for (const unit of units) {
    if (options.isolation === 'cold') unit.coldReason = '"isolation" is "cold"';
    else
      unit.coldReason =
        coldReason ??
        (freshPer === 'trial' ? `the ${options.testRunner} runner starts each trial from nothing` : undefined);
  }
  return units;
}

export async function recordBaseline(pool: Pool, conductor: Conductor, settings: BaselineSettings): Promise<Baseline> {
  const { options, files, wanted } = settings;
  const units = await listUnits(pool, settings);
  const sites = files.flatMap(({ mutants, loadSite }) => [
    loadSite,
    ...mutants.map((mutant) => mutant.switch?.site ?? mutant.nearSite),
  ]);
  const reach = new ReachIndex(new Set(sites.filter((site) => site !== undefined)));
  const wantedSites = new Set(wanted.map((mutant) => mutant.switch?.site));
  const filesByLoadSite = new Map(files.map((file) => [file.loadSite ?? -1, file]));
  const functions = files.flatMap(({ functionSites = [] }) => functionSites);
  const stage = {
    conductor,
    reach,
    filesByLoadSite,
    neighbours: new Map(functions.flatMap((sites) => sites.map((site) => [site, sites] as const))),
    spareMs: (SPARE_MS * Math.min(pool.size, units.length)) / units.length,
  };
  const counts = new Map<number, number>();
  const failed: { unit: Unit; outcome: Run }[] = [];

  await pool.share(units, async (unit, worker) => {
    const outcome = await firstRun(conductor, worker, unit, options.quarantine);
    if (!unit.passes(outcome)) return void failed.push({ unit, outcome });
    reach.add(unit, outcome);
    const reached = countsOf(outcome);
    for (const [site, count] of reached) counts.set(site, (counts.get(site) ?? 0) + count);
    const isNeeded =
      failed.length === 0 && !unit.coldReason && [...reached.keys()].some((site) => wantedSites.has(site));
    // The other processors are idle while a lone suite is rehearsed.
    if (isNeeded && units.length === 1 && worker.capabilities.sharedProcess)
      pool.startAhead((wanted.length * outcome.durationMs) / WORK_PER_EARLY_WORKER_MS);
    if (isNeeded) await rehearse(stage, worker, unit, outcome);
    if (worker.isWorn) await worker.retire();
  });

  failed.sort((a, b) => units.indexOf(a.unit) - units.indexOf(b.unit));
  if (failed.length > 0) throw failingTests(failed, (text) => pool.toOriginal(text));
  const isEmpty = units.length > 0 && units.every(({ tests }) => tests.length === 0);
  if (isEmpty && !options.allowEmpty && !settings.chooseTestFiles) throw noTests(options);
  return { units, reach, counts, isPartial: (await pool.worker(0)).capabilities.partialReach === true };
}

function noTests({ testRunner, testFiles }: FaultlineOptions): Error {
  const where =
    testFiles.length > 0
      ? `in "testFiles" (${testFiles.join(', ')}). Check those patterns`
      : 'in this project. Check its config, or name the files with "testFiles"';
  return testsError(`The ${testRunner} runner found no tests to run ${where}.`);
}
