// A run, from its options to its report. Each stage and feature is imported when a run first needs it.
import type { FaultlineConfig, Report, RunDetails } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { counted } from '@faultline/plugin-kit/report';
import type { Baseline } from './engine/baseline/baseline.js';
import type { Engine } from './engine/engine.js';
import type { Store } from './selection/incremental/store.js';
import { Snapshot } from './project/inputs/snapshot.js';
import { buildReport, sourceDigestOf } from './report/build.js';
import { conclude, type RunResult } from './report/conclude.js';
import { coverageOf, firstDetails, floorOf, timeoutNotices } from './report/details.js';
import { Ledger } from './report/ledger.js';
import { Reporters } from './report/reporters.js';
import { Stopwatch } from './report/stopwatch.js';
import { setUp, type Setup } from './setup.js';
import type { Changes } from './selection/since/changes.js';
import { findSources } from './project/sources/find-sources.js';
import { Journal } from './selection/journal.js';
import { stillHolds } from './selection/reuse.js';
import type { Judgement } from './engine/trials/case.js';
import type { Planned } from './engine/trials/plan.js';
import { fullRun } from './engine/trials/selection.js';
import { verdictWithoutTrial } from './engine/trials/untried.js';

export type { RunResult };

/** What the stages of one run share. */
interface Run extends Setup {
  reporters: Reporters;
  stopwatch: Stopwatch;
  snapshot: Snapshot;
  journal: Journal;
  signal: AbortSignal;
}

/** The mutants that a run tests, and what it has found so far. */
interface Work {
  files: InstrumentedFile[];
  mutants: InstrumentedMutant[];
  changes: Changes | undefined;
  store: Store | undefined;
  ledger: Ledger;
  details: RunDetails;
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
  const { options } = setup;
  const snapshot = new Snapshot(options);
  const journal = new Journal(options, snapshot, setup.getLogger('journal'));
  let reporters: Reporters | undefined;
  try {
    reporters = await Reporters.create(setup);
    // A history that cannot be added to is better refused now than after the run.
    if (options.history) (await import('./report/trend/history.js')).readHistory(options);
    const report = await makeReport({ ...setup, reporters, stopwatch, snapshot, journal, signal });
    if (options.dryRunOnly) return { report, score: null, gateFailures: [], interrupted: signal.aborted };
    const result = await conclude(setup, reporters, report);
    if (!result.interrupted) journal.remove();
    return result;
  } finally {
    journal.close();
    await Promise.resolve(reporters?.wrapUp()).finally(setup.dispose);
  }
}

async function makeReport(run: Run): Promise<Report> {
  const { options, reporters, snapshot, signal } = run;
  const log = run.getLogger();
  const coverage = reporters.needs.includes('coverage');
  const { sources, skipped } = await findSources(options, log);
  const details = firstDetails(options, sourceDigestOf(sources));
  const isIncremental = options.incremental && !options.dryRunOnly;
  const store = isIncremental ? new (await import('./selection/incremental/store.js')).Store(run, sources) : undefined;
  const unchanged = store?.unchangedReport(details, coverage);
  if (unchanged) return (await import('./report/replay.js')).replay(reporters, unchanged);
  const changes = options.since
    ? new (await import('./selection/since/changes.js')).Changes(options, snapshot, sources)
    : undefined;

  const [{ collectMutants }, { Engine }] = await Promise.all([
    import('./selection/mutants/collect.js'),
    import('./engine/engine.js'),
  ]);
  run.stopwatch.lap('startUp');
  const { files, skipped: skippedFiles } = await collectMutants(run, signal, {
    found: { sources: changes?.sources ?? sources, skipped },
    coverage,
    isWanted: changes?.isOnChangedLine,
    findReached: async (files) => (await import('./selection/mutants/reached.js')).findReached(run, files, signal),
  });
  details.skippedFiles = skippedFiles;
  let mutants = files.flatMap((file) => file.mutants);
  if (changes) mutants = mutants.filter(changes.mayTake);
  if (details.shard) mutants = (await import('./selection/shard.js')).takeShard(mutants, details.shard);
  run.stopwatch.lap('instrumenting');
  if (!changes) log.info('Found %s in %s.', counted(mutants.length, 'mutant'), counted(files.length, 'file'));

  const ledger = new Ledger(mutants, (result) => reporters.tell('onMutantTested', result));
  const work = { files, mutants, changes, store, ledger, details };
  try {
    if (changes && mutants.length === 0) log.info('No mutant is affected by the changes since %s.', options.since);
    else await Engine.with(run, files, signal, (engine) => testMutants(run, engine, work));
  } catch (error) {
    if (!signal.aborted) throw error;
    details.interrupted = true;
  }
  const report = buildReport(options, files, ledger, details);
  store?.save(report);
  return report;
}

/** Fills in the ledger and the details, as far as it gets. */
async function testMutants(run: Run, engine: Engine, work: Work): Promise<void> {
  const { options, reporters, stopwatch } = run;
  const { changes, ledger, details } = work;
  const baseline = await recordBaseline(run, engine, work);

  const planned = (await engine.plan(baseline)).filter(
    (entry) => ledger.has(entry.mutant.id) && (changes?.takes(entry) ?? true),
  );
  ledger.keep(planned);
  if (changes)
    run.getLogger().info('The changes since %s affect %s.', options.since, counted(planned.length, 'mutant'));
  if (options.dryRunOnly) return;
  const untried = new Map(planned.map((entry) => [entry, verdictWithoutTrial(entry, options)]));
  const reused = await recall(
    run,
    engine,
    baseline,
    work,
    planned.filter((entry) => !untried.get(entry)),
  );
  const settledOf = (entry: Planned): Judgement | undefined => untried.get(entry) ?? reused.get(entry);
  const open = planned.filter((entry) => !settledOf(entry));
  if (!options.executor) await engine.prepare(baseline, open);
  stopwatch.lap('baseline');
  const expectedMs = (entry: Planned): number => (settledOf(entry) ? 0 : 1 + fullRun(entry.routes[0]!).costMs);
  reporters.tell('onPlanReady', {
    mutants: planned.map((entry) => ({ mutant: entry.mutant, expectedMs: expectedMs(entry) })),
  });
  for (const judgement of planned.map(settledOf)) if (judgement) ledger.record(judgement);
  details.reused = reused.size || undefined;

  const remote = options.executor
    ? new (await import('./remote/dispatch.js')).Dispatcher(run, engine, baseline, details.sourceDigest)
    : undefined;
  try {
    await judgeAndCheck(run, remote ?? engine, { planned, open }, work);
  } finally {
    stopwatch.lap('trials');
    details.trials = engine.tally.counts;
    details.coldFiles = (remote ?? engine.tally).coldFiles;
    details.flakyTests = baseline.units.flatMap(({ flakyTests }) => [...flakyTests.values()]);
    details.notices.push(...engine.notices, ...timeoutNotices(planned, ledger));
    const floor = floorOf(planned, ledger);
    details.time = { stages: stopwatch.stages, work: engine.tally.work, floor, workers: engine.pool.count };
  }
}

async function recordBaseline(run: Run, engine: Engine, work: Work): Promise<Baseline> {
  const { options, reporters, stopwatch } = run;
  const { files, mutants, changes, ledger, details } = work;
  const wanted = options.dryRunOnly ? [] : mutants.filter(({ ignoreReason }) => ignoreReason === undefined);
  const baseline = await (changes
    ? changes.recordBaseline(engine, mutants, wanted)
    : engine.recordBaseline({ wanted }));
  ledger.addTests(baseline);
  run.getLogger().info('With no mutant, %s passed.', counted(ledger.tests.length, 'test'));
  reporters.tell('onBaselineReady', { tests: ledger.tests, durationMs: stopwatch.lap('baseline') });
  const measured = files.filter(({ name }) => changes?.targets.has(name) ?? true);
  if (reporters.needs.includes('coverage')) Object.assign(details, coverageOf(measured, baseline));
  return baseline;
}

/** The verdicts of earlier runs that still hold: an interrupted one's, and those of the incremental file. */
async function recall(
  { journal }: Run,
  engine: Engine,
  baseline: Baseline,
  { store, details }: Work,
  planned: Planned[],
): Promise<Map<Planned, Judgement>> {
  const resumed = journal.begin(baseline, details.sourceDigest);
  const stored = await store?.recall(engine, baseline, planned);
  const reused = new Map<Planned, Judgement>();
  for (const entry of planned) {
    const judgement = resumed.get(entry.mutant.id) ?? stored?.get(entry.mutant.id);
    if (!judgement || !stillHolds(judgement, entry)) continue;
    reused.set(entry, judgement);
    store?.add(judgement);
  }
  return reused;
}

async function judgeAndCheck(
  run: Run,
  court: Pick<Engine, 'judge'>,
  { planned, open }: Record<'planned' | 'open', Planned[]>,
  { ledger, store }: Work,
): Promise<void> {
  const failure = new AbortController();
  const isWanted = (id: string): boolean => !failure.signal.aborted && ledger.statusOf(id) !== 'CompileError';
  const onJudgement = (judgement: Judgement): void => {
    // A trial that was cut short has shown nothing.
    if (run.signal.aborted) return;
    run.journal.add(judgement);
    store?.add(judgement);
    ledger.record(judgement);
  };
  const trials = open.length > 0 ? court.judge(open, { onJudgement, isWanted }) : Promise.resolve();
  const listener = {
    onRejected: (mutantId: string, statusReason: string) =>
      ledger.record({ mutantId, status: 'CompileError', statusReason }),
    verdicts: trials.catch(() => undefined).then(() => (id: string) => ledger.statusOf(id)),
  };
  const checked = planned.map(({ mutant }) => mutant).filter(({ id }) => ledger.statusOf(id) !== 'Ignored');
  const checks = import('./workers/checks.js').then(({ runChecks }) =>
    runChecks(run, checked, listener, AbortSignal.any([run.signal, failure.signal])),
  );
  await Promise.all([trials, checks].map((work) => work.catch((error: unknown) => failure.abort(error))));
  failure.signal.throwIfAborted();
  run.signal.throwIfAborted();
}
