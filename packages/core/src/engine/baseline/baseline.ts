// Runs the tests with no mutant, and learns what they reach and whether they can be run warm.
import type { FaultlineOptions, RunnerCapabilities, TestInfo } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { testsError } from '@faultline/plugin-kit';
import { shareAmong, type Workers } from '../../workers/trial-worker.js';
import type { ColdReason } from '../reasons.js';
import type { Observed, TrialRunner } from '../trial-runner.js';
import { type Unit, type UnitFiles, unitFilesOf } from '../unit.js';
import { type FailedUnit, failingTests } from './failures.js';
import { firstRun, type FirstRun } from './first-run.js';
import { measured } from './measure.js';
import { findParts } from './parts.js';
import { isQuarantined } from './quarantine.js';
import { countsOf, ReachIndex, type UnitReach } from './reach.js';
import type { Place } from './recheck.js';
import { rehearse } from './rehearsal.js';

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
  workers: Workers,
  { options, chooseTestFiles }: Pick<BaselineSettings, 'options' | 'chooseTestFiles'>,
): Promise<UnitFiles[]> {
  const worker = await workers.worker(0);
  const all = await worker.listTestFiles();
  if (all.length === 0 && !options.allowEmpty) throw noTests(options);
  const files = (await chooseTestFiles?.(all)) ?? all;
  const { sharedProcess, sharingFiles = [] } = worker.capabilities;
  if (sharedProcess && files.length > 0) return [unitFilesOf(files)];
  const lists = new Map(sharingFiles.flatMap((list) => list.map((file) => [file, list])));
  return [...new Set(files.map((file) => lists.get(file) ?? [file]))].map((list) =>
    list.length > 1 ? { files: list, name: `${list[0]} and the files that share its process` } : unitFilesOf(list),
  );
}

export async function recordBaseline(
  { workers, runner, now }: { workers: Workers; runner: TrialRunner; now(): number },
  settings: BaselineSettings,
): Promise<Baseline> {
  const { options, files, wanted } = settings;
  const listed = await listUnits(workers, settings);
  const { capabilities } = await workers.worker(0);
  const wantedSites = new Set(wanted.map((mutant) => mutant.switch?.site));
  const reach = new ReachIndex(files);
  const counts = new Map<number, number>();
  const failed: FailedUnit[] = [];
  const terms = {
    coldReason: coldReasonOfAll(options, capabilities),
    isQuarantined: (test: TestInfo) => isQuarantined(test, options.quarantine),
    isHopeless: () => failed.length > 0,
  };

  const studied = await shareAmong(workers, listed, async (unitFiles, worker) => {
    const place = { runner, worker, now };
    const found = await firstRun(place, unitFiles, terms);
    if (Array.isArray(found)) return void failed.push({ unit: unitFiles, failures: found });
    const reached = countsOf(found.first);
    for (const [site, count] of reached) counts.set(site, (counts.get(site) ?? 0) + count);
    const isReaching =
      options.coverageAnalysis === 'off'
        ? wanted.length > 0
        : [...reached.keys()].some((site) => wantedSites.has(site));
    const rehearses = isReaching && !found.coldReason && failed.length === 0;
    // The other processors are idle while a lone suite is rehearsed.
    if (rehearses && listed.length === 1)
      workers.startAhead((wanted.length * found.first.durationMs) / WORK_PER_EARLY_WORKER_MS);
    const { unit, ...itsReach } = await study(place, unitFiles, found, rehearses, options);
    reach.add(unit, itsReach);
    if (worker.isWorn) await worker.renew();
    return unit;
  });

  failed.sort((a, b) => listed.indexOf(a.unit) - listed.indexOf(b.unit));
  if (failed.length > 0) throw failingTests(failed, workers.toOriginal);
  const units = studied as Unit[];
  const isEmpty = units.length > 0 && units.every(({ tests }) => tests.length === 0);
  if (isEmpty && !options.allowEmpty && !settings.chooseTestFiles) throw noTests(options);
  return { units, reach, counts, isPartial: capabilities.partialReach === true };
}

async function study(
  place: Place,
  files: UnitFiles,
  found: FirstRun,
  rehearses: boolean,
  { quarantine, keptPackages = [], coverageAnalysis, disableBail }: FaultlineOptions,
): Promise<UnitReach & { unit: Unit }> {
  const { worker } = place;
  const unitOf = (runs: Observed[]): Unit => ({
    ...measured(files, runs, worker.folders.project, (test) => isQuarantined(test, quarantine)),
    facts: found.facts,
    coldReason: found.coldReason,
    keptPackages: [],
  });
  const firstRuns = [found.first, ...found.others];
  if (!rehearses) return { unit: unitOf(firstRuns), runs: firstRuns };

  const { runs: warmRuns, faded, ...learnt } = await rehearse(place, unitOf(firstRuns), found, keptPackages);
  const runs = [...firstRuns, ...warmRuns];
  const unit = { ...unitOf(runs), ...learnt };
  const hasParts =
    worker.capabilities.sharedProcess && !unit.coldReason && coverageAnalysis === 'perTest' && !disableBail;
  const { parts, runsApart } = (hasParts && (await findParts(place, unit))) || {};
  return { unit: { ...unit, parts }, runs, runsApart, faded };
}

function coldReasonOfAll(
  { isolation, testRunner }: FaultlineOptions,
  { coldReason, freshPer }: RunnerCapabilities,
): ColdReason | undefined {
  if (isolation === 'cold') return { kind: 'isolation' };
  return coldReason !== undefined || freshPer === 'trial'
    ? { kind: 'runner', runner: testRunner, cause: coldReason }
    : undefined;
}

function noTests({ testRunner, testFiles }: FaultlineOptions): Error {
  const where =
    testFiles.length > 0
      ? `in "testFiles" (${testFiles.join(', ')}). Check those patterns`
      : 'in this project. Check its config, or name the files with "testFiles"';
  return testsError(`The ${testRunner} runner found no tests to run ${where}.`);
}
