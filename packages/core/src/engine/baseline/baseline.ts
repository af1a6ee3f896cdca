// Runs the tests with no mutant, and learns what they reach and whether they can be run warm.
import type { FaultlineOptions, TestInfo } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { mayUse } from '../../options/shortcuts.js';
import { planOf } from '../../options/suites/suite.js';
import { shareAmong, type Workers } from '../../workers/trial-worker.js';
import type { ColdReason } from '../reasons.js';
import { expectsNoReach } from '../schedule.js';
import type { Observed, TrialRunner } from '../trial-runner.js';
import type { Unit, UnitFiles, UnitSuite } from '../unit.js';
import { type FailedUnit, failingTests } from './failures.js';
import { firstRun, type FirstRun } from './first-run.js';
import { probesOf } from './infection.js';
import { type ListSettings, listUnits, noTests } from './list-units.js';
import { measured } from './measure.js';
import { findParts } from './parts.js';
import { isQuarantined } from './quarantine.js';
import { countsOf, ReachIndex, type UnitReach } from './reach.js';
import type { Place } from './recheck.js';
import { rehearse } from './rehearsal.js';
import { unrelatedTo } from './unrelated.js';

const WORK_PER_EARLY_WORKER_MS = 2000;
const SLOW_START_MS = 300;
const MUTANTS_PER_EARLY_WORKER = 10;

export interface Baseline {
  units: Unit[];
  /** With `incremental`. */
  studies: ReadonlyMap<Unit, Study>;
  reach: ReachIndex;
  /** How often the first runs reached each site. */
  counts: Map<number, number>;
  /** The tests may also run code where reach cannot be seen. */
  isPartial: boolean;
  /** The names of the units that fail, but were left out since they import no file to mutate. */
  unrelated: string[];
}

export interface BaselineSettings extends ListSettings {
  files: readonly InstrumentedFile[];
  /** The mutants that may get trials. Units that reach none are not rehearsed. */
  wanted: readonly InstrumentedMutant[];
  /** Gives the studies of an earlier baseline that still hold, whose units are not run again, and takes the new ones. */
  studies?: { of(unit: UnitFiles): Study | undefined; keep(study: Study): Study };
}

/** All that the baseline learns of one unit. */
export interface Study extends UnitReach {
  unit: Unit;
  /** How often its first run reached each site. */
  counts: ReadonlyMap<number, number>;
}

interface BaselineParts {
  workers: Workers;
  runner: TrialRunner;
  now(): number;
  /** Kept up to date. */
  studied: { done: number; total: number };
}

export async function recordBaseline(
  { workers, runner, now, studied: progress }: BaselineParts,
  settings: BaselineSettings,
): Promise<Baseline> {
  const { options, files, wanted } = settings;
  // A framework that is slow to start would otherwise do so once for the first worker, and only then for the others.
  const startOthers = (): void => workers.startAhead(wanted.length / MUTANTS_PER_EARLY_WORKER);
  const timer = planOf(options).suites.length === 1 ? setTimeout(startOthers, SLOW_START_MS) : undefined;
  const listed = await listUnits(workers, settings).finally(() => clearTimeout(timer));
  Object.assign(progress, { done: 0, total: listed.length });
  const wantedSites = new Set(wanted.map((mutant) => mutant.switch?.site));
  const reach = new ReachIndex(files);
  const counts = new Map<number, number>();
  const failed: FailedUnit[] = [];
  const unrelated: FailedUnit[] = [];
  const isUnrelated = unrelatedTo(files, options);
  const terms = {
    isQuarantined: (test: TestInfo) => isQuarantined(test, options.quarantine),
    isHopeless: () => failed.length > 0,
  };

  const isPartial = listed.some(({ suite }) => suite!.capabilities.partialReach);
  // Otherwise a unit that reaches nothing may still get trials, now or after an edit.
  const isReachAll =
    !isPartial && options.coverageAnalysis !== 'off' && files.every((one) => one.loadSite !== undefined);
  const mayBeWarm = isReachAll && !settings.studies && mayUse('unrelatedTests', options);
  const names = new Set(files.map(({ name }) => name));
  const seen = { files: files.length, units: listed.length, reaching: 0, others: 0 };

  const studies = new Map<Unit, Study>();
  const take = (given: Study): Unit => {
    const { unit, counts: reached, ...itsReach } = given;
    // A large suite's runs take much memory.
    if (options.incremental) studies.set(unit, given);
    for (const [site, count] of reached) counts.set(site, (counts.get(site) ?? 0) + count);
    reach.add(unit, itsReach);
    progress.done++;
    return unit;
  };

  const studied = await shareAmong(workers, listed, async (unitFiles, worker) => {
    const known = settings.studies?.of(unitFiles);
    if (known) return take(known);
    const place = { runner, worker, now };
    const found = await firstRun(place, unitFiles, {
      ...terms,
      coldReason: coldReasonOfAll(options, unitFiles.suite!),
      mayNotUse: mayBeWarm && expectsNoReach(seen) ? names : undefined,
    });
    if (Array.isArray(found)) {
      progress.done++;
      return void (isUnrelated(unitFiles) ? unrelated : failed).push({ unit: unitFiles, failures: found });
    }
    const reached = countsOf(found.first);
    seen[reached.size > 0 ? 'reaching' : 'others']++;
    const isReaching =
      options.coverageAnalysis === 'off'
        ? wanted.length > 0
        : [...reached.keys()].some((site) => wantedSites.has(site));
    const rehearses = isReaching && !found.coldReason && failed.length === 0;
    // The other processors are idle while a lone suite is rehearsed.
    if (rehearses && listed.length === 1 && unitFiles.suite!.index === 0)
      workers.startAhead((wanted.length * found.first.durationMs) / WORK_PER_EARLY_WORKER_MS);
    const learnt = { ...(await study(place, unitFiles, found, rehearses, options)), counts: reached };
    const isWhole = rehearses || failed.length === 0;
    if (worker.isWorn) await worker.renew();
    return take((isWhole && settings.studies?.keep(learnt)) || learnt);
  });

  if (unrelated.length === listed.length) failed.push(...unrelated);
  failed.sort((a, b) => listed.indexOf(a.unit) - listed.indexOf(b.unit));
  if (failed.length > 0) throw failingTests(failed, workers.toOriginal);
  const units = studied.filter((unit) => unit !== undefined);
  const isEmpty = units.length > 0 && units.every(({ tests }) => tests.length === 0);
  if (isEmpty && !options.allowEmpty && !settings.chooseTestFiles) throw noTests(options);
  return { units, studies, reach, counts, isPartial, unrelated: unrelated.map(({ unit }) => unit.name).sort() };
}

async function study(
  place: Place,
  files: UnitFiles,
  found: FirstRun,
  rehearses: boolean,
  options: FaultlineOptions,
): Promise<UnitReach & { unit: Unit }> {
  const { worker } = place;
  const { quarantine, coverageAnalysis, disableBail } = options;
  const unitOf = (runs: Observed[]): Unit => ({
    ...measured(files, runs, worker.folders.project, (test) => isQuarantined(test, quarantine)),
    facts: found.facts,
    coldReason: found.coldReason,
    keptPackages: [],
  });
  const firstRuns = [found.first, ...found.others];
  if (!rehearses) return { unit: { ...unitOf(firstRuns), probes: probesOf(firstRuns) }, runs: firstRuns };

  const { runs: warmRuns, faded, ...learnt } = await rehearse(place, unitOf(firstRuns), found, options);
  const runs = [...firstRuns, ...warmRuns];
  const unit = { ...unitOf(runs), ...learnt, probes: probesOf(runs) };
  const hasParts =
    worker.capabilities.sharedProcess && !unit.coldReason && coverageAnalysis === 'perTest' && !disableBail;
  const { parts, runsApart } = (hasParts && (await findParts(place, unit))) || {};
  return { unit: { ...unit, parts }, runs, runsApart, faded };
}

function coldReasonOfAll(
  { isolation }: FaultlineOptions,
  { runner, capabilities: { coldReason, freshPer } }: UnitSuite,
): ColdReason | undefined {
  if (isolation === 'cold') return { kind: 'isolation' };
  return coldReason !== undefined || freshPer === 'trial' ? { kind: 'runner', runner, cause: coldReason } : undefined;
}
