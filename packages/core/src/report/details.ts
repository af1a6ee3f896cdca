// What a report says of the run as a whole.
import type { ColdFile, FaultlineOptions, FileCoverage, RunDetails } from '@faultline/api';
import type { CoverageSites, InstrumentedFile } from '@faultline/instrumenter';
import { tally } from '@faultline/plugin-kit/report';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Planned } from '../engine/plan.js';
import type { Facts, Unit } from '../engine/unit.js';
import type { Results } from './results.js';

const PLAUSIBLE_TIMEOUT_SHARE = 0.3;
const FEWEST_TIMEOUTS_TO_MENTION = 20;

/** What is known before any test runs. */
export function firstDetails(options: FaultlineOptions, sourceDigest: string): RunDetails {
  const [index, count] = options.shard?.split('/').map(Number) ?? [];
  return {
    version: 1,
    sourceDigest,
    startedAt: new Date().toISOString(),
    mutate: options.mutate,
    shard: index && count ? { index, count } : undefined,
    since: options.since || undefined,
    allKillers: options.disableBail || undefined,
    trials: { warm: 0, cold: 0, controls: 0 },
    coldFiles: [],
    flakyTests: [],
    quarantine: options.quarantine,
    skippedFiles: [],
    notices: [],
  };
}

/** Adds up the entries that have the same file and reason. */
export function sumColdFiles(entries: readonly ColdFile[]): ColdFile[] {
  const sums = new Map<string, ColdFile>();
  for (const { file, reason, trials } of entries) {
    const key = `${file}\n${reason}`;
    sums.set(key, { file, reason, trials: trials + (sums.get(key)?.trials ?? 0) });
  }
  return [...sums.values()];
}

export function coverageOf(
  files: readonly InstrumentedFile[],
  { counts }: Baseline,
): Pick<RunDetails, 'coverage' | 'functions'> {
  const counted = <Place extends { site: number }>({
    site,
    ...place
  }: Place): Omit<Place, 'site'> & { count: number } => ({ ...place, count: counts.get(site) ?? 0 });
  const fileCoverage = ({ statements, functions, branches }: CoverageSites): FileCoverage => ({
    statements: statements.map(counted),
    functions: functions.map(counted),
    branches: branches.map((branch) => ({ ...branch, arms: branch.arms.map(counted) })),
  });
  return {
    coverage: Object.fromEntries(
      files.flatMap(({ name, coverage }) => (coverage ? [[name, fileCoverage(coverage)]] : [])),
    ),
    functions: Object.fromEntries(files.map(({ name, functions = [] }) => [name, functions])),
  };
}

/** The unmutated time of just the tests that had to run. */
export function floorOf(planned: readonly Planned[], results: Results): number {
  let floorMs = 0;
  for (const { mutant, routes } of planned) {
    const { status, killedBy: [killer = ''] = [] } = results.judgementOf(mutant.id) ?? {};
    for (const { unit, tests, isStatic } of routes) {
      if (status === 'Killed') floorMs += unit.testsById.get(killer)?.durationMs ?? 0;
      if (status === 'Survived') for (const test of isStatic ? unit.tests : tests) floorMs += test.durationMs;
    }
  }
  return floorMs;
}

/** Flaky tests have a place of their own in the report. */
export function unsteadyNotices({ units }: Baseline, factsOf: (unit: Unit) => Facts): string[] {
  const names = units.flatMap((unit) => {
    const { unsteady, flaky } = factsOf(unit);
    return [...unsteady].flatMap((id) => (flaky.has(id) ? [] : `"${unit.testsById.get(id)?.name ?? unit.name}"`));
  });
  if (names.length === 0) return [];
  return [
    `These tests did not always do the same with one mutant, or beside other workers, so their kills were repeated: ${names.join(', ')}.`,
  ];
}

export function timeoutNotices(planned: readonly Planned[], results: Results): string[] {
  const { killed, timeout } = tally(
    planned.map(({ mutant }) => ({ status: results.statusOf(mutant.id) ?? 'Pending' })),
  );
  if (timeout < FEWEST_TIMEOUTS_TO_MENTION || timeout < PLAUSIBLE_TIMEOUT_SHARE * (killed + timeout)) return [];
  return [
    `${timeout} of the ${killed + timeout} detected mutants timed out, which is implausibly many. Check them with "faultline audit", and raise "timeoutMS" or "stepBudget" if it disagrees.`,
  ];
}
