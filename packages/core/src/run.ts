// A run, from its options to its report.
import type { FaultlineConfig, Report, RunDetails } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { counted } from '@faultline/plugin-kit/report';
import { runChecks } from './checks/checks.js';
import { Engine } from './engine.js';
import { collectMutants } from './mutants/collect.js';
import { findReached } from './mutants/reached.js';
import { buildReport, sourceDigestOf } from './report/build.js';
import { conclude, type RunResult } from './report/conclude.js';
import { coverageOf, floorOf, timeoutNotices } from './report/details.js';
import { Ledger } from './report/ledger.js';
import { Reporters } from './report/reporters.js';
import { Stopwatch } from './report/stopwatch.js';
import { setUp, type Setup } from './setup.js';
import type { Planned } from './trials/plan.js';
import { fullRun } from './trials/selection.js';
import { verdictWithoutTrial } from './trials/untried.js';

export type { RunResult };

/** What the stages of one run share. */
interface Run extends Setup {
  reporters: Reporters;
  stopwatch: Stopwatch;
  signal: AbortSignal;
}

/**
 * Does what `faultline run` does. `config` overrides the project's config file. Aborting `signal` ends the run early,
 * with a partial report if the mutants are known by then. Bad options and failing tests reject with a `UserError`.
 */
export async function runMutationTest(
  config: FaultlineConfig = {},
  { signal = new AbortController().signal }: { signal?: AbortSignal } = {},
): Promise<RunResult> {
  const stopwatch = new Stopwatch();
  const setup = await setUp(config, 'run');
  let reporters: Reporters | undefined;
  try {
    reporters = await Reporters.create(setup);
    stopwatch.lap('startUp');
    const report = await makeReport({ ...setup, reporters, stopwatch, signal });
    if (setup.options.dryRunOnly) return { report, score: null, gateFailures: [], interrupted: signal.aborted };
    return await conclude(setup, reporters, report);
  } finally {
    await reporters?.wrapUp().finally(setup.dispose);
  }
}

async function makeReport(run: Run): Promise<Report> {
  const { options, reporters, signal } = run;
  const { files, skipped } = await collectMutants(run, signal, {
    coverage: reporters.needs.includes('coverage'),
    findReached: (files) => findReached(run, files, signal),
  });
  run.stopwatch.lap('instrumenting');
  const mutants = files.flatMap((file) => file.mutants);
  run.getLogger().info('Found %s in %s.', counted(mutants.length, 'mutant'), counted(files.length, 'file'));

  const ledger = new Ledger(mutants, (result) => reporters.tell('onMutantTested', result));
  const details: RunDetails = {
    version: 1,
    sourceDigest: sourceDigestOf(files),
    allKillers: options.disableBail || undefined,
    trials: { warm: 0, cold: 0, controls: 0 },
    coldFiles: [],
    flakyTests: [],
    quarantine: options.quarantine,
    skippedFiles: skipped,
    notices: [],
  };
  try {
    await Engine.with(run, files, signal, (engine) => testMutants(run, engine, files, ledger, details));
  } catch (error) {
    if (!signal.aborted) throw error;
    details.interrupted = true;
  }
  return buildReport(options, files, ledger, details);
}

/** Fills in `ledger` and `details`, as far as it gets. */
async function testMutants(
  run: Run,
  engine: Engine,
  files: InstrumentedFile[],
  ledger: Ledger,
  details: RunDetails,
): Promise<void> {
  const { options, reporters, stopwatch } = run;
  const wanted = files.flatMap(({ mutants }) => mutants.filter(({ ignoreReason }) => ignoreReason === undefined));
  const baseline = await engine.recordBaseline({ wanted: options.dryRunOnly ? [] : wanted });
  ledger.addTests(baseline);
  run.getLogger().info('With no mutant, %s passed.', counted(ledger.tests.length, 'test'));
  reporters.tell('onBaselineReady', { tests: ledger.tests, durationMs: stopwatch.lap('baseline') });
  if (reporters.needs.includes('coverage')) Object.assign(details, coverageOf(files, baseline));

  const planned = await engine.plan(baseline);
  ledger.keep(planned);
  if (options.dryRunOnly) return;
  const settled = new Map(planned.map((entry) => [entry, verdictWithoutTrial(entry, options)]));
  const open = planned.filter((entry) => !settled.get(entry));
  await engine.prepare(baseline, open);
  stopwatch.lap('baseline');
  const expectedMs = (entry: Planned): number => (settled.get(entry) ? 0 : 1 + fullRun(entry.routes[0]!).costMs);
  reporters.tell('onPlanReady', {
    mutants: planned.map((entry) => ({ mutant: entry.mutant, expectedMs: expectedMs(entry) })),
  });
  for (const judgement of settled.values()) if (judgement) ledger.record(judgement);

  try {
    await judgeAndCheck(run, engine, { planned, open }, ledger);
  } finally {
    stopwatch.lap('trials');
    details.trials = engine.tally.counts;
    details.coldFiles = engine.tally.coldFiles;
    details.flakyTests = baseline.units.flatMap(({ flakyTests }) => [...flakyTests.values()]);
    details.notices.push(...engine.notices, ...timeoutNotices(planned, ledger));
    details.time = { stages: stopwatch.stages, work: engine.tally.work, floor: floorOf(planned, ledger) };
  }
}

async function judgeAndCheck(
  run: Run,
  engine: Engine,
  { planned, open }: Record<'planned' | 'open', Planned[]>,
  ledger: Ledger,
): Promise<void> {
  const failure = new AbortController();
  const isWanted = (id: string): boolean => !failure.signal.aborted && ledger.statusOf(id) !== 'CompileError';
  const trials = engine.judge(open, { onJudgement: (judgement) => ledger.record(judgement), isWanted });
  const listener = {
    onRejected: (mutantId: string, statusReason: string) =>
      ledger.record({ mutantId, status: 'CompileError', statusReason }),
    verdicts: trials.catch(() => undefined).then(() => (id: string) => ledger.statusOf(id)),
  };
  const checked = planned.map(({ mutant }) => mutant).filter(({ id }) => ledger.statusOf(id) !== 'Ignored');
  const checks = runChecks(run, checked, listener, AbortSignal.any([run.signal, failure.signal]));
  await Promise.all([trials, checks].map((work) => work.catch((error: unknown) => failure.abort(error))));
  failure.signal.throwIfAborted();
}
